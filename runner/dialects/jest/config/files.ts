// The files that Jest would run, take for mocks, and measure.
import { extname, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import { filesIn, isFolder, type Terrain } from '../../../parent/plan/folders.js';
import { type Completed, patternOf } from './options.js';

type Test = (path: string) => boolean;

const withSlashes = (file: string): string => file.replaceAll('\\', '/');

function anyOf(sources: (string | RegExp)[], option: string): Test {
  const patterns = sources.map((source) => patternOf(source, option));
  return (file) => patterns.some((pattern) => pattern.test(withSlashes(file)));
}

/** The last glob that has a say decides. With negated ones alone, all else is taken. */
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
  tests: string[];
  manualMocks: Record<string, string>;
  ignores: Test;
}

/** Searches the folders of `roots`. */
export function searchRoots(configuration: Completed, terrain: Terrain): ProjectFiles {
  const { rootDir, roots, testRegex = [], testMatch, moduleFileExtensions } = configuration;
  const isHidden = anyOf(configuration.modulePathIgnorePatterns, 'modulePathIgnorePatterns');
  const isPassedOver = anyOf(configuration.testPathIgnorePatterns, 'testPathIgnorePatterns');
  const found = roots.flatMap((name) => {
    const folder = resolve(rootDir, name);
    if (!isFolder(folder)) throw new ConfigurationError(`Jest's option "roots" names ${folder}, which is no folder`);
    return filesIn(folder, terrain, (entry) => !/^(node_modules|\.(git|hg|sl))$/.test(entry));
  });
  const files = [...new Set(found)].filter(
    (file) => moduleFileExtensions.includes(extname(file).slice(1)) && !isHidden(file),
  );
  const regexes = [testRegex].flat().filter(Boolean);
  const isTest = regexes.length > 0 ? anyOf(regexes, 'testRegex') : matcherOf([testMatch].flat());
  const mocks = files.flatMap((file) => {
    const name = /(?:^|\/)__mocks__\/(.+)\.\w+$/.exec(relativePath(rootDir, file))?.[1];
    return name ? [[name, file]] : [];
  });
  return {
    tests: files.filter((file) => isTest(file) && !isPassedOver(file)),
    // Of two with one name, that nearest to the root is taken.
    manualMocks: Object.fromEntries(mocks.sort(([, left = ''], [, right = '']) => right.length - left.length)),
    ignores: (file) => isHidden(file) || isPassedOver(file),
  };
}

/** Whether coverage counts a source file. */
export function measurerOf({
  rootDir,
  collectCoverageFrom = [],
  coveragePathIgnorePatterns,
}: Completed): ImportedConfig['measures'] {
  const isIgnored = anyOf(coveragePathIgnorePatterns, 'coveragePathIgnorePatterns');
  let isCollected: Test | undefined;
  return (file, isLoaded) => {
    if (!isLoaded && collectCoverageFrom.length === 0) return false;
    isCollected ??= collectCoverageFrom.length > 0 ? matcherOf(collectCoverageFrom) : () => true;
    return !isIgnored(file) && !/[\\/]__mocks__[\\/]/.test(file) && isCollected(relativePath(rootDir, file));
  };
}
