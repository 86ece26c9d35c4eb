// Decides what a thrown value or failed check means for the test that it belongs to.
import { CheckError } from '../../src/failure/check-error.js';
import type { Failure } from '../protocol/failure.js';
import type { Attempt } from './attempt.js';
import { withCompared } from './compared.js';
import type { Scope } from './current.js';
import type { UserCode } from './frames.js';
import { toFailure, toTerseFailure, withNote } from './to-failure.js';
import { append, unpatched } from './unpatched.js';

const SKIP_CODE = 77;
const MAX_PER_TRIAL = 100;

/** Unwinds a test whose outcome is already recorded, so catching it changes nothing. */
export class Unwind extends Error {
  override name = 'Unwind';
}

export function skipAttempt(attempt: Attempt, reason: string): never {
  attempt.skipReason ??= reason;
  attempt.stop();
  throw new Unwind(`Skipped: ${reason}`);
}

/** Whether a thrown value is a failed check, or unwinds a test. No dialect has a say in what those mean. */
export function isOurs(thrown: unknown): boolean {
  try {
    return thrown instanceof CheckError || thrown instanceof Unwind;
  } catch {
    // A revoked proxy was thrown.
    return false;
  }
}

export function isFromTestCode({ file }: CheckError, userCode: UserCode): boolean {
  return unpatched(() => {
    const name = file && userCode.nameOf(file);
    return !!name && userCode.isTestCode(name);
  });
}

/** Whether a thrown value is a way of ending a test, and no failure in itself. */
export function endsQuietly({ run, attempt }: Scope, thrown: unknown): boolean {
  try {
    if (thrown instanceof Unwind || attempt.isAbortEcho(thrown)) return true;
    if (!(thrown instanceof CheckError) || thrown.code !== SKIP_CODE || !isFromTestCode(thrown, run.userCode))
      return false;
  } catch {
    // A revoked proxy was thrown.
    return false;
  }
  // Once a test has its result it is too late to skip, and the failed check stands.
  if (attempt.isOver) return false;
  attempt.skipReason ??= thrown.message;
  return true;
}

/** Counts an error for the known issue around it, if it fits. Returns whether it did. */
function excuse({ excused }: Scope, errorOf: () => unknown): boolean {
  if (!excused || (excused.fits && !excused.fits(unpatched(errorOf)))) return false;
  excused.count++;
  return true;
}

/** Gives a failure to the known issue, the trial or else the test that it happened in. */
export function recordFailure(
  scope: Scope,
  siteKey: string,
  build: () => Failure,
  errorOf: () => unknown = build,
): void {
  const { attempt, excused, trial } = scope;
  if (!excused?.isOver && excuse(scope, errorOf)) return;
  if (!trial || trial.isOver) attempt.add('error', siteKey, build);
  else if (trial.failures.length < MAX_PER_TRIAL) append(trial.failures, unpatched(build));
}

/** The failure for what was thrown, as full as this run needs it. */
export function failureOf({ run }: Scope, thrown: unknown): Failure {
  const { isTerse, keepsCompared } = run.options;
  return unpatched(() => {
    const failure = (isTerse ? toTerseFailure : toFailure)(thrown, run.userCode);
    return keepsCompared ? withCompared(failure, thrown) : failure;
  });
}

/** Fails and stops a test for what it threw. `note` says how that came to light. */
export function recordThrown(scope: Scope, thrown: unknown, note?: string): void {
  const { attempt } = scope;
  attempt.stop();
  if (endsQuietly(scope, thrown) || excuse(scope, () => thrown)) return;
  attempt.fail(withNote(failureOf(scope, thrown), note));
  attempt.node.rules.onFailure?.(scope, thrown);
}

/** Fails a test for each of these errors. */
export function recordAll(scope: Scope, errors: readonly unknown[] = []): void {
  for (let index = 0; index < errors.length; index++) recordThrown(scope, errors[index]);
}
