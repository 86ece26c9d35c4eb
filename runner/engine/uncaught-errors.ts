// What reaches the process rather than a step: uncaught errors, calls of exit, and an idle event loop.
import { createFailure } from '../protocol/failure.js';
import type { Activity } from './activity.js';
import { currentRun, currentScope, nearestAttempt } from './current.js';
import { frameText, placeOf } from './frames.js';
import { recordThrown, Unwind } from './record.js';
import { failIdleStep } from './step.js';
import { unpatched } from './unpatched.js';

const REJECTION_NOTE = 'Unhandled rejection: nothing awaited this promise, or caught its error.';
const listenerCount = process.listenerCount.bind(process);
const listen = process.on.bind(process);

function takeStray(thrown: unknown, isRejection: boolean): void {
  let scope = currentScope();
  const { run } = scope;
  const { excusesStrays } = scope.attempt.node.dialect;
  const isHeard = listenerCount(isRejection ? 'unhandledRejection' : 'uncaughtException') > 1;
  if (excusesStrays === 'always' || (excusesStrays && isHeard)) return;
  if (scope.attempt.aside !== undefined && run.running?.node.dialect.chargesRunningTest) {
    scope = { run, attempt: nearestAttempt() };
  }
  recordThrown(scope, thrown, isRejection ? REJECTION_NOTE : undefined);
  // The callback that threw was most likely the one that would have ended the step.
  const isLoading = scope.attempt === run.attempt && (run.running || run.overlapping > 0);
  if ((!isRejection || scope.attempt.node.dialect.stopsOnRejection) && !isLoading) scope.attempt.step?.finish();
}

function exit(code?: unknown): never {
  const { run, attempt, takeExit } = currentScope();
  const call = `process.exit(${code ?? ''})`;
  if (!takeExit?.(code)) {
    const frames = run.userCode.callerFrames();
    const detail = 'To test that code exits, use check(exits(fn, code)).';
    const known = {
      ...placeOf(frames),
      detail,
      stack: unpatched(() => frames.map(frameText)),
      code: Number(code ?? 0),
    };
    attempt.fail(createFailure('exit', `${call} was called.`, known));
    attempt.isStopped = true;
    attempt.step?.finish();
  }
  throw new Unwind(`${call} was called.`);
}

const onException = (thrown: unknown): void => takeStray(thrown, false);
const onRejection = (thrown: unknown): void => takeStray(thrown, true);

/** Listens for stray errors, again if a test has taken the listeners off to try its own. */
export function listenForStrays(): void {
  if (listenerCount('uncaughtException', onException) === 0) listen('uncaughtException', onException);
  if (listenerCount('unhandledRejection', onRejection) === 0) listen('unhandledRejection', onRejection);
}

export function catchStrays(activity: Activity): void {
  listenForStrays();
  activity.watch(() => failIdleStep(currentRun()));
  process.exit = exit;
  // The flag that tells a CheckError that uncaught errors are already being watched.
  Reflect.set(process, Symbol.for('everycheck.monitor'), true);
}
