// Decides an entry's status. A pass has to be proven: a test that never reported its end has failed.
import type { FileResult, TestResult } from '../../protocol/events.js';
import { countOf, createFailure, type Failure } from '../../protocol/failure.js';
import { FILE_ID } from '../../protocol/messages.js';
import { plural } from '../../protocol/plural.js';
import type { Entry } from './tally-entries.js';

export interface FileOutcome {
  file: FileResult;
  tests: TestResult[];
}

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

/** Most tests are this, and their result needs no copy once nothing more can happen to it. */
function isPlainPass({ isEnded, result: { failures, warnings, skipReason, earlierFailures } }: Entry): boolean {
  return isEnded && failures.length + warnings.length === 0 && skipReason === undefined && !earlierFailures;
}

/** The outcome of one file's entries. A hook or group that did not fail leaves its warnings and output to the file. */
export function outcomeOf(
  origin: Pick<FileResult, 'file' | 'project'>,
  entries: Entry[],
  failsOnWarning: boolean,
): FileOutcome {
  const file: FileResult = { ...origin, durationMs: 0, passedChecks: 0, warnings: [] };
  const tests: TestResult[] = [];
  for (const entry of entries) {
    const result = isPlainPass(entry) ? entry.result : verdictOf(entry, failsOnWarning);
    file.passedChecks += entry.passedChecks;
    if (entry.id !== FILE_ID) file.durationMs += result.durationMs;
    if (result.id !== undefined || result.status === 'failed') tests.push(result);
    else {
      for (const warning of result.warnings) file.warnings.push(warning);
      if (result.output) file.output = (file.output ?? '') + result.output;
    }
  }
  return { file, tests };
}
