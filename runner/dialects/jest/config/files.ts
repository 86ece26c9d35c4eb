// Jest's crawl of `roots` (jest-haste-map), and the test files among what it finds (jest-core/src/SearchSource.ts).
import { existsSync, lstatSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, extname, join } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { textOf } from '../../../../compiler/project/read-text.js';
import { walk } from '../../../../compiler/project/walk.js';
import { isFolder } from '../../../parent/plan/folders.js';
import type { HasteMap } from '../options.js';
import { findModule } from './configuration.js';
import { type Completed, invalid, patternOf } from './options.js';

type Test = (path: string) => boolean;

const withSlashes = (file: string): string => file.replaceAll('\\', '/');

function anyOf(sources: (string | RegExp)[], key: string): Test {
  const patterns = sources.map((source) => patternOf(source, key));
  return (file) => patterns.some((pattern) => pattern.test(withSlashes(file)));
}

/** The last glob that has a say decides. With negated ones alone, all else is taken (jest-util/src/globsToMatcher.ts). */
export function matcherOf(globs: string[]): Test {
  const rules = globs.map((glob) => {
    const isNegated = /^!(?!\()/.test(glob);
    return { isNegated, matches: loadPicomatch()(isNegated ? glob.slice(1) : glob, { dot: true }) };
  });
  const takesRest = rules.length > 0 && rules.every(({ isNegated }) => isNegated);
  return (path) => {
    const rule = rules.findLast(({ matches }) => matches(withSlashes(path)));
    return rule ? !rule.isNegated : takesRest;
  };
}

export interface ProjectFiles {
  /** Every file below `roots`, whatever its extension. */
  all: string[];
  tests: string[];
  haste: HasteMap;
  /** Snapshot files whose test file is gone. */
  obsoleteSnapshots: string[];
  /** Whether a file is left out by one of the patterns for that. */
  ignores: Test;
}

function crawl({ roots, haste }: Completed, isHidden: Test): string[] {
  const skips = (name: string): boolean =>
    /^\.(git|hg|sl)$/.test(name) || (name === 'node_modules' && !haste.retainAllFiles);
  const found = roots.flatMap((folder) => {
    if (!isFolder(folder)) invalid('roots', `names ${folder}, which is no folder`);
    // Jest passes over what it cannot read.
    return walk(folder, skips, haste.enableSymlinks, () => undefined);
  });
  return [...new Set(found)].filter((file) => !isHidden(file));
}

function nameOfPackage(file: string): string | undefined {
  try {
    return readJson(file).name as string | undefined;
  } catch {
    // Fixtures have broken ones, and Jest only says so.
    return undefined;
  }
}

/** The files that the project's `hasteImplModulePath` has names for. Of a name's files, the platform's comes last. */
function namedModules(files: string[], configuration: Completed, version: number): [string, string][] {
  const { hasteImplModulePath: path, defaultPlatform, platforms = [] } = configuration.haste;
  if (!path) return [];
  const file = findModule(path, 'haste.hasteImplModulePath', configuration, version);
  const { getHasteName } = createRequire(file)(file);
  const preferred = ['', platforms.includes('native') && 'native', defaultPlatform];
  const rankOf = (source: string): number => {
    const suffix = extname(basename(source, extname(source))).slice(1);
    return preferred.lastIndexOf(['android', 'ios', 'native', 'web', ...platforms].includes(suffix) ? suffix : '');
  };
  const ranked = files.filter((source) => rankOf(source) >= 0).sort((left, right) => rankOf(left) - rankOf(right));
  return ranked.map((source): [string, string] => [getHasteName(source), source]).filter(([name]) => name);
}

function hasteMapOf(files: string[], configuration: Completed, version: number): HasteMap {
  const mocks = files.flatMap((file) => {
    const name = /(?:^|\/)__mocks__\/(.+)\.\w+$/.exec(withSlashes(file))?.[1];
    return name ? [[name, file] as const] : [];
  });
  const packages = files.flatMap((file) => {
    const name = basename(file) === 'package.json' && nameOfPackage(file);
    return name ? [[name, dirname(file)] as const] : [];
  });
  for (const names of configuration.haste.throwOnModuleCollision ? [mocks, packages] : []) {
    const twice = names.find(([name], index) => names.findIndex(([other]) => other === name) < index);
    if (twice) invalid('haste.throwOnModuleCollision', `is set, and two files have the name ${twice[0]}`);
  }
  return {
    // Jest's choice between two of one name depends on the order of its crawl. We take that nearest to the root.
    mocks: Object.fromEntries(mocks.sort(([, left], [, right]) => right.length - left.length)),
    packages: Object.fromEntries(packages),
    modules: Object.fromEntries(namedModules(files, configuration, version)),
  };
}

export function searchRoots(configuration: Completed, version: number): ProjectFiles {
  const { rootDir, testRegex, testMatch, moduleFileExtensions, haste, snapshotResolver } = configuration;
  const isHidden = anyOf(configuration.modulePathIgnorePatterns, 'modulePathIgnorePatterns');
  const isPassedOver = anyOf(configuration.testPathIgnorePatterns, 'testPathIgnorePatterns');
  const all = crawl(configuration, isHidden);
  const modules = all.filter((file) => moduleFileExtensions.includes(extname(file).slice(1)));
  const regexes = [testRegex || []].flat();
  const isTest = regexes.length > 0 ? anyOf(regexes, 'testRegex') : matcherOf(testMatch);
  const isCrawled = (file: string): boolean => !!haste.enableSymlinks || !lstatSync(file).isSymbolicLink();
  const isObsolete = (file: string): boolean => {
    const test = join(dirname(file), '..', basename(file, '.snap'));
    // Jest would remove any file that ends in .snap. Another tool's is not ours to remove.
    const isJests = (): boolean =>
      basename(dirname(file)) === '__snapshots__' && textOf(file).startsWith('// Jest Snapshot v');
    return !isPassedOver(test) && !existsSync(test) && isJests();
  };
  const outsidePackages = modules.filter(
    (file) => !haste.retainAllFiles || !isInNodeModules(relativePath(rootDir, file)),
  );
  return {
    all,
    tests: modules.filter((file) => isTest(file) && !isPassedOver(file) && isCrawled(file)),
    haste: hasteMapOf(outsidePackages, configuration, version),
    obsoleteSnapshots: snapshotResolver ? [] : all.filter((file) => file.endsWith('.snap') && isObsolete(file)),
    ignores: (file) => isHidden(file) || isPassedOver(file),
  };
}
