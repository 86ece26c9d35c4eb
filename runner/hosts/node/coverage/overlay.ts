// How the code that ran lies over the file that the user wrote, for our own coverage.
import type { Profiler } from 'node:inspector';
import { loadTraceMapping } from '../../../../compiler/lazy.js';
import { earlierMap } from '../../../../compiler/project/earlier-map.js';
import { decodeText } from '../../../../compiler/project/read-text.js';
import { createLocator, lineStarts } from '../../../../compiler/transform/lines.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import {
  createRangeMapper,
  createWidener,
  type Overlay,
  originalFunctions,
  type RangeMapper,
  textWithMark,
} from '../../../protocol/original-ranges.js';
import { traceMapOf } from '../modules/positions.js';
import type { Source } from '../modules/source.js';

const overlays = new WeakMap<Source, { overlay: Overlay; text: string }>();

/** A transformer that gives no source map is taken to have kept the lines. What starts or ends a line still does. */
function createLineMapper(transformed: string, text: string): RangeMapper {
  const locate = createLocator(transformed);
  const starts = lineStarts(text);
  const widen = createWidener(text);
  const place = (offset: number): number => {
    const { line, column } = locate(offset);
    const start = starts[line - 1] ?? text.length;
    const end = start + text.slice(start).search(/[\r\n]|$/);
    if (/^[ \t;]*(\r|\n|$)/.test(transformed.slice(offset, offset + 80))) return end;
    return Math.min(start + column - 1, end);
  };
  return ({ startOffset, endOffset, count }) => {
    const range = { startOffset: place(startOffset), endOffset: place(endOffset), count };
    return range.startOffset < range.endOffset ? widen(range) : undefined;
  };
}

/** From what a plugin or a transformer made of a file, to its text. */
function createTransformMapper({ file, earlierMappings }: Source, transformed: string, text: string): RangeMapper {
  // A map that the file itself names leads further back, and is followed when the reports are written.
  const named = earlierMap(file, text) ? undefined : (earlierMap(file, transformed) as { mappings?: string });
  const mappings = earlierMappings ?? named?.mappings;
  if (!mappings) return createLineMapper(transformed, text);
  const traced = new (loadTraceMapping().TraceMap)(sourceMapOf(mappings, 'source', ''));
  const follow = createRangeMapper(traced, lineStarts(transformed), text);
  // esbuild maps a line's indentation to the end of the line before.
  return (range) => {
    const blanks = transformed.slice(range.startOffset, range.endOffset).search(/\S|$/);
    return follow({ ...range, startOffset: range.startOffset + blanks });
  };
}

function createOverlay(source: Source, bytes: Buffer): Overlay {
  const { text: compiled, code, facts } = source;
  const text = decodeText(bytes);
  const same: RangeMapper = (range) => range;
  const uncompile = source.isVerbatim ? same : createRangeMapper(traceMapOf(source), lineStarts(code), compiled);
  const untransform = compiled === text ? same : createTransformMapper(source, compiled, text);
  // An ES module's top level is the generator function, which starts after one parenthesis.
  const margin = facts.shape ? 1 : 0;
  return {
    mapRange(range) {
      const before = uncompile(range);
      return before && untransform(before);
    },
    top: [margin, code.length - margin],
    textLength: text.length,
    hasByteOrderMark: bytes[0] === 0xef,
  };
}

/** V8's counts at their places in the file that the user wrote. `bytes` are that file's, from when it was loaded. */
export function countsInText(
  source: Source,
  bytes: Buffer,
  functions: Profiler.FunctionCoverage[],
): { text: string; functions: Profiler.FunctionCoverage[] } {
  const known = overlays.get(source) ?? { overlay: createOverlay(source, bytes), text: textWithMark(bytes) };
  overlays.set(source, known);
  return { text: known.text, functions: originalFunctions(functions, known.overlay) };
}
