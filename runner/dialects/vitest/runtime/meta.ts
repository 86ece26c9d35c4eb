// What Vite adds to `import.meta`.
import { dirname, join, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { walk } from '../../../../compiler/project/walk.js';
import type { FileRun } from '../../../engine/file-run.js';
import { needing } from '../../../engine/module-control.js';
import { unpatched } from '../../../engine/unpatched.js';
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

/** `import.meta.glob` for one module. `unalias` gives the path that an alias stands for. */
export function createGlob(run: FileRun, importer: string, unalias: (path: string) => string | undefined): unknown {
  const { root } = optionsOf(run);
  return (given: string | string[], options: GlobOptions = {}): object => {
    const { eager, as, query = as ?? '', import: name = as && 'default', base = '.', exhaustive = false } = options;
    const folder = base.startsWith('/') ? join(root, base) : resolve(dirname(importer), base);
    const texts = [given].flat();
    const patterns = texts.map((text) => {
      const { base: start, glob, negated } = loadPicomatch().scan(text.replace(/^(!?)\.\//, '$1'));
      const isRooted = /^!?(\/|\*\*)/.test(text);
      const path = isRooted ? join(root, start) : (unalias(start) ?? resolve(folder, start));
      return { top: glob ? path : dirname(path), glob: glob || relativePath(dirname(path), path), isNegated: negated };
    });
    const isRelative = texts.every((text) => /^[.!]/.test(text));
    const search = typeof query === 'string' ? query : String(new URLSearchParams(query));
    const pick = (exports: Untyped): unknown => (name && name !== '*' ? exports[name] : exports);
    const files = unpatched(() => findMatches(patterns, exhaustive)).filter((file) => file !== importer);
    const entries = files.map((file) => {
      const key = isRelative ? relativePath(folder, file).replace(/^(?!\.\.\/)/, './') : `/${relativePath(root, file)}`;
      const actual = needing(run.modules, 'import.meta.glob').actual(file + search.replace(/^\??(?=.)/, '?'), importer);
      if (!eager) return [key, async () => pick(await actual.import())];
      const loaded: Untyped = actual.require();
      const isModule = loaded?.__esModule;
      return [key, pick(isModule ? loaded : { ...(typeof loaded === 'object' && loaded), default: loaded })];
    });
    return Object.fromEntries(entries);
  };
}
