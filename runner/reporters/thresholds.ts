// A missed coverage threshold fails a run, though no test has failed.

import { type Report, RUN_FILE, type TestResult } from '../protocol/events.js';
import { createFailure } from '../protocol/failure.js';
import { groupBy } from '../protocol/group-by.js';

/** A failed entry for each place that set a missed threshold. */
export function thresholdEntries({ missedThresholds = [] }: Report): TestResult[] {
  return [...groupBy(missedThresholds, ({ name }) => name)].map(([name, missed]) => {
    const failures = missed.map(({ message }) => createFailure('policy', message));
    return { file: RUN_FILE, name, status: 'failed', durationMs: 0, failures, warnings: [] };
  });
}

/** For formats that know only tests. Their readers would otherwise take the run for a pass. */
export function withThresholdEntries(report: Report): Report {
  const entries = thresholdEntries(report);
  if (entries.length === 0) return report;
  const file = { file: RUN_FILE, durationMs: 0, passedChecks: 0, warnings: [] };
  return { ...report, tests: [...report.tests, ...entries], files: [...report.files, file] };
}
