// What Vite adds to `import.meta`.
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { walk } from '../../../../compiler/project/walk.js';
import type { FileRun } from '../../../engine/index.js';
import { needing, unpatched } from '../../../engine/index.js';
import type { VitestOptions } from '../options.js';
import { urlOf } from './assets.js';
import { optionsOf, type Untyped } from './file.js';

const isSwitch = (name: PropertyKey): boolean => name === 'DEV' || name === 'PROD' || name === 'SSR';

/** `process.env`, in which three names are booleans. */
export const META_ENV: object = new Proxy(
  {},
  {
    get: (_, name) => (isSwitch(name) ? !!Reflect.get(process.env, name) : Reflect.get(process.env, name)),
    set: (_, name, value) => Reflect.set(process.env, name, isSwitch(name) ? (value ? '1' : '') : String(value)),
    has: (_, name) => name in process.env,
    deleteProperty: (_, name) => Reflect.deleteProperty(process.env, name),
    ownKeys: () => Reflect.ownKeys(process.env),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(process.env, name),
  },
);

type Unalias = (path: string) => string | undefined;

/**
 * The arguments for `new URL('./a.png', import.meta.url)`. In a window that is the asset's address on the page's server
 * (Vite's plugins/assetImportMetaUrl.ts, and Vitest's node/plugins/normalizeURL.ts).
 */
export function createAssetUrl(options: VitestOptions, importer: string, unalias: Unalias, ssr: boolean): unknown {
  return (given: string): unknown[] =>
    unpatched(() => {
      if (ssr) return [given, pathToFileURL(importer).href];
      const file = unalias(given) ?? resolve(dirname(importer), given);
      const isPath = !/^\w+:/.test(given) && (!given.startsWith('/') || isFile(file));
      const address = isPath && (!file.endsWith('.svg') || isFile(file)) ? urlOf(file, options) : given;
      return [address, Reflect.get(globalThis, 'location')];
    });
}

interface GlobOptions {
  eager?: boolean;
  import?: string;
  query?: string | Record<string, string>;
  as?: string;
  base?: string;
  exhaustive?: boolean;
}

/** The files that match, given each pattern as a folder and a glob below it. */
function findMatches(patterns: { top: string; glob: string; isNegated: boolean }[], dot: boolean): string[] {
  const matches = (file: string, { top, glob }: (typeof patterns)[number]): boolean =>
    loadPicomatch().isMatch(relativePath(top, file), glob, { dot });
  const found = patterns.flatMap((pattern) => {
    const skips = (name: string): boolean => !dot && name === 'node_modules';
    const files = pattern.isNegated ? [] : walk(pattern.top, skips, true, () => undefined);
    return files.filter((file) => matches(file, pattern));
  });
  const isWanted = (file: string): boolean => !patterns.some((pattern) => pattern.isNegated && matches(file, pattern));
  return [...new Set(found)].filter(isWanted).sort();
}

/** The specifier of each module that a glob stands for, by its key. `unalias` gives the path that an alias stands for. */
function expand(
  root: string,
  importer: string,
  unalias: Unalias,
  given: string | string[],
  options: GlobOptions,
): [string, string][] {
  const { as, query = as ?? '', base = '.', exhaustive = false } = options;
  const folder = base.startsWith('/') ? join(root, base) : resolve(dirname(importer), base);
  const texts = [given].flat();
  const patterns = texts.map((text) => {
    const { base: start, glob, negated } = loadPicomatch().scan(text.replace(/^(!?)\.\//, '$1'));
    const isRooted = /^!?(\/|\*\*)/.test(text);
    const path = isRooted ? join(root, start) : (unalias(start) ?? resolve(folder, start));
    return { top: glob ? path : dirname(path), glob: glob || relativePath(dirname(path), path), isNegated: negated };
  });
  const isRelative = texts.every((text) => /^[.!]/.test(text));
  const search = (typeof query === 'string' ? query : String(new URLSearchParams(query))).replace(/^\??(?=.)/, '?');
  const keyOf = (file: string): string =>
    isRelative ? relativePath(folder, file).replace(/^(?!\.\.\/)/, './') : `/${relativePath(root, file)}`;
  return findMatches(patterns, exhaustive).flatMap((file) => (file === importer ? [] : [[keyOf(file), file + search]]));
}

/** `import.meta.glob` for one module. The compiler has that module await `preload` for each eager call. */
export function createGlob(run: FileRun, importer: string, unalias: Unalias): unknown {
  const loaded = new Map<string, object>();
  const load = (specifier: string): Promise<object> =>
    needing(run.modules, 'import.meta.glob').import(specifier, importer);
  const modulesOf = (given: string | string[], options: GlobOptions): [string, string][] =>
    unpatched(() => expand(optionsOf(run).root, importer, unalias, given, options));
  const preload = async (given: string | string[], options: GlobOptions): Promise<void> => {
    for (const [, specifier] of modulesOf(given, options)) loaded.set(specifier, await load(specifier));
  };
  const glob = (given: string | string[], options: GlobOptions = {}): object => {
    const { eager, import: name = options.as && 'default' } = options;
    const pick = (exports: Untyped): unknown => (name && name !== '*' ? exports[name] : exports);
    const entries = modulesOf(given, options).map(([key, specifier]) => {
      if (!eager) return [key, async () => pick(await load(specifier))];
      if (loaded.has(specifier)) return [key, pick(loaded.get(specifier))];
      throw new Error(
        'The arguments of an eager import.meta.glob must be literals, and its files there from the start.',
      );
    });
    return Object.fromEntries(entries);
  };
  return Object.assign(glob, { preload });
}
