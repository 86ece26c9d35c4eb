// The counts that Node itself leaves for the processes and threads that tests start.
import { readFileSync } from 'node:fs';
import { loadTraceMapping } from '../../../compiler/lazy.js';
import { earlierMap } from '../../../compiler/project/earlier-map.js';
import { decodeText } from '../../../compiler/project/read-text.js';
import {
  createRangeMapper,
  createWidener,
  originalFunctions,
  type RangeMapper,
} from '../../protocol/original-ranges.js';
import type { Counts } from './counts.js';

/** What Node keeps of a script that had a source map. */
export interface KeptMap {
  data: { version: 3; sources: string[]; names: string[]; mappings: string } | null;
  lineLengths: number[];
}

function mapperOf(data: NonNullable<KeptMap['data']>, lineLengths: number[], text: string): RangeMapper {
  const starts = [0];
  for (const length of lineLengths) starts.push((starts.at(-1) as number) + length + 1);
  return createRangeMapper(new (loadTraceMapping().TraceMap)(data), starts, text);
}

/** A child's counts at their places in a file, or nothing if it ran other code and left no way back. */
export function placeCounts(file: string, functions: Counts, kept: KeptMap | undefined): Counts | undefined {
  const bytes = readFileSync(file);
  const text = decodeText(bytes);
  const hasByteOrderMark = bytes[0] === 0xef;
  const length = functions[0]?.ranges[0]?.endOffset ?? 0;
  const place = (mapRange: RangeMapper): Counts =>
    originalFunctions(functions, { mapRange, top: [0, length], textLength: text.length, hasByteOrderMark });
  // The map of a file that was compiled beforehand is followed later, as for the workers' counts.
  const isAsWritten = length === text.length + (hasByteOrderMark ? 1 : 0) || length === text.length;
  if (kept?.data && !(isAsWritten && earlierMap(file, text))) return place(mapperOf(kept.data, kept.lineLengths, text));
  // Node strips types without moving anything, and then adds the file's name.
  const added = length - text.length;
  const isStripped = /\.[cm]?ts$/.test(file) && added > file.length;
  if (!isAsWritten && !isStripped) return undefined;
  const shift = isStripped ? 0 : added;
  const widen = createWidener(text);
  const within = (offset: number): number => Math.max(0, Math.min(offset - shift, text.length));
  return place(({ startOffset, endOffset, count }) =>
    widen({ startOffset: within(startOffset), endOffset: within(endOffset), count }),
  );
}
