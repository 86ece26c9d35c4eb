// Turns counts into Istanbul's data as Vitest's providers do (packages/coverage-{v8,istanbul}/src/provider.ts).
import { pathToFileURL } from 'node:url';
import type { Node } from 'oxc-parser';
import { loadTraceMapping } from '../../../../compiler/lazy.js';
import type { VitestCoverage } from '../../../protocol/coverage.js';
import {
  type Converter,
  createCounterConverter,
  identityOf,
  type SourceMap,
  sourceMapFor,
  withoutMapComment,
} from '../../common/coverage/convert.js';
import { loadLibrary } from '../../common/coverage/libraries.js';
import { createLineConverter } from './lines.js';
import { parse } from './parse.js';

/** The tests inside a source, and swc's decorators, are left out with all that is in them. */
function isIgnored(node: Node, code: string, version: number): boolean {
  if (node.type === 'IfStatement') return code.slice(node.test.start, node.test.end) === 'import.meta.vitest';
  return version >= 4 && node.type === 'ExpressionStatement' && code.startsWith('_ts_decorate(', node.start);
}

/** The length of the statement by which Vite sets `import.meta.env`, with its usual five variables. */
const ENV_STATEMENT_LENGTH = 94;

/**
 * Vite puts that statement before a file that reads the variables, and does not tell the source map
 * (plugins/importAnalysis.ts). So what is on the first line is placed too far right, and may count as one statement.
 */
function withEnvShift(map: SourceMap, code: string): SourceMap {
  if (!code.includes('import.meta.env')) return map;
  const { TraceMap, decodedMappings, encodedMappings } = loadTraceMapping();
  const [first = [], ...rest] = decodedMappings(new TraceMap(map));
  const reached = first.slice(
    Math.max(
      0,
      first.findLastIndex(([column]) => column <= ENV_STATEMENT_LENGTH),
    ),
  );
  for (const segment of reached) segment[0] = Math.max(0, segment[0] - ENV_STATEMENT_LENGTH);
  return { ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings: [reached, ...rest] })) };
}

async function createTreeConverter({ root, version, ignoreClassMethods }: VitestCoverage): Promise<Converter> {
  const convert = await loadLibrary('ast-v8-to-istanbul', root, ['@vitest/coverage-v8']);
  return ({ source, functions = [] }) => {
    const { file, text, code = text } = source;
    const found = sourceMapFor(source);
    const map = found && version >= 4 ? withEnvShift(found, code) : found;
    return convert({
      code: withoutMapComment(code),
      sourceMap: map && { ...map, sources: map.sources.map((path) => pathToFileURL(path).href) },
      ast: parse(file, code) as never,
      coverage: { functions, url: pathToFileURL(file).href },
      ignoreClassMethods,
      ignoreNode: (node) => isIgnored(node as Node, code, version) && 'ignore-this-and-nested-nodes',
    });
  };
}

export async function createVitestConverter(settings: VitestCoverage): Promise<Converter> {
  if (settings.provider === 'v8')
    return settings.isAstAware ? createTreeConverter(settings) : createLineConverter(settings);
  // From version 4 on, the provider has the library bundled.
  const dependents = settings.version < 4 ? ['@vitest/coverage-istanbul'] : [];
  const convert = createCounterConverter(await loadLibrary('istanbul-lib-source-maps', settings.root, dependents));
  // Vitest follows a source map even for a file that nothing changed, and so loses what has no place in one.
  return ({ source, hits }) =>
    convert({ source: { ...source, mappings: source.mappings ?? identityOf(source.text) }, hits });
}
