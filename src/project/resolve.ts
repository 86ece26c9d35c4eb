import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import type { ResolverFactory } from 'oxc-resolver';
import { customConditions } from './node-flags.js';
import { isDeclaration, isTypeScript } from './paths.js';
import { isFile } from './read-text.js';
import { aliasesOf, nearestTsconfig } from './tsconfig.js';

const realPath = fs.realpathSync.native;
const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '.json'];

export type ResolveKind = 'import' | 'require';

/** The file that a path means: `sum.js` and `sum` may be `sum.ts`, which TypeScript prefers and JavaScript does not. */
export function completePath(path: string, prefersSource: boolean): string | undefined {
  const sources = /\.[cm]?jsx?$/.test(path) ? [path.replace(/js(x?)$/, 'ts$1'), path.replace(/\.js$/, '.tsx')] : [];
  const extensions = prefersSource ? EXTENSIONS : ['.js', ...EXTENSIONS];
  const found =
    (prefersSource ? [...sources, path] : [path, ...sources]).find(isFile) ??
    extensions.map((extension) => path + extension).find(isFile) ??
    (isFile(join(path, 'package.json'))
      ? undefined
      : extensions.map((extension) => join(path, `index${extension}`)).find(isFile));
  return found && realPath(found);
}

const resolvers: Partial<Record<ResolveKind, ResolverFactory>> = {};

/** Node's rules for packages. The native resolver takes time to load, so relative imports do without it. */
function resolvePackage(specifier: string, folder: string, kind: ResolveKind): string | undefined {
  if (!resolvers[kind]) {
    const oxc: typeof import('oxc-resolver') = createRequire(import.meta.url)('oxc-resolver');
    resolvers[kind] = new oxc.ResolverFactory({
      conditionNames: ['node', kind, 'module-sync', 'node-addons', ...customConditions()],
      extensions: ['.js', '.json', '.node', ...EXTENSIONS],
      extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
    });
  }
  // The resolver escapes a # in a path with a NUL before it.
  return resolvers[kind].sync(folder, specifier).path?.replaceAll('\0#', '#');
}

/** Resolves a relative path, or an alias of tsconfig.json, as `tsc` does. */
export function resolveInProject(specifier: string, importer: string): string | undefined {
  const folder = dirname(importer);
  const prefersSource = isTypeScript(importer);
  if (/^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier)) {
    const path = resolve(folder, specifier) + (/(^|\/)\.{0,2}$/.test(specifier) ? sep : '');
    return completePath(path, prefersSource) ?? resolvePackage('./', path, 'require');
  }
  const tsconfig = nearestTsconfig(folder);
  for (const alias of tsconfig ? aliasesOf(specifier, tsconfig) : []) {
    const found = completePath(alias, true);
    // An alias to declarations gives types only: the code is still the package's.
    if (found && !isDeclaration(found)) return found;
  }
  return undefined;
}

/** The file that a specifier means, as `tsc` and Node find it, or nothing. */
export function resolveModule(specifier: string, importer: string, kind: ResolveKind): string | undefined {
  return resolveInProject(specifier, importer) ?? resolvePackage(specifier, dirname(importer), kind);
}
