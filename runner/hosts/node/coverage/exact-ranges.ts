// Takes V8's ranges back through the loader's own edits, to the JavaScript that the loader was given.
// The other runners' converters then read them as if that code had run as it is.
import type { Profiler } from 'node:inspector';
import { lineStarts } from '../../../../compiler/transform/lines.js';
import { anchorsOf, firstFrom, nested } from '../../../protocol/original-ranges.js';
import { traceMapOf } from '../modules/positions.js';
import type { Source } from '../modules/source.js';

const mappers = new WeakMap<Source, (offset: number) => number>();

/** The edits leave a mark at each word and sign that they keep. What they insert lies between two marks. */
function createMapper(source: Source): (offset: number) => number {
  if (source.isVerbatim) return (offset) => offset;
  const { code, text } = source;
  const anchors = anchorsOf(traceMapOf(source), lineStarts(code), text);
  return (offset) => {
    const index = firstFrom(anchors, offset);
    const [before, after] = [anchors[index - 1], anchors[index]];
    if (after?.[0] === offset || !before) return after?.[1] ?? 0;
    const limit = after && after[1] > before[1] ? after[1] : text.length;
    return Math.min(before[1] + offset - before[0], limit);
  };
}

/** The first range of the function without a name that spans all the code says how often the file was loaded. */
export function countsInRewritten(source: Source, functions: Profiler.FunctionCoverage[]): Profiler.FunctionCoverage[] {
  const mapOffset = mappers.get(source) ?? createMapper(source);
  mappers.set(source, mapOffset);
  const mapRange = ({ startOffset, endOffset, count }: Profiler.CoverageRange): Profiler.CoverageRange => ({
    startOffset: mapOffset(startOffset),
    endOffset: mapOffset(endOffset),
    count,
  });
  // An ES module's top level is the generator function, which starts after one parenthesis.
  const margin = source.facts.shape ? 1 : 0;
  const { length } = source.text;
  return functions.flatMap(({ ranges: [whole, ...blocks], functionName, isBlockCoverage }) => {
    if (!whole || whole.startOffset < margin) return [];
    const isTop = whole.startOffset === margin && whole.endOffset >= source.code.length - margin && functionName === '';
    const mapped = isTop ? { startOffset: 0, endOffset: length, count: whole.count } : mapRange(whole);
    if (mapped.startOffset >= mapped.endOffset && !isTop) return [];
    const ranges = nested([mapped, ...blocks.map(mapRange)]);
    return { functionName: functionName.replace('__ec_', ''), isBlockCoverage, ranges };
  });
}
