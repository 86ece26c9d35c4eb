// Turns counts into Istanbul's data as Vitest's providers do (packages/coverage-{v8,istanbul}/src/provider.ts).
import { pathToFileURL } from 'node:url';
import type { Node } from 'oxc-parser';
import type { VitestCoverage } from '../../../protocol/coverage.js';
import {
  type Converter,
  createCounterConverter,
  identityOf,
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

async function createTreeConverter({ root, version, ignoreClassMethods }: VitestCoverage): Promise<Converter> {
  const convert = await loadLibrary('ast-v8-to-istanbul', root, ['@vitest/coverage-v8']);
  return ({ source, functions = [] }) => {
    const { file, text, code = text } = source;
    const map = sourceMapFor(source);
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
