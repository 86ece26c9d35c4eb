// What the projects of a run ask of their own coverage: a package's minimum, or another runner's thresholds.
import { relativePath } from '../../../compiler/project/paths.js';
import { isWithin } from '../discovery/folders.js';
import type { CoverageOfFiles } from '../settings/reading.js';
import type { Settings } from '../settings/settings.js';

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

function ofDialect({ reading }: Settings, root: string, prefix: string, holds: (file: string) => boolean): Threshold[] {
  if (!reading?.judgeCoverage) return [];
  const source = reading.sources[0] ? relativePath(root, reading.sources[0]) : reading.dialect;
  return [limited(`${prefix}coverage thresholds of ${source}`, holds, reading.judgeCoverage)];
}

/** The root's thresholds, and those of each project that has its own. */
export function thresholdsOf(settings: Settings): Threshold[] {
  const { root, reading, workspace, flags, stored } = settings;
  if (!workspace) return ofDialect(settings, root, '', () => true);
  const ofProjects = workspace.projects.flatMap(({ name, home, settings: own }) => {
    const holds = (file: string): boolean =>
      own.reading?.projects ? isWithin(file, home) : workspace.ownerOf(file)?.home === home;
    const min = own.stored['coverage-min'];
    const hasOwnMin = min !== undefined && min !== stored['coverage-min'] && flags['coverage-min'] === undefined;
    return [
      ...(hasOwnMin ? [limited(`${name}: coverage-min`, holds, (coverage) => judgeLines(coverage, min))] : []),
      ...(own.reading === reading ? [] : ofDialect(own, root, `${name}: `, holds)),
    ];
  });
  // The root's dialect has no say about a package of another, unless it lists the projects.
  const isRoots = (file: string): boolean =>
    !!reading?.projects || (workspace.ownerOf(file)?.settings.reading ?? reading) === reading;
  const hasRun = reading?.projects || workspace.projects.some((project) => project.settings.reading === reading);
  return [...(hasRun ? ofDialect(settings, root, '', isRoots) : []), ...ofProjects];
}
