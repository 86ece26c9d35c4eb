// The V8 provider of Vitest 1 to 3, in which a statement is a line. It has a patched `v8-to-istanbul` bundled, and
// reads code in which Vite has replaced the imports and exports. What both change in the figures is done here.
import type { SourceMapSegment } from '@jridgewell/trace-mapping';
import type { Program } from 'oxc-parser';
import { loadTraceMapping } from '../../../../compiler/lazy.js';
import { readJson } from '../../../../compiler/project/read-json.js';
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
import { findDependency, loadLibrary } from '../../common/coverage/libraries.js';
import { parse } from './parse.js';

/** What `v8-to-istanbul` keeps of each source, which its types leave out. */
interface WithLines {
  covSources: { source: { lines: { line: number; ignore: boolean }[] } }[];
}

/** Where Vite rewrites a statement at the top level. What is between these offsets has no place in its source map. */
function rewrittenSpans(program: Program, keepsImports: boolean): { start: number; end: number; imports: boolean }[] {
  return program.body.flatMap((node) => {
    const imports = 'source' in node && !!node.source;
    if (!imports && (node.type !== 'ExportNamedDeclaration' || node.declaration)) return [];
    return { start: node.start + (imports && keepsImports ? 1 : 0), end: node.end, imports };
  });
}

/** The source map after Vite's edit, and the lines of the source that it reaches. */
function mapAfterEdit(source: RanSource, program: Program, viteVersion: number): [SourceMap, Set<number>] {
  const { file, text, code = text } = source;
  const { TraceMap, decodedMappings, encodedMappings, traceSegment } = loadTraceMapping();
  const spans = rewrittenSpans(program, viteVersion >= 6);
  const isGone = new Uint8Array(code.length + 1);
  for (const { start, end } of spans) isGone.fill(1, start, end);
  const starts = lineStarts(code);
  const before = sourceMapFor(source);
  const traced = before && new TraceMap(before);
  const follow = (segment: SourceMapSegment, line: number): SourceMapSegment[] => {
    const [column] = segment;
    if (isGone[(starts[line] as number) + column]) return [];
    const found = traced ? traceSegment(traced, line, column) : segment;
    return found && found.length !== 1 ? [[column, found[1], found[2], found[3]]] : [];
  };
  const unedited = decodedMappings(new TraceMap(sourceMapOf(identityOf(code), file, code)));
  const mappings = unedited.map((segments, line) => segments.flatMap((segment) => follow(segment, line)));
  const lines = new Set(mappings.flat().map(([, , line = 0]) => line + 1));
  // With an older Vite, vite-node maps the first line for debuggers wherever it has no place of its own.
  const isFirstUnmapped = spans.some(({ imports }) => imports) || (lines.size > 0 && mappings[0]?.length === 0);
  if (viteVersion < 6 && isFirstUnmapped) lines.add(1);
  const map = before ?? sourceMapOf('', file, text);
  return [{ ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings })) }, lines];
}

function viteVersionOf({ root, version }: VitestCoverage): number {
  const manifest = findDependency(root, ['vitest/package.json', 'vite/package.json']);
  return manifest ? Number.parseInt(String(readJson(manifest).version), 10) : version < 3 ? 5 : 6;
}

/** There the code ends in a comment, so the file as a whole has no end in the source, and is no branch. */
const ENDING = '\n//';

export async function createLineConverter(settings: VitestCoverage): Promise<Converter> {
  const v8ToIstanbul = await loadLibrary('v8-to-istanbul');
  const viteVersion = viteVersionOf(settings);
  return async ({ source, functions }) => {
    const { file, text, code = text } = source;
    const program = parse(file, code);
    if (settings.version < 2 && !functions && program.body.length === 0) return {};
    const [sourcemap, mapped] = mapAfterEdit(source, program, viteVersion);
    const converter = v8ToIstanbul(file, 0, { source: code + ENDING, originalSource: text, sourceMap: { sourcemap } });
    await converter.load();
    const sources = (converter as unknown as WithLines).covSources.map(({ source: { lines } }) => lines);
    if (settings.ignoreEmptyLines) for (const line of sources.flat()) line.ignore ||= !mapped.has(line.line);
    for (const {
      functionName,
      ranges: [whole],
    } of functions ?? [])
      if (!functionName && whole?.startOffset === 0 && whole.endOffset === code.length)
        whole.endOffset += ENDING.length;
    converter.applyCoverage(functions ?? emptyReport(text.length));
    const data = converter.toIstanbul();
    // The patch leaves out an ignored line, which the library would count as covered.
    for (const [index, { statementMap, s }] of Object.values(data).entries()) {
      for (const { line } of sources[index]?.filter(({ ignore }) => ignore) ?? []) {
        delete statementMap[line - 1];
        delete s[line - 1];
      }
    }
    return data;
  };
}
