import fs from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { ResolveResult, ResolverFactory } from 'oxc-resolver';
import { createResolver } from './native-resolver.js';
import { customConditions } from './node-flags.js';
import { nearestPackage } from './package.js';
import { splitSpecifier, targetsOf } from './package-targets.js';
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

/** The conditions that hold for `exports` and `imports`. */
export function conditionsOf(kind: ResolveKind, added: string[] = []): string[] {
  return ['node', kind, 'module-sync', 'node-addons', ...customConditions(), ...added];
}

const resolvers: Record<string, ResolverFactory> = {};

let mayBeStale = false;

/** Has packages looked for on the disk again. */
export function forgetPackages(): void {
  mayBeStale = true;
}

/** Node's rules for packages: a file, a built-in module, or why there is neither. Relative imports do without them. */
export function lookUpPackage(
  specifier: string,
  folder: string,
  kind: ResolveKind,
  added: string[] = [],
): ResolveResult {
  if (mayBeStale) for (const resolver of Object.values(resolvers)) resolver.clearCache();
  mayBeStale = false;
  const key = `${kind} ${added}`;
  resolvers[key] ??= createResolver({
    conditionNames: conditionsOf(kind, added),
    extensions: ['.js', '.json', '.node', ...EXTENSIONS],
    extensionAlias: { '.js': ['.js', '.ts', '.tsx', '.jsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
    builtinModules: true,
  });
  const result = resolvers[key].sync(folder, specifier);
  // It remembers what was missing, which a test may be about to write.
  if (!result.path && !result.builtin) resolvers[key].clearCache();
  return result;
}

/** The file that a specifier means by Node's rules alone. */
export function resolvePackage(
  specifier: string,
  folder: string,
  kind: ResolveKind,
  added?: string[],
): string | undefined {
  // The resolver escapes a # in a path with a NUL before it.
  return lookUpPackage(specifier, folder, kind, added).path?.replaceAll('\0#', '#');
}

/** The main file of the package in a folder, if there is one. */
function entryOf(folder: string): string | undefined {
  return isFile(join(folder, 'package.json')) ? resolvePackage('./', folder, 'require') : undefined;
}

/** Whether a specifier is a path, and so names no package or alias. */
export function isPath(specifier: string): boolean {
  return /^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier);
}

/** Resolves a relative path, or an alias of tsconfig.json, as `tsc` does. */
export function resolveInProject(specifier: string, importer: string): string | undefined {
  const folder = dirname(importer);
  const prefersSource = isTypeScript(importer);
  if (isPath(specifier)) {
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

/** What the `customConditions` of tsconfig.json make of a package, unless they lead to no code. */
export function resolveByCustomConditions(specifier: string, importer: string, kind: ResolveKind): string | undefined {
  const { customConditions: added } = tsconfigOf(importer);
  const found = added?.length ? resolvePackage(specifier, dirname(importer), kind, added) : undefined;
  return found && !isDeclaration(found) ? found : undefined;
}

/** The source of a file in `outDir` that the importer's own package names, by `imports` or `exports`. */
function sourceOfOutput(specifier: string, importer: string, kind: ResolveKind): string | undefined {
  const { outDir, rootDir, customConditions: added } = tsconfigOf(importer);
  const own = outDir && nearestPackage(dirname(importer));
  const [name, subpath] = specifier.startsWith('#') ? [undefined, specifier] : splitSpecifier(specifier);
  if (!own || (name && name !== own.contents.name)) return undefined;
  const output = targetsOf(own, subpath, conditionsOf(kind, added)).find((path) => path.startsWith(outDir + sep));
  // Without `rootDir`, the root is a folder between the package's and the importer's, or the usual one.
  const between = relative(dirname(own.file), dirname(importer)).split(sep);
  const guesses = [[], ...between.map((_, at) => between.slice(0, at + 1)), ['src']];
  const roots = rootDir ? [rootDir] : guesses.map((steps) => join(dirname(own.file), ...steps));
  return output && roots.map((root) => completePath(join(root, relative(outDir, output)), true)).find(Boolean);
}

/** The file that a specifier means, as `tsc` and Node find it, or nothing. */
export function resolveModule(
  specifier: string,
  importer: string,
  kind: ResolveKind,
  added?: string[],
): string | undefined {
  return (
    resolveInProject(specifier, importer) ??
    resolveByCustomConditions(specifier, importer, kind) ??
    resolvePackage(specifier, dirname(importer), kind, added) ??
    sourceOfOutput(specifier, importer, kind) ??
    // Last, so that a package which is also installed keeps its `exports`.
    aliasesOf(specifier, tsconfigOf(importer)).map(entryOf).find(Boolean)
  );
}

/** Like `resolveModule`, for a tool that reads no tsconfig.json. */
export function resolveWithoutTsconfig(
  specifier: string,
  importer: string,
  kind: ResolveKind,
  added?: string[],
): string | undefined {
  const inProject = isPath(specifier) ? resolveInProject(specifier, importer) : undefined;
  return inProject ?? resolvePackage(specifier, dirname(importer), kind, added);
}
