// What `test.coverage` means for a run.
import { relativePath } from '../../../../compiler/project/paths.js';
import type { CoverageOfFiles, ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import type { Configuration } from './defaults.js';
import { matcherOf } from './test-files.js';

const MEASURES = ['lines', 'statements', 'functions', 'branches'];
const SWITCHES = ['100', 'perFile', 'autoUpdate'];

/** A negative limit is the most that may be uncovered, and any other the least percentage that is covered. */
function shortfalls(subject: string, limits: Configuration, files: string[], coverage: CoverageOfFiles): string[] {
  return MEASURES.flatMap((measure) => {
    const limit: number = limits[100] ? 100 : (limits[measure] ?? 0);
    const counts = files.flatMap((file) => coverage.get(file)?.[measure] ?? []);
    const total = counts.reduce((sum, count) => sum + count.total, 0);
    const covered = counts.reduce((sum, count) => sum + count.covered, 0);
    if (limit < 0 ? total - covered <= -limit : 100 * covered >= limit * total) return [];
    const wanted = limit < 0 ? `at most ${-limit} uncovered` : `${limit}%`;
    return `${subject}: ${covered} of ${total} ${measure} are covered, and coverage.thresholds wants ${wanted}.`;
  });
}

/** A key that is no measure is a glob with limits of its own. Its files count towards the whole too. */
function judge(thresholds: Configuration, root: string, coverage: CoverageOfFiles): string[] {
  const all = [...coverage.keys()];
  const judgeGroup = (subject: string, limits: Configuration, files: string[]): string[] =>
    thresholds.perFile
      ? files.flatMap((file) => shortfalls(relativePath(root, file), limits, [file], coverage))
      : shortfalls(subject, limits, files, coverage);
  const globs = Object.keys(thresholds).filter((key) => !MEASURES.includes(key) && !SWITCHES.includes(key));
  return [
    ...judgeGroup('All files', thresholds, all),
    ...globs.flatMap((glob) => judgeGroup(glob, Object(thresholds[glob]), all.filter(matcherOf([glob], root)))),
  ];
}

/** The thresholds hold only when coverage is taken. */
export function coverageOf(
  { enabled, all, include, exclude = [], thresholds }: Configuration,
  root: string,
  version: number,
  settings: Settings,
): Pick<ImportedConfig, 'flags' | 'measures' | 'judgeCoverage'> {
  if (!(settings.coverage ?? (enabled || settings['coverage-min'] !== undefined))) return { flags: {} };
  const isIncluded = include ? matcherOf(include, root) : () => true;
  const isExcluded = matcherOf(exclude, root);
  const countsUnloaded = version < 4 ? all !== false : !!include;
  return {
    flags: { coverage: true },
    measures: (file, isLoaded) => (isLoaded || countsUnloaded) && isIncluded(file) && !isExcluded(file),
    judgeCoverage: thresholds && ((coverage) => judge(thresholds, root, coverage)),
  };
}
