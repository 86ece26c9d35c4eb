// How modules are compiled in a project that has Mocha load ts-node, @babel/register or the like.
import { dirname, sep } from 'node:path';
import { lazily } from '../../../../compiler/lazy.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { MochaOptions } from '../options.js';

interface Babel {
  transformSync(text: string, options: object): { code: string; map?: { mappings: string } } | null;
}

function isModule(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && packageTypeOf(dirname(file)) === 'module');
}

/** Hands the project's scripts to its own Babel, in this process, as @babel/register does. */
function throughBabel(core: string): LoadingStyle {
  const loadBabel = lazily<Babel>(core);
  const cwd = process.cwd();
  const mappings = new Map<string, string | undefined>();
  // Babel loads its configuration and plugins while it compiles.
  let isCompiling = false;
  return {
    claims: (file) =>
      !isCompiling && /\.(jsx?|es6?|cjs)$/.test(file) && !file.includes(`${sep}node_modules${sep}`) && !isModule(file),
    transform(file, text) {
      isCompiling = true;
      try {
        const result = loadBabel().transformSync(text, {
          cwd,
          filename: file,
          sourceMaps: true,
          caller: { name: '@babel/register' },
        });
        mappings.set(file, result?.map?.mappings);
        return result?.code ?? text;
      } finally {
        isCompiling = false;
      }
    },
    mappingsOf: (file) => mappings.get(file),
  };
}

/** Those compilers turn imports into `require`, so a test may stub what a module exports. */
export function styleOf({ compiler, babel }: MochaOptions): LoadingStyle {
  return {
    isLenient: true,
    compiling: (file, compilerOptions) => ({ compilerOptions, asCommonJs: isModule(file) ? undefined : compiler }),
    ...(babel && throughBabel(babel)),
  };
}
