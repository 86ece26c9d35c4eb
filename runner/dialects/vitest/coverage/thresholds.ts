// Holds coverage against `coverage.thresholds` (`resolveThresholds` in packages/vitest/src/node/coverage.ts).
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { VitestCoverage } from '../../../protocol/coverage.js';
import { type Summaries, shortfalls } from '../../common/coverage/limits.js';

export function judgeForVitest({ thresholds, root, version }: VitestCoverage, summaries: Summaries): string[] {
  const all = [...summaries.keys()];
  const matching = (glob: string): string[] => {
    const isMatch = loadPicomatch()(glob);
    return all.filter((file) => isMatch(relativePath(root, file)));
  };
  // Only in version 1 do the files of a glob not count towards the whole.
  const taken = new Set(version < 2 ? thresholds.flatMap(({ glob }) => (glob ? matching(glob) : [])) : []);
  return thresholds.flatMap(({ glob, limits, perFile }) => {
    const files = glob ? matching(glob) : all.filter((file) => !taken.has(file));
    return perFile
      ? files.flatMap((file) => shortfalls(relativePath(root, file), limits, [file], summaries))
      : shortfalls(glob ?? (taken.size > 0 ? 'Other files' : 'All files'), limits, files, summaries);
  });
}
