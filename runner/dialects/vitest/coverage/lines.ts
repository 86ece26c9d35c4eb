// The V8 provider of Vitest 1 to 3, in which a statement is a line. It has a patched `v8-to-istanbul` bundled, and
// reads code in which Vite has replaced the imports and exports. What both change in the figures is done here.
import type { SourceMapSegment } from '@jridgewell/trace-mapping';
import { loadTraceMapping } from '../../../../compiler/lazy.js';
import { lineStarts } from '../../../../compiler/transform/lines.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import type { VitestCoverage } from '../../../protocol/coverage.js';
import type { RanSource } from '../../../protocol/coverage-counts.js';
import {
  type Converter,
  emptyReport,
  identityOf,
  type SourceMap,
  sourceMapFor,
} from '../../common/coverage/convert.js';
import { loadLibrary } from '../../common/coverage/libraries.js';
import { parse } from './parse.js';

/** What `v8-to-istanbul` keeps of each source, which its types leave out. */
interface WithLines {
  covSources: { source: { lines: { line: number; ignore: boolean }[] } }[];
}

/** Vite's edit of the code, as far as it bears on the source map: an import keeps one place, and a list of exports none. */
function mappingsOfEdit(file: string, code: string): SourceMapSegment[][] {
  const { TraceMap, decodedMappings } = loadTraceMapping();
  const decoded = decodedMappings(new TraceMap(sourceMapOf(identityOf(code), file, code)));
  const starts = lineStarts(code);
  const isGone = new Uint8Array(code.length + 1);
  for (const node of parse(file, code).body) {
    const isList = node.type === 'ExportNamedDeclaration' && !node.declaration;
    if (node.type === 'ImportDeclaration') isGone.fill(1, node.start + 1, node.end);
    else if (isList || node.type === 'ExportAllDeclaration') isGone.fill(1, node.start, node.end);
  }
  return decoded.map((segments, line) => segments.filter(([column]) => !isGone[(starts[line] as number) + column]));
}

function sourceMapAfterEdit(source: RanSource): SourceMap {
  const { file, text, code = text } = source;
  const { TraceMap, encodedMappings, traceSegment } = loadTraceMapping();
  const before = sourceMapFor(source);
  const edit = mappingsOfEdit(file, code);
  const traced = before && new TraceMap(before);
  const follow = ([column, , line]: SourceMapSegment): SourceMapSegment[] => {
    const found = traced && traceSegment(traced, line as number, column);
    return found && found.length > 1 ? [[column, found[1] as number, found[2] as number, found[3] as number]] : [];
  };
  const mappings = traced ? edit.map((segments) => segments.flatMap(follow)) : edit;
  const map = { version: 3 as const, names: [], sources: [file], sourcesContent: [text], ...before };
  return { ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings })) };
}

export async function createLineConverter({ ignoreEmptyLines, version }: VitestCoverage): Promise<Converter> {
  const v8ToIstanbul = await loadLibrary('v8-to-istanbul');
  return async ({ source, functions }) => {
    const { file, text, code = text } = source;
    if (version < 2 && !functions && parse(file, code).body.length === 0) return {};
    const sourcemap = sourceMapAfterEdit(source);
    // There the code ends in a comment, so the file as a whole has no end in the source, and is no branch.
    const ending = '\n//';
    const converter = v8ToIstanbul(file, 0, { source: code + ending, originalSource: text, sourceMap: { sourcemap } });
    await converter.load();
    const mapped = new Set<number | null>();
    const { eachMapping, TraceMap } = loadTraceMapping();
    eachMapping(new TraceMap(sourcemap), ({ originalLine }) => mapped.add(originalLine));
    const sources = (converter as unknown as WithLines).covSources.map(({ source: { lines } }) => lines);
    if (ignoreEmptyLines) for (const line of sources.flat()) line.ignore ||= !mapped.has(line.line);
    const whole = functions?.find(
      ({ functionName, ranges }) =>
        !functionName && ranges[0]?.endOffset === code.length && ranges[0].startOffset === 0,
    );
    if (whole?.ranges[0]) whole.ranges[0].endOffset += ending.length;
    converter.applyCoverage(functions ?? emptyReport(text.length));
    const data = converter.toIstanbul();
    for (const [index, { statementMap, s }] of Object.values(data).entries()) {
      for (const { line } of sources[index]?.filter(({ ignore }) => ignore) ?? []) {
        delete statementMap[line - 1];
        delete s[line - 1];
      }
    }
    return data;
  };
}
