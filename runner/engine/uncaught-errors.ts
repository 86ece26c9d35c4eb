// What reaches the process rather than a step: uncaught errors, calls of exit, and an idle event loop.
import { NativePromise } from '../platform/originals.js';
import { createFailure } from '../protocol/failure.js';
import type { Activity } from './activity.js';
import type { Attempt } from './attempt.js';
import { currentRun, currentScope, type Scope } from './current.js';
import type { FileRun } from './file-run.js';
import { frameText, placeOf } from './frames.js';
import { endsQuietly, failureOf, isOurs, recordThrown, Unwind } from './record.js';
import type { UncaughtVerdict } from './rules.js';
import { failIdleStep } from './step.js';
import { withNote } from './to-failure.js';
import { unpatched } from './unpatched.js';

const REJECTION_NOTE = 'Unhandled rejection: nothing awaited this promise, or caught its error.';
const listenerCount = process.listenerCount.bind(process);
const listen = process.on.bind(process);

/** The test or hook whose step is waiting, or else the test that has just returned. */
function runningAttempt({ waiting, running, attempt }: FileRun): Attempt {
  return waiting[waiting.length - 1]?.attempt ?? running ?? attempt;
}

function verdictOn({ run, attempt: origin }: Scope, error: unknown, promise?: Promise<unknown>): UncaughtVerdict {
  const isRejection = !!promise;
  const isInStep = run.waiting.length > 0;
  const { onUncaught, excusesStrays } = origin.node.rules;
  const isHeard = listenerCount(isRejection ? 'unhandledRejection' : 'uncaughtException') > 1;
  if (excusesStrays === 'always' || (excusesStrays && isHeard)) return 'ignore';
  if (origin.aside !== undefined && run.running?.node.rules.chargesRunningTest) return 'running';
  return onUncaught && !isOurs(error)
    ? onUncaught({ run, error, isRejection, promise, isInStep, origin, isHeard })
    : 'origin';
}

function takeStray(error: unknown, promise?: Promise<unknown>): void {
  const isRejection = !!promise;
  const origin = currentScope();
  const { run } = origin;
  const note = isRejection ? REJECTION_NOTE : undefined;
  const verdict = verdictOn(origin, error, promise);
  if (verdict === 'ignore' || (verdict !== 'origin' && endsQuietly(origin, error))) return;
  if (verdict === 'warn' || verdict === 'file') {
    const { name, kind } = origin.attempt.node;
    const failure = withNote(
      withNote(failureOf(origin, error), kind === 'test' ? `It came from: ${name}` : undefined),
      note,
    );
    run.attempt.fail({ ...failure, severity: verdict === 'warn' ? 'warning' : 'error' });
    return;
  }
  const scope = verdict === 'running' ? { run, attempt: runningAttempt(run) } : origin;
  const { attempt } = scope;
  // It is not the failure that a test which is marked as failing waits for.
  const { expectsFailures } = attempt;
  attempt.expectFailures(false);
  recordThrown(scope, error, note);
  attempt.expectFailures(expectsFailures);
  // The callback that threw was most likely the one that would have ended the step.
  const isLoading = attempt === run.attempt && (run.running || run.overlapping > 0);
  if ((!isRejection || attempt.node.rules.stopsOnRejection) && !isLoading) attempt.step?.finish();
}

function exit(code?: unknown): never {
  const { run, attempt, takeExit } = currentScope();
  const call = `process.exit(${code ?? ''})`;
  if (!takeExit?.(code)) {
    const { exitError } = attempt.node.rules;
    if (exitError) throw exitError(code);
    const frames = run.userCode.callerFrames();
    const detail = 'To test that code exits, use check(exits(fn, code)).';
    const known = {
      ...placeOf(frames),
      detail,
      stack: unpatched(() => frames.map(frameText)),
      code: Number(code ?? 0),
    };
    attempt.fail(createFailure('exit', `${call} was called.`, known));
    attempt.stop();
    attempt.step?.finish();
  }
  throw new Unwind(`${call} was called.`);
}

const onException = (thrown: unknown): void => takeStray(thrown);
const onRejection = (thrown: unknown, promise?: Promise<unknown>): void =>
  // Suites emit this event by hand, without a promise.
  takeStray(thrown, promise ?? NativePromise.resolve());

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
