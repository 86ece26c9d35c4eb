// How modules are compiled in a project that has Mocha load ts-node, @babel/register or the like.
import { dirname } from 'node:path';
import { lazily } from '../../../../compiler/lazy.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { readCache, writeCache } from '../../../hosts/node/modules/cache.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import { NODE_STYLE } from '../../common/runtime/node-style.js';
import type { MochaOptions } from '../options.js';
import type { CompilerHooks } from './compiler-hooks.js';

interface Babel {
  transformSync(text: string, options: object): { code: string; map?: { mappings: string } } | null;
}

function isModule(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (!/\.c[jt]s$/.test(file) && packageTypeOf(dirname(file)) === 'module');
}

/** Hands the project's scripts to its own Babel, in this process, as @babel/register does. */
function throughBabel({ core, key }: NonNullable<MochaOptions['babel']>, folder: string | undefined): LoadingStyle {
  const loadBabel = lazily<Babel>(core);
  const options = { cwd: process.cwd(), sourceMaps: true, caller: { name: '@babel/register' } };
  const mappings = new Map<string, string | undefined>();
  // Babel loads its configuration and plugins while it compiles.
  let isCompiling = false;
  // A script among those may read anything, so its output is not kept.
  let hasRunScript = false;

  function compile(filename: string, text: string): { code: string; mappings: string | undefined } {
    isCompiling = true;
    try {
      const result = loadBabel().transformSync(text, { ...options, filename });
      return { code: result?.code ?? text, mappings: result?.map?.mappings };
    } finally {
      isCompiling = false;
    }
  }

  return {
    claims(file) {
      if (isInNodeModules(file)) return false;
      hasRunScript ||= isCompiling;
      return !isCompiling && /\.(jsx?|es6?|cjs)$/.test(file) && !isModule(file);
    },
    transform(file, text) {
      const slot = folder && { folder, name: `babel ${file}`, key, source: Buffer.from(text) };
      const cached = slot && readCache<{ mappings: string | undefined }>(slot);
      const { code, ...facts } = cached ? { code: cached.code, ...cached.facts } : compile(file, text);
      if (slot && !cached && !hasRunScript) writeCache(slot, { facts, code, bytecode: undefined });
      mappings.set(file, facts.mappings);
      return code;
    },
    mappingsOf: (file) => mappings.get(file),
  };
}

/** Those compilers turn imports into `require`, so a test may stub what a module exports. */
function compiledStyle({ compiler, compilerOptions, babel }: MochaOptions, folder: string | undefined): LoadingStyle {
  return {
    isLenient: !!compiler,
    compiling: (file, nearest) => ({
      compilerOptions: compilerOptions ?? nearest,
      asCommonJs: isModule(file) ? undefined : compiler,
    }),
    ...(babel && throughBabel(babel, folder)),
  };
}

/** The style of Mocha's files, and that of files in our own dialect, which keep our freedoms in finding modules. */
export function stylesOf(
  options: MochaOptions,
  cacheFolder: string | undefined,
  hooks: CompilerHooks,
): { mocha: LoadingStyle; own: LoadingStyle } {
  const { compiler, compilerOptions, loadsPlainly, ignoresTsconfigPaths } = options;
  if (loadsPlainly) return { mocha: NODE_STYLE, own: {} };
  const own = hooks.over(compiler || compilerOptions ? compiledStyle(options, cacheFolder) : {}, isModule);
  return { mocha: ignoresTsconfigPaths ? { ...own, ignoresTsconfigPaths } : own, own };
}
