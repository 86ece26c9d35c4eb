// Takes V8's ranges in compiled code to the text that the user wrote. Whatever the compiler added has no
// place there, and so counts as no function and no branch.
import type { Profiler } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import type { TraceMap } from '@jridgewell/trace-mapping';
import { loadTraceMapping } from '../../compiler/lazy.js';
import { decodeText } from '../../compiler/project/read-text.js';
import { createLocator, lineStarts } from '../../compiler/transform/lines.js';

type Range = Profiler.CoverageRange;
export type RangeMapper = (range: Range) => Range | undefined;

const lineEndAt = (text: string, offset: number): number => offset + text.slice(offset).search(/[\r\n]|$/);

/** A token's offset in the code and in the text. */
export type Anchor = [generated: number, original: number];

/** `codeLines` are the offsets at which the lines of the code start. */
export function anchorsOf(map: TraceMap, codeLines: number[], text: string): Anchor[] {
  const textLines = lineStarts(text);
  return loadTraceMapping()
    .decodedMappings(map)
    .flatMap((segments, line) =>
      segments.flatMap(([column, , originalLine, originalColumn]): Anchor[] =>
        originalLine === undefined
          ? []
          : [[(codeLines[line] as number) + column, (textLines[originalLine] as number) + (originalColumn as number)]],
      ),
    );
}

/** The index of the first anchor at or after an offset in the code. */
export function firstFrom(anchors: Anchor[], offset: number): number {
  let low = 0;
  for (let high = anchors.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((anchors[middle] as Anchor)[0] < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** c8 counts a line as missed only if a range covers it from edge to edge. */
export function createWidener(text: string): RangeMapper {
  const locate = createLocator(text);
  return ({ startOffset: start, endOffset: end, count }) => {
    const lineStart = start - locate(start).column + 1;
    const lineEnd = lineEndAt(text, end);
    return {
      startOffset: /^\s*(export\s+(default\s+)?)?$/.test(text.slice(lineStart, start)) ? lineStart : start,
      endOffset: /^[\s;,]*(\/\/.*)?$/.test(text.slice(end, lineEnd)) ? lineEnd : end,
      count,
    };
  };
}

/** Follows the source map from some code to its text. */
export function createRangeMapper(map: TraceMap, codeLines: number[], text: string): RangeMapper {
  const anchors = anchorsOf(map, codeLines, text);
  const widen = createWidener(text);
  return ({ startOffset, endOffset, count }) => {
    const [first, next] = [firstFrom(anchors, startOffset), firstFrom(anchors, endOffset)];
    if (first === next) return undefined;
    const start = (anchors[first] as Anchor)[1];
    const last = anchors.slice(first, next).reduce((most, [, original]) => Math.max(most, original), start);
    const following = anchors[next]?.[1] ?? 0;
    const lineEnd = lineEndAt(text, last);
    return widen({ startOffset: start, endOffset: following > last ? Math.min(following, lineEnd) : lineEnd, count });
  };
}

/** Keeps the ranges that nest within the first, as merging needs. */
export function nested([whole, ...blocks]: Range[]): Range[] {
  const kept = [whole as Range];
  const open = [whole as Range];
  for (const block of blocks.sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset)) {
    while (open.length > 1 && (open.at(-1) as Range).endOffset <= block.startOffset) open.pop();
    const outer = open.at(-1) as Range;
    const range = { ...block, endOffset: Math.min(block.endOffset, outer.endOffset) };
    if (range.startOffset < outer.startOffset || range.startOffset >= range.endOffset) continue;
    kept.push(range);
    open.push(range);
  }
  return kept;
}

/** The file that V8's counts name. */
export function pathOfScript(url: string): string {
  if (!url.startsWith('file:')) return url;
  try {
    return fileURLToPath(url);
  } catch {
    // Some versions of Node leave a % in the path unescaped.
    return fileURLToPath(url.replace(/%(?![\da-f]{2})/gi, '%25'));
  }
}

/** A file's text as c8 reads it, which is with a UTF-8 byte order mark. */
export function textWithMark(bytes: Buffer): string {
  return (bytes[0] === 0xef ? '\ufeff' : '') + decodeText(bytes);
}

/** How some code that ran lies over a file. */
export interface Overlay {
  mapRange: RangeMapper;
  /** Where the file's top level starts and ends in the code. */
  top: [start: number, end: number];
  textLength: number;
  hasByteOrderMark: boolean;
}

/** The counts of the functions that the user wrote, at their places in the file. */
export function originalFunctions(
  functions: Profiler.FunctionCoverage[],
  overlay: Overlay,
): Profiler.FunctionCoverage[] {
  const { mapRange, top, textLength } = overlay;
  // c8 reads the file with its byte order mark.
  const shift = overlay.hasByteOrderMark ? 1 : 0;
  return functions.flatMap(({ ranges: [whole, ...blocks], functionName, isBlockCoverage }) => {
    if (!whole || whole.startOffset < top[0]) return [];
    const isTop = whole.startOffset === top[0] && whole.endOffset >= top[1] && functionName === '';
    const mapped = isTop ? { startOffset: -shift, endOffset: textLength, count: whole.count } : mapRange(whole);
    if (!mapped) return [];
    const ranges = nested([mapped, ...blocks.flatMap((block) => mapRange(block) ?? [])]).map((range) => ({
      startOffset: range.startOffset + shift,
      endOffset: range.endOffset + shift,
      count: range.count,
    }));
    return { functionName: functionName.replace('__ec_', ''), isBlockCoverage, ranges };
  });
}
