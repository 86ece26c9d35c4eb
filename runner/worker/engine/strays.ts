// What reaches the process rather than a step: uncaught errors, calls of exit, and an idle event loop.
import { createFailure } from '../../protocol/failure.js';
import type { Activity } from './activity.js';
import { currentRun, currentScope, nearestAttempt } from './current.js';
import { frameText, placeOf } from './frames.js';
import { recordThrown, Unwind } from './record.js';
import { failIdleStep } from './step.js';

function takeStray(thrown: unknown, endsStep: boolean): void {
  let scope = currentScope();
  const { run } = scope;
  if (scope.attempt.aside !== undefined && run.running?.node.dialect.chargesRunningTest) {
    scope = { run, attempt: nearestAttempt() };
  }
  recordThrown(scope, thrown);
  // The callback that threw was most likely the one that would have ended the step.
  const isLoading = scope.attempt === run.attempt && run.running;
  if ((endsStep || scope.attempt.node.dialect.stopsOnRejection) && !isLoading) scope.attempt.step?.finish();
}

function exit(code?: unknown): never {
  const { run, attempt, takeExit } = currentScope();
  const call = `process.exit(${code ?? ''})`;
  if (!takeExit?.(code)) {
    const frames = run.userCode.callerFrames();
    const detail = 'To test that code exits, use check(exits(fn, code)).';
    const known = { ...placeOf(frames), detail, stack: frames.map(frameText), code: Number(code ?? 0) };
    attempt.fail(createFailure('exit', `${call} was called.`, known));
    attempt.isStopped = true;
    attempt.step?.finish();
  }
  throw new Unwind(`${call} was called.`);
}

const onException = (thrown: unknown): void => takeStray(thrown, true);
const onRejection = (thrown: unknown): void => takeStray(thrown, false);

/** Listens for stray errors, again if a test has taken the listeners off to try its own. */
export function listenForStrays(): void {
  if (!process.listeners('uncaughtException').includes(onException)) process.on('uncaughtException', onException);
  if (!process.listeners('unhandledRejection').includes(onRejection)) process.on('unhandledRejection', onRejection);
}

export function catchStrays(activity: Activity): void {
  listenForStrays();
  activity.watch(() => failIdleStep(currentRun()));
  process.exit = exit;
  // The flag that tells a CheckError that uncaught errors are already being watched.
  Reflect.set(process, Symbol.for('everycheck.monitor'), true);
}
