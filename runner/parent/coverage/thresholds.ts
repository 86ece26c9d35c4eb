// What the projects of a run ask of their own coverage: a package's minimum, or another runner's thresholds.
import { relativePath } from '../../../compiler/project/paths.js';
import type { CoverageOfFiles } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';
import { isWithin } from '../plan/folders.js';

export interface Threshold {
  /** Where it was set. It is the same in every checkout. */
  name: string;
  /** Says what falls short, given the coverage of the whole run. */
  judge(coverage: CoverageOfFiles): string[];
}

/** Says by how much the lines that are covered miss a minimum. */
export function judgeLines(coverage: CoverageOfFiles, min: number): string[] {
  const sum = (field: 'total' | 'covered'): number =>
    [...coverage.values()].reduce((count, { lines }) => count + (lines?.[field] ?? 0), 0);
  const [total, covered] = [sum('total'), sum('covered')];
  const percent = total === 0 ? 0 : (100 * covered) / total;
  const share = `${Math.floor(percent * 100) / 100}% (${covered} of ${total})`;
  return percent < min ? [`Line coverage is ${share}, below the ${min}% that is required.`] : [];
}

function limited(name: string, holds: (file: string) => boolean, judge: Threshold['judge']): Threshold {
  return { name, judge: (coverage) => judge(new Map([...coverage].filter(([file]) => holds(file)))) };
}

function ofDialect(
  { imported }: Settings,
  root: string,
  prefix: string,
  holds: (file: string) => boolean,
): Threshold[] {
  if (!imported?.judgeCoverage) return [];
  const source = imported.sources[0] ? relativePath(root, imported.sources[0]) : imported.dialect;
  return [limited(`${prefix}coverage thresholds of ${source}`, holds, imported.judgeCoverage)];
}

/** The root's thresholds, and those of each project that has its own. */
export function thresholdsOf(settings: Settings): Threshold[] {
  const { root, imported, workspace, flags, stored } = settings;
  if (!workspace) return ofDialect(settings, root, '', () => true);
  const ofProjects = workspace.projects.flatMap(({ name, home, settings: own }) => {
    const holds = (file: string): boolean =>
      own.imported?.projects ? isWithin(file, home) : workspace.ownerOf(file)?.home === home;
    const min = own.stored['coverage-min'];
    const hasOwnMin = min !== undefined && min !== stored['coverage-min'] && flags['coverage-min'] === undefined;
    return [
      ...(hasOwnMin ? [limited(`${name}: coverage-min`, holds, (coverage) => judgeLines(coverage, min))] : []),
      ...(own.imported === imported ? [] : ofDialect(own, root, `${name}: `, holds)),
    ];
  });
  // The root's dialect has no say about a package of another, unless it lists the projects.
  const isRoots = (file: string): boolean =>
    !!imported?.projects || (workspace.ownerOf(file)?.settings.imported ?? imported) === imported;
  const hasRun = imported?.projects || workspace.projects.some((project) => project.settings.imported === imported);
  return [...(hasRun ? ofDialect(settings, root, '', isRoots) : []), ...ofProjects];
}
