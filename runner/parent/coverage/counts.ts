// The counts of one file, from any number of processes, as one.
import type { Profiler } from 'node:inspector';
import { lazily } from '../../../compiler/lazy.js';
import { nested } from '../../protocol/original-ranges.js';

export type Counts = Profiler.FunctionCoverage[];
type Range = Profiler.CoverageRange;
type Script = Profiler.ScriptCoverage;

const loadMerging = lazily<{ mergeScriptCovs(scripts: Script[]): Script }>('@bcoe/v8-coverage');

const LEAD = /\s*(export\s+(default\s+)?)?/y;
const TRAIL = /[ \t;,)\]}]*(\/\/.*)?/y;

function skip(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return offset + (pattern.exec(text)?.[0].length ?? 0);
}

/**
 * Code that was compiled in two ways has ranges that differ in blanks and punctuation at their edges. They would be
 * taken for different functions, so each is given the edges that it first came with.
 */
function align(all: Counts[], text: string): Counts[] {
  const known = new Map<string, Range>();
  return all.map((functions) => {
    const own = new Map<string, Range>();
    const move = (range: Range, index: number): Range => {
      const place = `${index > 0} ${range.startOffset} ${range.endOffset}`;
      if (known.has(place)) return range;
      const isTop = range.startOffset === 0 && range.endOffset >= text.length;
      const key = `${index > 0} ${isTop} ${skip(LEAD, text, range.startOffset)} ${skip(TRAIL, text, range.endOffset)}`;
      const first = known.get(key) ?? range;
      if (first === range) own.set(key, range).set(place, range);
      return { ...first, count: range.count };
    };
    const moved = functions.map((counts) => ({ ...counts, ranges: nested(counts.ranges.map(move)) }));
    for (const [key, range] of own) if (!known.has(key)) known.set(key, range);
    return moved;
  });
}

/** Adds up counts of the very same code. */
export function addCounts(all: Counts[]): Counts {
  return loadMerging().mergeScriptCovs(all.map((functions) => ({ scriptId: '0', url: '', functions }))).functions;
}

/** Adds up the counts of a file with this text, however it was compiled. */
export function sumCounts(all: Counts[], text: string): Counts {
  return addCounts(align(all, text));
}

type Packed = [name: string, isBlockCoverage: boolean, ranges: [start: number, end: number, count: number][]];

/** Counts as one line of a report. */
export function packCounts(counts: Counts): string {
  const pack = ({ functionName, isBlockCoverage, ranges }: Counts[number]): Packed => [
    functionName,
    isBlockCoverage,
    ranges.map(({ startOffset, endOffset, count }) => [startOffset, endOffset, count]),
  ];
  return JSON.stringify(counts.map(pack));
}

/** The counts in a line of a report. */
export function unpackCounts(text: string): Counts {
  return (JSON.parse(text) as Packed[]).map(([functionName, isBlockCoverage, ranges]) => ({
    functionName,
    isBlockCoverage,
    ranges: ranges.map(([startOffset, endOffset, count]) => ({ startOffset, endOffset, count })),
  }));
}
