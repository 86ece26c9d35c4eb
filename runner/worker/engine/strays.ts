// What reaches the process rather than a step: uncaught errors, calls of exit, and an idle event loop.
import { createFailure } from '../../protocol/failure.js';
import { watchActivity } from './activity.js';
import { session } from './file-run.js';
import { callerFrames, frameText, placeOf } from './frames.js';
import { recordThrown, Unwind } from './record.js';
import { currentScope, nearestTestEntry } from './scope.js';
import { failIdleStep } from './step.js';

function takeStray(thrown: unknown, endsStep: boolean): void {
  let scope = currentScope();
  if (scope.entry.aside !== undefined && session.running?.node.dialect.chargesRunningTest) {
    scope = { entry: nearestTestEntry() };
  }
  recordThrown(scope, thrown);
  // The callback that threw was most likely the one that would have ended the step.
  const isLoading = scope.entry === session.root.entry && session.running;
  if ((endsStep || scope.entry.node.dialect.stopsOnRejection) && !isLoading) scope.entry.step?.finish();
}

function exit(code?: unknown): never {
  const { entry, takeExit } = currentScope();
  const call = `process.exit(${code ?? ''})`;
  if (!takeExit?.(code)) {
    const frames = callerFrames();
    const detail = 'To test that code exits, use check(exits(fn, code)).';
    const known = { ...placeOf(frames), detail, stack: frames.map(frameText), code: Number(code ?? 0) };
    entry.fail(createFailure('exit', `${call} was called.`, known));
    entry.isStopped = true;
    entry.step?.finish();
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

export function catchStrays(): void {
  listenForStrays();
  watchActivity(failIdleStep);
  process.exit = exit;
  // The flag that tells a CheckError that uncaught errors are already being watched.
  Reflect.set(process, Symbol.for('everycheck.monitor'), true);
}
