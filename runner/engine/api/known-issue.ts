import { isThenable } from '../../../src/failure/condition.js';
import { show } from '../../../src/failure/show.js';
import { type ErrorMatch, mismatchOf, validateMatch } from '../../../src/predicates/error-match.js';
import { createFailure } from '../../protocol/failure.js';
import { currentScope, within } from '../current.js';
import { placeOf } from '../frames.js';
import { endsQuietly } from '../record.js';
import { follow } from './callback.js';

export function knownIssue(reason: string, fn: () => PromiseLike<unknown>, match?: ErrorMatch): Promise<void>;
export function knownIssue(reason: string, fn: () => unknown, match?: ErrorMatch): void;
export function knownIssue(reason: string, fn: () => unknown, match?: ErrorMatch): Promise<void> | undefined {
  // Calling a non-function would throw, and be excused.
  if (typeof fn !== 'function') throw new TypeError(`knownIssue: expected a reason and a function, not ${show(fn)}`);
  validateMatch('knownIssue', match);
  const outer = currentScope();
  const { run, attempt } = outer;
  const isExpected = (error: unknown): boolean => mismatchOf(error, match) === undefined;
  // What does not fit may still be the issue of a `knownIssue` around this one.
  const fits = (error: unknown): boolean => {
    if (isExpected(error)) return true;
    if (!outer.excused || outer.excused.fits?.(error) === false) return false;
    outer.excused.count++;
    return true;
  };
  const excused = { count: 0, isOver: false, fits: match === undefined ? undefined : fits };
  attempt.hasKnownIssue = true;
  const place = placeOf(run.userCode.callerFrames());

  const finish = (): void => {
    excused.isOver = true;
    if (excused.count > 0) attempt.send({ type: 'known-issue', id: attempt.id, reason: String(reason) });
    else if (outer.excused && !outer.excused.fits) outer.excused.count++;
    else {
      const message = `The known issue did not occur: ${reason}`;
      attempt.fail(createFailure('policy', message, { ...place, detail: 'If it is mended, remove knownIssue.' }));
    }
  };
  const excuse = (thrown: unknown): void => {
    excused.isOver = true;
    if (endsQuietly(outer, thrown) || !isExpected(thrown)) throw thrown;
    excused.count++;
    finish();
  };

  let result: unknown;
  try {
    result = within({ ...outer, excused }, () => fn());
  } catch (thrown) {
    return void excuse(thrown);
  }
  return isThenable(result) ? follow(result, finish, excuse) : void finish();
}
