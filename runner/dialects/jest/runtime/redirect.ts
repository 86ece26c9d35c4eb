// Where Jest's options send a specifier.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { lazily } from '../../../../compiler/lazy.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { resolveInProject, resolveModule, resolvePackage } from '../../../../compiler/project/resolve.js';
import { SafeMap, unpatched } from '../../../engine/unpatched.js';
import type { JestOptions } from '../options.js';
import { byConditions, despiteExports } from './package-exports.js';

type Redirect = (specifier: string, importer: string) => string | undefined;

/** Jest brings these along, and suites import them without asking for them. Ours are served under this prefix. */
export const BROUGHT_ALONG = /^(expect|jest-mock|pretty-format|jest-environment-(node|jsdom))$/;
export const OWN_PREFIX = 'everycheck:';

const isPath = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier);

function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

/** The project's `resolver`, which is given ours for its default. */
function customResolver({ resolver, rootDir, moduleFileExtensions, moduleDirectories }: JestOptions): Redirect {
  const load = lazily<{ sync?: unknown }>(resolver as string);
  const defaultResolver = (name: string, { basedir }: { basedir: string }): string => {
    const file = resolveModule(name, join(basedir, 'index.js'), 'require');
    if (file) return file;
    throw Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
  };
  const extensions = (moduleFileExtensions ?? ['js', 'jsx', 'ts', 'tsx', 'json']).map((name) => `.${name}`);
  return (specifier, importer) => {
    const resolveSync = (load().sync ?? load()) as (name: string, options: object) => string;
    const conditions = ['require', 'default', 'node'];
    const given = { rootDir, extensions, conditions, defaultResolver, moduleDirectory: moduleDirectories };
    try {
      return resolveSync(specifier, { ...given, basedir: dirname(importer) });
    } catch {
      // As in Jest, it has then found nothing.
      return undefined;
    }
  };
}

/** `conditionsNow` gives those of `exports` for the file that is running, if they are not Node's. */
export function createRedirect(options: JestOptions, conditionsNow: () => string[] | undefined): Redirect {
  const { moduleDirectories, modulePaths, moduleFileExtensions = [], manualMocks } = options;
  const mappings = options.moduleNameMapper.map(([pattern, targets]) => [new RegExp(pattern), targets] as const);
  const custom = options.resolver ? customResolver(options) : undefined;
  const places = [...moduleDirectories, ...modulePaths];

  /** A path, completed in the order of `moduleFileExtensions`. */
  function byExtension(path: string): string | undefined {
    const stems = moduleFileExtensions.length === 0 || isFile(path) ? [] : [path, join(path, 'index')];
    const isPackage = (stem: string): boolean => stem !== path && isFile(join(path, 'package.json'));
    return stems
      .flatMap((stem) => (isPackage(stem) ? [] : moduleFileExtensions.map((name) => `${stem}.${name}`)))
      .find(isFile);
  }

  function inFolders(name: string, importer: string): string | undefined {
    const isInstalled = (): boolean => !!resolvePackage(name, dirname(importer), 'require');
    const isSpecial = Object.hasOwn(manualMocks, name) || BROUGHT_ALONG.test(name);
    if (places.length === 1 && places[0] === 'node_modules' && !isSpecial) return undefined;
    if (name.startsWith('jest-environment-')) return OWN_PREFIX + name;
    for (const place of places) {
      if (place === 'node_modules' && isInstalled()) return undefined;
      const folders = isAbsolute(place)
        ? [place]
        : foldersAbove(dirname(importer)).map((folder) => join(folder, place));
      for (const path of place === 'node_modules' ? [] : folders.map((folder) => join(folder, name))) {
        const file = byExtension(path) ?? resolveInProject(path, importer);
        if (file) return file;
      }
    }
    if (!isSpecial || isInstalled()) return undefined;
    return Object.hasOwn(manualMocks, name) ? manualMocks[name] : OWN_PREFIX + name;
  }

  function locate(specifier: string, importer: string): string | undefined {
    if (isBuiltin(specifier)) return undefined;
    const found = custom?.(specifier, importer);
    if (found) return found;
    if (!isPath(specifier)) return inFolders(specifier, importer);
    return isInNodeModules(importer) ? undefined : byExtension(resolve(dirname(importer), specifier));
  }

  function find(specifier: string, importer: string): string | undefined {
    for (const [pattern, targets] of mappings) {
      const match = pattern.exec(specifier);
      if (!match) continue;
      const names = targets.map((target) => target.replace(/\$(\d+)/g, (_, group) => match[group] ?? ''));
      const located = names.map((name) => locate(name, importer) ?? name);
      return located.find((name) => located.length === 1 || resolveModule(name, importer, 'require')) ?? located[0];
    }
    return locate(specifier, importer);
  }

  function inPackage(name: string, importer: string, conditions: string[] | undefined): string | undefined {
    if (isPath(name) || isBuiltin(name) || name.startsWith(OWN_PREFIX) || options.keepsModules) return undefined;
    const found = conditions && byConditions(name, importer, conditions);
    return found ?? (isInNodeModules(importer) ? undefined : despiteExports(name, importer));
  }

  const known = new SafeMap<string, string | undefined>();
  return (specifier, importer) => {
    // Most calls are these, and nothing bears on them.
    if (specifier[0] === '.' && mappings.length === 0 && !custom && isInNodeModules(importer)) return undefined;
    const conditions = specifier[0] === '.' ? undefined : conditionsNow();
    const key = `${importer}\0${specifier}\0${conditions}`;
    if (!known.has(key)) {
      const found = unpatched(() => {
        const name = find(specifier, importer);
        return inPackage(name ?? specifier, importer, conditions) ?? name;
      });
      known.set(key, found);
    }
    return known.get(key);
  };
}
