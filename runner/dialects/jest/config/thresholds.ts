// Holds coverage against `coverageThreshold`.
import { resolve } from 'node:path';
import type { CoverageOfFiles } from '../../../parent/config/imported-config.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { matcherOf } from './files.js';
import type { Completed } from './options.js';

function shortfalls(
  name: string,
  limits: Record<string, number>,
  files: string[],
  coverage: CoverageOfFiles,
): string[] {
  return Object.entries(limits).flatMap(([measure, limit]) => {
    const sum = (field: 'total' | 'covered'): number =>
      files.reduce((count, file) => count + (coverage.get(file)?.[measure]?.[field] ?? 0), 0);
    const [total, covered] = [sum('total'), sum('covered')];
    // A negative limit is the most that may be uncovered.
    const isShort = limit < 0 ? total - covered > -limit : 100 * covered < limit * total;
    const wanted = limit < 0 ? `at most ${-limit} uncovered` : `${limit}%`;
    return isShort
      ? `${name}: ${covered} of ${total} ${measure} are covered, and coverageThreshold wants ${wanted}.`
      : [];
  });
}

/** What falls short. A path stands for all below it, a glob for each file alone, and `global` for the rest. */
export function judgeCoverage(
  { coverageThreshold = {} }: Completed,
  root: string,
  coverage: CoverageOfFiles,
): string[] {
  const { global, ...groups } = coverageThreshold;
  const rest = new Set(coverage.keys());
  const messages = Object.entries(groups).flatMap(([name, limits]) => {
    const path = resolve(root, name);
    const below = [...coverage.keys()].filter((file) => file === path || isWithin(file, path));
    const matched = below.length > 0 ? below : [...coverage.keys()].filter(matcherOf([path.replaceAll('\\', '/')]));
    for (const file of matched) rest.delete(file);
    if (matched.length === 0) return `coverageThreshold names ${name}, for which there is no coverage.`;
    if (below.length > 0) return shortfalls(name, limits, below, coverage);
    return matched.flatMap((file) => shortfalls(file, limits, [file], coverage));
  });
  return [
    ...messages,
    ...shortfalls('All files', global ?? {}, [...(rest.size > 0 ? rest : coverage.keys())], coverage),
  ];
}
