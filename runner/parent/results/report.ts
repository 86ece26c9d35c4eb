import type { Counts, FileResult, Report, TestResult } from '../../protocol/events.js';
import { RUN_FILE } from '../../protocol/events.js';
import type { Failure } from '../../protocol/failure.js';
import { countOf } from '../../protocol/failure.js';
import { sumSnapshots } from '../snapshots/pending.js';
import type { FileOutcome } from './tally.js';

function countsOf(tests: TestResult[], files: FileResult[]): Counts {
  const counts = {
    tests: tests.length,
    passed: 0,
    failed: 0,
    skipped: 0,
    flaky: 0,
    checks: 0,
    failedChecks: 0,
    warnings: 0,
  };
  for (const { status, flaky, failures, warnings } of tests) {
    counts[status]++;
    if (flaky) counts.flaky++;
    if (failures.length > 0) counts.failedChecks += countOf(failures.filter(({ kind }) => kind === 'check'));
    if (warnings.length > 0) counts.warnings += countOf(warnings);
  }
  for (const { passedChecks, warnings } of files) {
    counts.checks += passedChecks;
    counts.warnings += countOf(warnings);
  }
  counts.checks += counts.failedChecks;
  return counts;
}

const compare = (left = '', right = ''): number => (left < right ? -1 : left > right ? 1 : 0);

/** The one place that decides whether a run passed. Files are put in order, however they were run. */
export function createReport(
  outcomes: FileOutcome[],
  durationMs: number,
  {
    allowsEmpty = false,
    coverage,
    ...facts
  }: Pick<Report, 'seed' | 'shard' | 'stopped' | 'coverage' | 'missedThresholds' | 'diagnoses'> & {
    allowsEmpty?: boolean;
  } = {},
): Report {
  const sorted = outcomes.toSorted(
    ({ file: a }, { file: b }) => compare(a.file, b.file) || compare(a.project, b.project),
  );
  const tests = sorted.flatMap((outcome) => outcome.tests);
  const files = sorted.map((outcome) => outcome.file);
  const counts = countsOf(tests, files);
  const ok =
    counts.failed === 0 &&
    (counts.tests > 0 || allowsEmpty) &&
    !facts.stopped &&
    !facts.missedThresholds &&
    !facts.diagnoses?.length;
  return {
    version: 1,
    ok,
    counts,
    durationMs: Math.round(durationMs),
    ...facts,
    ...sumSnapshots(files),
    tests,
    files,
    ...(coverage && { coverage }),
  };
}

/** A failure of the run itself, as a failed entry, so that every reporter shows it. */
export function runFailure(name: string, ...failures: Failure[]): FileOutcome {
  const file = RUN_FILE;
  return {
    file: { file, durationMs: 0, passedChecks: 0, warnings: [] },
    tests: [{ file, name, status: 'failed', durationMs: 0, failures, warnings: [] }],
  };
}

export function exitStatusOf({ ok, counts, stopped, missedThresholds, diagnoses }: Report): number {
  return ok ? 0 : counts.failed > 0 || stopped || missedThresholds || diagnoses?.length ? 1 : 2;
}
