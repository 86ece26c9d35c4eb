// Node finds the names that CommonJS exports by reading the file on disk, which for TypeScript shows none.

import { MAP_COMMENT } from '../project/earlier-map.js';
import { isScript } from '../project/paths.js';
import { readText } from '../project/read-text.js';
import { resolveModule } from '../project/resolve.js';
import { compileForNode } from './compile-for-node.js';

const NAME = /\bdefineProperty\(exports, "([\w$]+)"|\bexports(?:\.|\[")([\w$]+)(?:"\])? =/g;
/** Every word in the object is taken for a name, since one too many does no harm. */
const LITERAL = /\bmodule\.exports = \{([\s\S]*)/;
const STAR = /\b__exportStar\(require\("([^"]+)"\)/g;

function exportedNames(file: string, visited: Set<string>): string[] {
  if (visited.has(file) || !isScript(file)) return [];
  visited.add(file);
  const code = compileForNode(file, 'commonjs')?.code ?? readText(file);
  const starred = [...code.matchAll(STAR)].flatMap(
    ([, specifier]) => resolveModule(specifier as string, file, 'require') ?? [],
  );
  return [
    ...[...code.matchAll(NAME)].map((match) => (match[1] ?? match[2]) as string),
    ...(LITERAL.exec(code.replace(MAP_COMMENT, ''))?.[1]?.match(/\b[a-z_][\w$]*/gi) ?? []),
    ...starred.flatMap((other) => exportedNames(other, visited)),
  ];
}

/** An ES module that requires a file, and exports what Node would if the file had been compiled beforehand. */
export function commonJsFacade(file: string): string {
  const names = [...new Set(exportedNames(file, new Set()))].filter((name) => name !== 'default');
  return [
    "import { createRequire } from 'node:module';",
    `const loaded = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    'export default loaded;',
    ...names.map((name, index) => `const value${index} = loaded.${name}; export { value${index} as ${name} };`),
  ].join('\n');
}
