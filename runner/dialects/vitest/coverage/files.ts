// The files that Vitest measures (`isIncluded` and `getUntestedFiles` in packages/vitest/src/node/coverage.ts).
import { isAbsolute } from 'node:path';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import type { VitestCoverage } from '../../../protocol/coverage.js';
import {
  anyGlob,
  type FileRules,
  isInside,
  type PathTest,
  testExcludeRule,
  withSlashes,
} from '../../common/coverage/file-rules.js';

/** Version 4 looks for a glob anywhere in the absolute path. Version 5 matches it against the path from the root. */
function ruleOf(settings: VitestCoverage): PathTest {
  const { version, root, include, exclude, allowExternal } = settings;
  if (version < 4) return testExcludeRule(settings);
  const options = { contains: version === 4 };
  const isIncluded = include ? anyGlob(include, options) : () => true;
  const isExcluded = anyGlob(exclude, options);
  return (file) => {
    const isExternal = !isInside(root, file);
    const path = version === 4 || isExternal ? withSlashes(file) : relativePath(root, file);
    return (allowExternal || !isExternal) && isIncluded(path) && !isExcluded(path);
  };
}

/** What a search with these globs finds. A folder stands for all in it, and a negated glob leaves files out. */
function searchRuleOf({ root, include = [], exclude }: VitestCoverage): PathTest {
  const matcherOf = (globs: string[]): PathTest =>
    anyGlob(
      globs
        .map((glob) => (isAbsolute(glob) ? relativePath(root, glob) : glob).replace(/\/$/, ''))
        .flatMap((glob) => (glob.endsWith('*') ? glob : [glob, `${glob}/**`])),
    );
  const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
  const isFound = matcherOf(include.filter((glob) => !isNegated(glob)));
  const isIgnored = matcherOf([
    ...exclude.filter((glob) => !isNegated(glob)),
    ...include.filter(isNegated).map((glob) => glob.slice(1)),
  ]);
  return (file) => isFound(relativePath(root, file)) && !isIgnored(relativePath(root, file));
}

export function vitestFileRules(settings: VitestCoverage): FileRules {
  const isChosen = ruleOf(settings);
  return {
    measures: (file) => !isInNodeModules(relativePath(settings.root, file)) && isChosen(file),
    searched: settings.countsUnloaded ? [settings.root] : [],
    ...(settings.version >= 4 && { countsUnloaded: searchRuleOf(settings) }),
  };
}
