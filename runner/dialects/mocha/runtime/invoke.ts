// Calls the function of a test or hook, as Runnable.prototype.run in Mocha's lib/runnable.js does.
import { isThenable } from '../../../../src/failure/condition.js';
import { type Attempt, failureOf, follow, recordThrown, type Scope } from '../../../engine/index.js';
import { NativePromise, now } from '../../../platform/originals.js';
import { forbidden, type MochaRun } from './mocha-run.js';
import { type Body, type Context, Pending, type Runnable } from './runnable.js';

const { ceil } = Math;

const OVERSPECIFIED = 'The function takes a done callback and also returns a promise. Use one or the other.';

const timeIn = ({ run }: MochaRun): number => now() - run.offTheClockMs;

/** Setting a timeout again starts its timer anew, and yet Mocha holds the whole duration against it in the end. */
function overrun(mocha: MochaRun, runnable: Runnable): Error | undefined {
  const [limit, ms] = [runnable.timeout() as number, timeIn(mocha) - runnable.startedAt];
  const isLate = limit > 0 && ms > limit && !mocha.run.options.isDebugging;
  return isLate ? new Error(`Timed out after ${limit} ms: it took ${ceil(ms)} ms.`) : undefined;
}

/** Waits for `start` to call its argument. An uncaught exception or `this.skip()` ends the wait too. */
function untilDone(
  mocha: MochaRun,
  runnable: Runnable,
  scope: Scope,
  start: (done: (error?: unknown) => void) => void,
): Promise<void> {
  const { attempt } = scope;
  const { step } = attempt;
  return new NativePromise((resolve, reject) => {
    let outcome: 'waiting' | 'ended' | 'failed' = 'waiting';
    const done = (given?: unknown): void => {
      const before = outcome;
      const error = given || (before === 'waiting' && runnable.hasNewTimeout ? overrun(mocha, runnable) : undefined);
      if (before === 'waiting') outcome = error && !runnable.pending ? 'failed' : 'ended';
      if (mocha.interrupt === done) mocha.interrupt = undefined;
      if (before === 'ended' && !runnable.pending) {
        outcome = 'failed';
        // No retry forgives this.
        runnable.state = 'failed';
        recordThrown(scope, new Error('done() was called more than once', { cause: error }));
      } else if (before !== 'waiting' || step?.isFinished) outcome = 'failed';
      else if (outcome === 'failed') reject(error);
      else resolve();
    };
    mocha.interrupt = done;
    runnable.attach(attempt, () => done());
    try {
      start(done);
    } catch (thrown) {
      if (outcome === 'waiting') done(thrown || new Error(`It threw ${thrown}.`));
      // Mocha drops what a function throws after it has called done().
      else if (!(thrown instanceof Pending)) attempt.fail({ ...failureOf(scope, thrown), severity: 'warning' });
    }
  });
}

function callWithDone(mocha: MochaRun, runnable: Runnable, scope: Scope, fn: Body): Promise<void> {
  return untilDone(mocha, runnable, scope, (done) => {
    let result: unknown;
    // A function that calls done() at once has not returned its promise yet, and Mocha lets that pass.
    result = fn.call(runnable.ctx as Context, (error) =>
      done(error || (isThenable(result) && new Error(OVERSPECIFIED))),
    );
  });
}

/** The action of a test or hook. It throws, or gives a promise that rejects, if that fails. */
export function invoke(mocha: MochaRun, runnable: Runnable, attempt: Attempt, isAsyncOnly = false): unknown {
  const scope = { run: mocha.run, attempt };
  const { fn, ctx } = runnable;
  if (runnable.isPending()) return undefined;
  if (typeof fn?.call !== 'function') throw new TypeError(`${runnable.title} must be given a function.`);
  ctx?.runnable(runnable);
  runnable.attach(attempt);
  if (attempt.step?.timeout !== runnable.timeout()) runnable.resetTimeout();
  runnable.startedAt = timeIn(mocha);
  runnable.hasNewTimeout = false;
  if (fn.length > 0) return callWithDone(mocha, runnable, scope, fn);
  let result: unknown;
  try {
    result = fn.call(ctx as Context);
  } catch (thrown) {
    if (runnable.pending) return undefined;
    throw thrown;
  }
  if (isThenable(result)) {
    const falsy = (reason: unknown): Error => new Error(`Its promise was rejected with ${reason}.`);
    return untilDone(mocha, runnable, scope, (done) =>
      follow(
        result,
        () => done(),
        (reason) => done(reason || falsy(reason)),
      ),
    );
  }
  if (isAsyncOnly) throw forbidden('It takes no callback and returns no promise', 'async-only');
  const late = runnable.hasNewTimeout && overrun(mocha, runnable);
  if (late) throw late;
  return undefined;
}
