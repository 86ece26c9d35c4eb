// Whose flags a user may type in a project.
import { RUNNERS as KNOWN } from '../../../parent/plan/runners.js';
import type { RunnerName } from './script-names.js';

const RUNNERS = Object.keys(KNOWN) as RunnerName[];

function typedValue(words: string[], flag: RegExp): string | undefined {
  const index = words.findIndex((word) => flag.test(word));
  return index < 0 ? undefined : (words[index]?.split(/=(.*)/s)[1] ?? words[index + 1]);
}

/** The runners that the words or else the project point to, the likeliest first. */
export function runnersOf(root: string, manifest: Record<string, unknown>, words: string[]): RunnerName[] {
  const stored = (manifest.everycheck as { dialect?: unknown } | undefined)?.dialect;
  const dialect = typedValue(words, /^--dialect(=|$)/) ?? stored;
  if (dialect !== undefined) return RUNNERS.filter((runner) => runner === dialect);
  if (words.includes('--test')) return ['node-test'];
  const configuration = typedValue(words, /^(-c|--config)(=|$)/)?.replace(/^.*[\\/]/, '');
  const named = RUNNERS.filter((runner) => configuration?.includes(runner));
  const kinds = RUNNERS.map((runner) => KNOWN[runner].detect(root, manifest)?.kind);
  const shown = ['script', 'configuration', 'dependency'].flatMap((kind) =>
    RUNNERS.filter((_, at) => kinds[at] === kind),
  );
  return [...new Set([...named, ...shown])];
}
