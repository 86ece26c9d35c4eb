// Decides an entry's status. A pass has to be proven: a test that never reported its end has failed.
import type { TestResult } from '../../protocol/events.js';
import { countOf, createFailure, type Failure } from '../../protocol/failure.js';
import { plural } from '../../protocol/plural.js';
import type { Entry } from './tally-entries.js';

/** A timeout or a crash has no stack, so it is shown where its test is defined. */
function placed(failure: Failure, { file, line, column }: TestResult): Failure {
  return failure.file === null ? { ...failure, file, line: line ?? null, column: column ?? null } : failure;
}

/** The entry's result as it stands. The entry is left as it is, since a late failure may yet come. */
export function verdictOf({ result, isAside, isEnded }: Entry, failsOnWarning: boolean): TestResult {
  const { warnings, skipReason, earlierFailures } = result;
  const isSkipped = skipReason !== undefined;
  // A skip proves nothing, so it cannot make up for a failed attempt.
  const failures = [...((isSkipped && earlierFailures) || []), ...result.failures];
  if (!isAside && !isEnded) failures.push(createFailure('not-run', 'Not run: the process that was to run it ended.'));
  if (failsOnWarning && warnings.length > 0)
    failures.push(createFailure('policy', `${plural(countOf(warnings), 'warning')}, and --fail-on-warn is set.`));

  const verdict = { ...result, warnings: [...warnings], failures: failures.map((failure) => placed(failure, result)) };
  if (isSkipped) delete verdict.earlierFailures;
  if (failures.length > 0) return { ...verdict, status: 'failed', timing: undefined, skipReason: undefined };
  if (isSkipped) return { ...verdict, status: 'skipped' };
  return earlierFailures ? { ...verdict, flaky: true } : verdict;
}
