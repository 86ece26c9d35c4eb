import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Shard } from '../../protocol/events.js';
import { hashText } from '../../protocol/hash.js';

/** Deals files out in turn, by name, so that the parts depend on nothing but the list. */
export function takeShard(text: string, names: string[]): { shard: Shard; names: Set<string> } {
  const [index = 0, total = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  if (index < 1 || index > total)
    throw new UsageError(`--shard must be I/N with I from 1 to N, as in 1/4, not "${text}"`);
  const sorted = [...new Set(names)].sort();
  return {
    shard: { index, total, suite: hashText(sorted.join('\n')).toString(16) },
    names: new Set(sorted.filter((_, position) => position % total === index - 1)),
  };
}
