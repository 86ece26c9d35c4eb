// Takes V8's ranges in compiled code to the text that the user wrote. Whatever the compiler added has no
// place there, and so counts as no function and no branch.
import type { Profiler } from 'node:inspector';
import { loadTraceMapping } from '../../../compiler/lazy.js';
import { createLocator, lineStarts } from '../../../compiler/transform/lines.js';
import { traceMapOf } from '../modules/positions.js';
import type { Source } from '../modules/source.js';

type Range = Profiler.CoverageRange;

/** A token's offset in the code and in the text. */
type Anchor = [generated: number, original: number];

const anchorsOfSource = new WeakMap<Source, Anchor[]>();

function anchorsOf(source: Source, text: string): Anchor[] {
  const known = anchorsOfSource.get(source);
  if (known) return known;
  const [codeLines, textLines] = [lineStarts(source.code), lineStarts(text)];
  const anchors = loadTraceMapping()
    .decodedMappings(traceMapOf(source))
    .flatMap((segments, line) =>
      segments.flatMap(([column, , originalLine, originalColumn]): Anchor[] =>
        originalLine === undefined
          ? []
          : [[(codeLines[line] as number) + column, (textLines[originalLine] as number) + (originalColumn as number)]],
      ),
    );
  anchorsOfSource.set(source, anchors);
  return anchors;
}

/** The index of the first anchor at or after an offset in the code. */
function firstFrom(anchors: Anchor[], offset: number): number {
  let low = 0;
  for (let high = anchors.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((anchors[middle] as Anchor)[0] < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

function createRangeMapper(source: Source, text: string): (range: Range) => Range | undefined {
  const anchors = anchorsOf(source, text);
  const locate = createLocator(text);
  return ({ startOffset, endOffset, count }) => {
    const [first, next] = [firstFrom(anchors, startOffset), firstFrom(anchors, endOffset)];
    if (first === next) return undefined;
    let start = (anchors[first] as Anchor)[1];
    const last = anchors.slice(first, next).reduce((most, [, original]) => Math.max(most, original), start);
    const following = anchors[next]?.[1] ?? 0;
    const lineEnd = last + text.slice(last).search(/[\r\n]|$/);
    let end = following > last ? Math.min(following, lineEnd) : lineEnd;
    // c8 counts a line as missed only if a range covers it from edge to edge.
    const lineStart = start - locate(start).column + 1;
    if (/^\s*(export\s+(default\s+)?)?$/.test(text.slice(lineStart, start))) start = lineStart;
    if (/^[\s;,]*(\/\/.*)?$/.test(text.slice(end, lineEnd))) end = lineEnd;
    return { startOffset: start, endOffset: end, count };
  };
}

/** Keeps the ranges that nest within the first, as merging needs. */
function nested([whole, ...blocks]: Range[]): Range[] {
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

export function originalFunctions(source: Source, functions: Profiler.FunctionCoverage[]): Profiler.FunctionCoverage[] {
  const { text, code, facts, bytes } = source;
  const mapRange = source.isVerbatim ? (range: Range) => range : createRangeMapper(source, text);
  // An ES module's top level is the generator function, which starts after one parenthesis.
  const topStart = facts.shape ? 1 : 0;
  // c8 reads the file with its byte order mark.
  const shift = bytes[0] === 0xef ? 1 : 0;
  return functions.flatMap(({ ranges: [whole, ...blocks], functionName, isBlockCoverage }) => {
    if (!whole || whole.startOffset < topStart) return [];
    const isTop = whole.startOffset === topStart && whole.endOffset >= code.length - topStart && functionName === '';
    const mapped = isTop ? { startOffset: -shift, endOffset: text.length, count: whole.count } : mapRange(whole);
    if (!mapped) return [];
    const ranges = nested([mapped, ...blocks.flatMap((block) => mapRange(block) ?? [])]).map((range) => ({
      startOffset: range.startOffset + shift,
      endOffset: range.endOffset + shift,
      count: range.count,
    }));
    return { functionName: functionName.replace('__ec_', ''), isBlockCoverage, ranges };
  });
}
