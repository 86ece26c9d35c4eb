import fs from 'node:fs';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import type { ResolveResult, ResolverFactory } from 'oxc-resolver';
import { createResolver } from './native-resolver.js';
import { customConditions } from './node-flags.js';
import { isDeclaration, isTypeScript } from './paths.js';
import { isFile } from './read-text.js';
import { aliasesOf, tsconfigOf } from './tsconfig.js';

const realPath = fs.realpathSync.native;
const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'];

export type ResolveKind = 'import' | 'require';

/** The file that a path means: `sum.js` and `sum` may be `sum.ts`, which TypeScript prefers and JavaScript does not. */
export function completePath(path: string, prefersSource: boolean): string | undefined {
  const sources = /\.[cm]?jsx?$/.test(path) ? [path.replace(/js(x?)$/, 'ts$1'), path.replace(/\.js$/, '.tsx')] : [];
  const jsx = path.endsWith('.js') ? [`${path}x`] : [];
  const extensions = prefersSource ? EXTENSIONS : ['.js', ...EXTENSIONS];
  const found =
    (prefersSource ? [...sources, path, ...jsx] : [path, ...sources, ...jsx]).find(isFile) ??
    extensions.map((extension) => path + extension).find(isFile) ??
    (isFile(join(path, 'package.json'))
      ? undefined
      : extensions.map((extension) => join(path, `index${extension}`)).find(isFile));
  return found && realPath(found);
}

const resolvers: Partial<Record<ResolveKind, ResolverFactory>> = {};

/** Node's rules for packages: a file, a built-in module, or why there is neither. Relative imports do without them. */
export function lookUpPackage(specifier: string, folder: string, kind: ResolveKind): ResolveResult {
  resolvers[kind] ??= createResolver({
    conditionNames: ['node', kind, 'module-sync', 'node-addons', ...customConditions()],
    extensions: ['.js', '.json', '.node', ...EXTENSIONS],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx', '.jsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
    builtinModules: true,
  });
  const result = resolvers[kind].sync(folder, specifier);
  // It remembers what was missing, which a test may be about to write.
  if (!result.path && !result.builtin) resolvers[kind].clearCache();
  return result;
}

/** The file that a specifier means by Node's rules alone. */
export function resolvePackage(specifier: string, folder: string, kind: ResolveKind): string | undefined {
  // The resolver escapes a # in a path with a NUL before it.
  return lookUpPackage(specifier, folder, kind).path?.replaceAll('\0#', '#');
}

/** The main file of the package in a folder, if there is one. */
function entryOf(folder: string): string | undefined {
  return isFile(join(folder, 'package.json')) ? resolvePackage('./', folder, 'require') : undefined;
}

/** Resolves a relative path, or an alias of tsconfig.json, as `tsc` does. */
export function resolveInProject(specifier: string, importer: string): string | undefined {
  const folder = dirname(importer);
  const prefersSource = isTypeScript(importer);
  if (/^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier)) {
    const path = resolve(folder, specifier) + (/(^|\/)\.{0,2}$/.test(specifier) ? sep : '');
    return completePath(path, prefersSource) ?? entryOf(path);
  }
  for (const alias of aliasesOf(specifier, tsconfigOf(importer))) {
    const found = completePath(alias, true);
    // An alias to declarations gives types only: the code is still the package's.
    if (found && !isDeclaration(found)) return found;
  }
  return undefined;
}

/** The file that a specifier means, as `tsc` and Node find it, or nothing. */
export function resolveModule(specifier: string, importer: string, kind: ResolveKind): string | undefined {
  return (
    resolveInProject(specifier, importer) ??
    resolvePackage(specifier, dirname(importer), kind) ??
    // Last, so that a package which is also installed keeps its `exports`.
    aliasesOf(specifier, tsconfigOf(importer)).map(entryOf).find(Boolean)
  );
}
