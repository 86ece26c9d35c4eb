// What a run asks of its coverage: `--coverage-min`, a package's own minimum, and other runners' thresholds.
import { relativePath } from '../../../compiler/project/paths.js';
import type { Summaries } from '../../dialects/common/coverage/limits.js';
import { judgeForJest } from '../../dialects/jest/coverage/thresholds.js';
import { judgeForVitest } from '../../dialects/vitest/coverage/thresholds.js';
import type { CoverageSettings } from '../../protocol/coverage.js';
import type { CoverageInput, CoverageProject } from './input.js';
import { createOwnerOf, type Scope } from './scopes.js';

export interface Threshold {
  /** Where it was set. It is the same in every checkout, and shards store it. */
  name: string;
  /** Absent if it is held against the files of all scopes. */
  scope?: Scope | undefined;
  /** It asks for nothing. */
  isEmpty?: boolean | undefined;
  /** Says what falls short. */
  judge(summaries: Summaries): string[];
}

export function minimumOf(name: string, min: number, holds: (file: string) => boolean = () => true): Threshold {
  const judge = (summaries: Summaries): string[] => {
    const counts = [...summaries].flatMap(([file, { lines }]) => (holds(file) ? lines : []));
    const sum = (field: 'total' | 'covered'): number => counts.reduce((count, lines) => count + lines[field], 0);
    const [total, covered] = [sum('total'), sum('covered')];
    const percent = total === 0 ? 0 : (100 * covered) / total;
    const share = `${Math.floor(percent * 100) / 100}% (${covered} of ${total})`;
    return percent < min ? [`Line coverage is ${share}, below the ${min}% that is required.`] : [];
  };
  return { name, judge };
}

/** All but `--coverage-min` itself. */
export function thresholdsOf(input: CoverageInput, scopes: Scope[]): Threshold[] {
  const { root, projects } = input;
  const ownerOf = createOwnerOf(input);
  const nameOf = (project: CoverageProject, { dialect }: CoverageSettings): string => {
    const source = project.configFile ? relativePath(root.home, project.configFile) : dialect;
    return `${project === root ? '' : `${project.name}: `}coverage thresholds of ${source}`;
  };
  const ofScopes = scopes.flatMap((scope): Threshold[] => {
    const { settings, owner, members } = scope;
    if (!settings || members.length === 0) return [];
    const judge = (summaries: Summaries): string[] =>
      settings.dialect === 'jest' ? judgeForJest(settings, summaries) : judgeForVitest(settings, summaries);
    // Neither runner reads the thresholds of a project that it lists, but the shards of an earlier release name them.
    const listed = members.map((member) => ({ name: nameOf(member, settings), isEmpty: true, judge: () => [] }));
    return [
      { name: nameOf(owner, settings), scope, isEmpty: Object.keys(settings.thresholds).length === 0, judge },
      ...listed,
    ];
  });
  const ofPackages = projects.flatMap(({ name, home, min, isLeftOut }) =>
    min === undefined || isLeftOut
      ? []
      : minimumOf(`${name}: coverage-min`, min, (file) => ownerOf(file).home === home),
  );
  return [...ofScopes, ...ofPackages];
}
