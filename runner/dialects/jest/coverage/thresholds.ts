// Holds coverage against `coverageThreshold` (`_checkThreshold` in jest-reporters/src/CoverageReporter.ts).
import { isAbsolute, resolve, sep } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { JestCoverage } from '../../../protocol/coverage.js';
import { type Summaries, shortfalls } from '../../common/coverage/limits.js';

/** A path stands for all that starts with it, a glob for each file alone, and `global` for the rest. */
export function judgeForJest({ thresholds, cwd }: JestCoverage, summaries: Summaries): string[] {
  const { global, ...groups } = thresholds;
  const all = [...summaries.keys()];
  const rest = new Set(all);
  const messages = Object.entries(groups).flatMap(([name, limits]) => {
    const path = resolve(cwd, name) + (/[\\/]$/.test(name) ? sep : '');
    const isMatch = loadPicomatch()(isAbsolute(name) ? relativePath(cwd, name) : name);
    const below = all.filter((file) => file.startsWith(path));
    const matched = below.length > 0 ? below : all.filter((file) => isMatch(relativePath(cwd, file)));
    for (const file of matched) rest.delete(file);
    if (matched.length === 0) return `coverageThreshold names ${name}, for which there is no coverage.`;
    if (below.length > 0) return shortfalls(name, limits, below, summaries);
    return matched.flatMap((file) => shortfalls(relativePath(cwd, file), limits, [file], summaries));
  });
  const isAll = rest.size === 0 || rest.size === all.length;
  return [
    ...shortfalls(isAll ? 'All files' : 'Other files', global ?? {}, isAll ? all : [...rest], summaries),
    ...messages,
  ];
}
