// Verdicts on tests that both pass and fail: under `--repeat`, and under `--fail-on-flaky`.

import type { TestResult } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { FileOutcome } from './tally.js';

function failAsFlaky(test: TestResult, message: string): TestResult {
  const { file, line = null, column = null } = test;
  const failures = [...test.failures, createFailure('policy', message, { file, line, column })];
  return { ...test, status: 'failed', flaky: true, failures };
}

/** One result for a test that was run several times. A hook has a result only in the runs in which it failed. */
function joinResults(results: TestResult[], runs: number): TestResult {
  const [failed, ...failedAgain] = results.filter(({ status }) => status === 'failed');
  if (!failed)
    return (
      results.find(({ flaky }) => flaky) ??
      results.find(({ status }) => status === 'passed') ??
      (results[0] as TestResult)
    );
  const hasPassed = failed.id === undefined ? results.length < runs : results.some(({ status }) => status === 'passed');
  if (!hasPassed) return failed;
  const earlierFailures = [...(failed.earlierFailures ?? []), ...failedAgain.flatMap(({ failures }) => failures)];
  const message = `It is flaky: it failed in ${failedAgain.length + 1} of ${runs} runs.`;
  return failAsFlaky({ ...failed, ...(earlierFailures.length > 0 && { earlierFailures }) }, message);
}

/** Joins the outcomes of several runs of the same files, each of which has one for every file. */
export function joinRepeats(runs: FileOutcome[][]): FileOutcome[] {
  if (runs.length === 1) return runs[0] as FileOutcome[];
  return [...groupBy(runs.flat(), ({ file }) => file.file).values()].map((outcomes) => {
    const byTest = groupBy(
      outcomes.flatMap(({ tests }) => tests),
      ({ id, name }) => id ?? name,
    );
    const durationMs = outcomes.reduce((sum, { file }) => sum + file.durationMs, 0);
    const { file } = outcomes[0] as FileOutcome;
    return {
      file: { ...file, durationMs },
      tests: [...byTest.values()].map((results) => joinResults(results, runs.length)),
    };
  });
}

/** Fails the tests that passed only on a retry. */
export function failFlaky({ file, tests }: FileOutcome): FileOutcome {
  const judge = (test: TestResult): TestResult =>
    test.flaky && test.status === 'passed'
      ? failAsFlaky(
          { ...test, failures: test.earlierFailures ?? [], earlierFailures: undefined },
          'It is flaky: it passed only on a retry, and --fail-on-flaky is set.',
        )
      : test;
  return { file, tests: tests.map(judge) };
}
