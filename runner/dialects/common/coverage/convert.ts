// What the dialects have in common in turning counts into Istanbul's data.
import type { Profiler } from 'node:inspector';
import type { CoverageMapData } from 'istanbul-lib-coverage';
import { lazily, loadRemapping } from '../../../../compiler/lazy.js';
import { earlierMap } from '../../../../compiler/project/earlier-map.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { type CounterLayout, fillLayout, type RanSource } from '../../../protocol/coverage-counts.js';
import { loadCoverageLibrary, type loadLibrary } from './libraries.js';

const loadMagicString = lazily<typeof import('magic-string')>('magic-string');

export type SourceMap = ReturnType<typeof sourceMapOf>;

/** One version of a file, with the sum of its counts. A file that no test loaded has neither kind. */
export interface Counted {
  source: RanSource;
  functions?: Profiler.FunctionCoverage[] | undefined;
  hits?: number[] | undefined;
}

/** Gives the data of the file, or of those that its source map leads to. */
export type Converter = (counted: Counted) => Promise<CoverageMapData>;

/** From the code that was counted to the sources. A file that was compiled beforehand leads further back. */
export function sourceMapFor({ file, text, mappings }: RanSource): SourceMap | undefined {
  const own = mappings === undefined ? undefined : sourceMapOf(mappings, file, text);
  const earlier = earlierMap(file, text) as SourceMap | undefined;
  if (!earlier?.sources.every(isFile)) return own;
  const joined = own ? (loadRemapping()([own, earlier], () => null) as SourceMap) : earlier;
  const { sources } = joined;
  return { version: 3, names: [], sources, sourcesContent: sources.map(readText), mappings: joined.mappings };
}

/** The mappings that lead from each word and sign of a text to itself. */
export function identityOf(text: string): string {
  return new (loadMagicString().MagicString)(text).generateMap({ hires: 'boundary' }).mappings;
}

/** For files that were given counters. */
export function createCounterConverter(
  library: Awaited<ReturnType<typeof loadLibrary<'istanbul-lib-source-maps'>>>,
): Converter {
  return async ({ source, hits }) => {
    const data = fillLayout(source.file, source.layout as CounterLayout, hits);
    const inputSourceMap = sourceMapFor(source);
    if (!inputSourceMap) return { [source.file]: data };
    const map = loadCoverageLibrary().createCoverageMap({ [source.file]: { ...data, inputSourceMap } as typeof data });
    return (await library.createSourceMapStore().transformCoverage(map)).toJSON();
  };
}

/** The counts by which `v8-to-istanbul` knows a file that never ran. */
export function emptyReport(length: number): Profiler.FunctionCoverage[] {
  return [
    {
      functionName: '(empty-report)',
      isBlockCoverage: true,
      ranges: [{ startOffset: 0, endOffset: length, count: 0 }],
    },
  ];
}

/** `v8-to-istanbul` throws for a source map that is named and is not there. The offsets stay as they are. */
export function withoutMapComment(text: string): string {
  return text.replaceAll('sourceMappingURL=', 'sourceMappingURL:');
}
