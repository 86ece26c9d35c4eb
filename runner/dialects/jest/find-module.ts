// Jest's search for a file: its default resolver (jest-resolve/src/defaultResolver.ts), or the project's `resolver`.
// Jest 30's is a fork of oxc's, which we use. Earlier ones differ in what they do with `exports`, and take filters.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { lazily } from '../../../compiler/lazy.js';
import { createResolver } from '../../../compiler/project/native-resolver.js';
import { nearestPackage } from '../../../compiler/project/package.js';
import { splitSpecifier } from '../../../compiler/project/package-targets.js';
import { readJson } from '../../../compiler/project/read-json.js';
import type { Fields } from './options.js';

/** Jest's `ResolverOptions`. */
export interface Search extends NapiResolveOptions {
  basedir: string;
  conditions?: string[] | undefined;
  moduleDirectory?: string[] | undefined;
  paths?: string[] | undefined;
  rootDir?: string | undefined;
  packageFilter?(manifest: Fields, file: string, folder: string): Fields;
  pathFilter?(manifest: Fields, path: string, inPackage: string): string | undefined;
}

/** Gives a file, or the name of one of Node's modules. */
export type FindModule = (name: string, search: Search) => string | undefined;

export const isPath = (name: string): boolean => /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);

const resolvers = new Map<string, ResolverFactory>();

function lookUp(name: string, folder: string, options: NapiResolveOptions): { path?: string; error?: string } {
  const key = JSON.stringify(options);
  const [first] = resolvers.values();
  const resolver = resolvers.get(key) ?? first?.cloneWithOptions(options) ?? createResolver(options);
  resolvers.set(key, resolver);
  let result = resolver.sync(folder, name);
  // It remembers what was missing, which a test may have written since.
  if (!result.path && isPath(name)) {
    resolver.clearCache();
    result = resolver.sync(folder, name);
  }
  // It escapes a # in a path with a NUL before it.
  return { path: result.path?.replaceAll('\0#', '#'), error: result.error };
}

/** What `packageFilter` makes of a package's name, if it leaves the package without `exports`. */
function throughPackageFilter(name: string, search: Search, options: NapiResolveOptions): string | undefined {
  const [own, subpath] = isPath(name) ? [name, '.'] : splitSpecifier(name);
  const { path: file } = lookUp(`${own}/package.json`, search.basedir, { ...options, exportsFields: [] });
  if (!file || !search.packageFilter) return undefined;
  // Jest reads `exports` from the object that the filter was given, so only deleting it there has an effect.
  const manifest = { ...readJson(file) };
  const { main } = search.packageFilter(manifest, file, dirname(file));
  if (manifest.exports && search.conditions) return undefined;
  const entry = subpath === '.' ? `./${typeof main === 'string' ? main : 'index'}` : subpath;
  return lookUp(entry, dirname(file), options).path;
}

function throughPathFilter(file: string, { pathFilter }: Search, options: NapiResolveOptions): string {
  const found = pathFilter && nearestPackage(dirname(file));
  if (!found) return file;
  const folder = dirname(found.file);
  const other = pathFilter(found.contents, file, relative(folder, file));
  return (other && lookUp(resolve(folder, other), folder, options).path) || file;
}

function findByDefault(given: string, search: Search, version: number): string {
  if (isBuiltin(given)) return given;
  const name = given.startsWith('file://') ? fileURLToPath(given) : given;
  const { basedir, conditions, moduleDirectory = ['node_modules'], paths = [], rootDir, ...rest } = search;
  const options: NapiResolveOptions = {
    conditionNames: conditions ?? ['require', 'node', 'default'],
    modules: [...moduleDirectory, ...paths],
    ...(version < 30 ? { extensions: search.extensions } : { roots: rootDir ? [rootDir] : undefined, ...rest }),
    ...(version < 28 && { exportsFields: [] }),
  };
  const filtered = version < 30 && search.packageFilter && throughPackageFilter(name, search, options);
  let { path, error = '' } = filtered ? { path: filtered } : lookUp(name, basedir, options);
  // Before Jest 30 the target of an export need not begin with a dot.
  if (!path && version < 30 && /target/i.test(error))
    path = lookUp(name, basedir, { ...options, exportsFields: [] }).path;
  if (path) return version < 30 ? throughPathFilter(path, search, options) : path;
  throw Object.assign(new Error(error || `Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
}

/** `resolver` is the file of the project's own. As in Jest, one that throws has found nothing. */
export function createFinder(version: number, resolver?: string): FindModule {
  const defaultResolver = (name: string, search: Search): string => findByDefault(name, search, version);
  const defaultAsyncResolver = async (name: string, search: Search): Promise<string> => defaultResolver(name, search);
  const load = resolver === undefined ? undefined : lazily<{ sync?: unknown }>(resolver);
  return (name, search) => {
    const own = [load?.(), load?.().sync].find((candidate) => typeof candidate === 'function');
    try {
      if (!own) return defaultResolver(name, search);
      return (own as FindModule)(name, { ...search, ...{ defaultResolver, defaultAsyncResolver } }) ?? undefined;
    } catch {
      return undefined;
    }
  };
}

/** A path that may start with `<rootDir>`. */
export function withRootDir(path: string, rootDir: string): string {
  return path.startsWith('<rootDir>')
    ? join(rootDir, path.slice('<rootDir>'.length)).replace(/(?<=.)[\\/]$/, '')
    : path;
}

/** The file of an environment that is not one of ours, by Jest's order of names. */
export function findEnvironment(name: string, rootDir: string, find: FindModule): string | undefined {
  const search = { basedir: rootDir };
  return find(`jest-environment-${name}`, search) ?? find(withRootDir(name, rootDir), search);
}
