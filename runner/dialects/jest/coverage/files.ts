// The files that Jest measures (jest-transform/src/shouldInstrument.ts).
import { extname } from 'node:path';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import type { JestCoverage } from '../../../protocol/coverage.js';
import { anyGlob, type FileRules, isInside, type PathTest, withSlashes } from '../../common/coverage/file-rules.js';

/** The last glob that has a say decides. With negated ones alone, all else is taken (jest-util/src/globsToMatcher.ts). */
function matcherOf(globs: string[]): PathTest {
  const rules = globs.map((glob) => ({ isNegated: glob.startsWith('!'), matches: anyGlob([glob]) }));
  const takesRest = rules.length > 0 && rules.every(({ isNegated }) => isNegated);
  return (path) => {
    const rule = rules.findLast(({ isNegated, matches }) => matches(path) !== isNegated);
    return rule ? !rule.isNegated : takesRest;
  };
}

function anyPattern(sources: string[]): PathTest {
  const patterns = sources.map((source) => new RegExp(source));
  return (path) => patterns.some((pattern) => pattern.test(path));
}

/** Istanbul's plugin has limits of its own, which babel-jest and jest-transform set differently. */
function pluginTakes({ version, cwd, project }: JestCoverage, file: string, isByBabelJest: boolean): boolean {
  const folder = isByBabelJest ? cwd : project.rootDir;
  if (isByBabelJest && version < 30 && /\.[cm]ts$/.test(file)) return false;
  return isInside(folder, file) && !isInNodeModules(relativePath(folder, file));
}

export function jestFileRules(settings: JestCoverage): FileRules {
  const { version, root, provider, collectCoverageFrom, project } = settings;
  const isForced = matcherOf(project.forceCoverageMatch);
  const isPassedOver = anyPattern(project.testPathIgnorePatterns);
  const testRules = [anyPattern(project.testRegex), matcherOf(project.testMatch)];
  const isIgnored = anyPattern([...project.coveragePathIgnorePatterns, '/__mocks__/', '\\.json$']);
  const isHidden = anyPattern(project.modulePathIgnorePatterns);
  const isCollected = collectCoverageFrom.length > 0 ? matcherOf(collectCoverageFrom) : () => true;
  const globsFolder = version < 30 ? project.rootDir : root;
  return {
    measures(file, instrumentsSource = true) {
      const path = withSlashes(file);
      if (provider === 'v8' ? !isInside(project.rootDir, file) : !pluginTakes(settings, file, instrumentsSource))
        return false;
      if (isForced(path)) return true;
      if (!isPassedOver(path) && testRules.some((matches) => matches(path))) return false;
      return isCollected(relativePath(globsFolder, file)) && !isIgnored(path);
    },
    searched: collectCoverageFrom.length > 0 ? project.roots : [],
    countsUnloaded: (file) =>
      project.moduleFileExtensions.includes(extname(file).slice(1)) &&
      !isHidden(withSlashes(file)) &&
      isCollected(relativePath(root, file)),
  };
}
