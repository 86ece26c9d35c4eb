// Holds coverage against limits, in the way that Jest and Vitest share.
import type { CoverageSummary } from 'istanbul-lib-coverage';
import type { Limits } from '../../../protocol/coverage.js';
import { loadCoverageLibrary } from './libraries.js';

/** By the file's absolute path. */
export type Summaries = Map<string, CoverageSummary>;

const MEASURES = ['statements', 'branches', 'functions', 'lines'] as const;

/** Says what falls short in these files, taken together. As in both runners, the percentage is cut to two decimals. */
export function shortfalls(subject: string, limits: Limits, files: string[], summaries: Summaries): string[] {
  const sum = loadCoverageLibrary().createCoverageSummary();
  for (const file of files) sum.merge(summaries.get(file) as CoverageSummary);
  return MEASURES.flatMap((measure) => {
    const limit = limits[measure] ?? 0;
    const { total, covered, pct } = sum[measure];
    if (limit < 0 && total - covered > -limit)
      return `${subject}: ${total - covered} of ${total} ${measure} are not covered, and at most ${-limit} may be.`;
    return pct < limit
      ? `${subject}: ${covered} of ${total} ${measure} are covered (${pct}%), and ${limit}% must be.`
      : [];
  });
}
