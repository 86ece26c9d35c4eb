import { isThenable } from '../../../src/failure/condition.js';
import { show } from '../../../src/failure/show.js';
import { createFailure } from '../../protocol/failure.js';
import { currentScope, within } from '../current.js';
import { placeOf } from '../frames.js';
import { endsQuietly } from '../record.js';
import { follow } from './callback.js';

export function knownIssue(reason: string, fn: () => PromiseLike<unknown>): Promise<void>;
export function knownIssue(reason: string, fn: () => unknown): void;
export function knownIssue(reason: string, fn: () => unknown): Promise<void> | undefined {
  // Calling a non-function would throw, and be excused.
  if (typeof fn !== 'function') throw new TypeError(`knownIssue: expected a reason and a function, not ${show(fn)}`);
  const outer = currentScope();
  const { run, attempt } = outer;
  const excused = { count: 0, isOver: false };
  attempt.hasKnownIssue = true;
  const place = placeOf(run.userCode.callerFrames());

  const judge = (): void => {
    excused.isOver = true;
    if (excused.count > 0) attempt.send({ type: 'known-issue', id: attempt.id, reason: String(reason) });
    else if (outer.excused) outer.excused.count++;
    else {
      const message = `The known issue did not occur: ${reason}`;
      attempt.fail(createFailure('policy', message, { ...place, detail: 'If it is mended, remove knownIssue.' }));
    }
  };
  const excuse = (thrown: unknown): void => {
    excused.isOver = true;
    if (endsQuietly(outer, thrown)) throw thrown;
    excused.count++;
    judge();
  };

  let result: unknown;
  try {
    result = within({ ...outer, excused }, () => fn());
  } catch (thrown) {
    return void excuse(thrown);
  }
  return isThenable(result) ? follow(result, judge, excuse) : void judge();
}
