// Decides what a thrown value means for the test that it belongs to.
import { CheckError } from '../../../src/failure/check-error.js';
import type { Attempt } from './attempt.js';
import type { Scope } from './current.js';
import type { UserCode } from './frames.js';
import { toFailure } from './to-failure.js';

const SKIP_CODE = 77;

/** Unwinds a test whose outcome is already recorded, so catching it changes nothing. */
export class Unwind extends Error {
  override name = 'Unwind';
}

export function skipAttempt(attempt: Attempt, reason: string): never {
  attempt.skipReason ??= reason;
  attempt.isStopped = true;
  throw new Unwind(`Skipped: ${reason}`);
}

export function isFromTestCode({ file }: CheckError, userCode: UserCode): boolean {
  const name = file && userCode.nameOf(file);
  return !!name && userCode.isTestCode(name);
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

export function recordThrown(scope: Scope, thrown: unknown): void {
  const { run, attempt, excused } = scope;
  attempt.isStopped = true;
  if (endsQuietly(scope, thrown)) return;
  if (excused) excused.count++;
  else attempt.fail(toFailure(thrown, run.userCode));
}
