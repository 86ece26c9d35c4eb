// What reaches the process rather than a step: uncaught errors and calls of exit.
import { createFailure } from '../protocol/failure.js';
import type { Attempt } from './attempt.js';
import { currentScope, type Scope } from './current.js';
import type { FileRun } from './file-run.js';
import { frameText, placeOf } from './frames.js';
import { endsQuietly, failureOf, isOurs, recordThrown, Unwind } from './record.js';
import type { Uncaught, UncaughtVerdict } from './rule-functions.js';
import { withNote } from './to-failure.js';
import { unpatched } from './unpatched.js';

const REJECTION_NOTE = 'Unhandled rejection: nothing awaited this promise, or caught its error.';

/** What the host knows of an uncaught error. */
type Seen = Pick<Uncaught, 'error' | 'isRejection' | 'promise' | 'isHeard'>;

/** The test or hook whose step is waiting, or else the test that has just returned. */
function runningAttempt({ waiting, running, attempt }: FileRun): Attempt {
  return waiting[waiting.length - 1]?.attempt ?? running ?? attempt;
}

function verdictOn({ run, attempt: origin }: Scope, seen: Seen): UncaughtVerdict {
  const { onUncaught } = origin.node.rules;
  if (!onUncaught || isOurs(seen.error)) return 'origin';
  return onUncaught({ ...seen, run, origin, isInStep: run.waiting.length > 0 });
}

/** Is called by the host, in the context of the code that failed. */
export function takeUncaught(seen: Seen): void {
  const { error, isRejection } = seen;
  const origin = currentScope();
  const { run } = origin;
  const note = isRejection ? REJECTION_NOTE : undefined;
  const verdict = verdictOn(origin, seen);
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

/** Takes the place of `process.exit`. */
export function takeExit(code?: unknown): never {
  const { run, attempt, takeExit: expectExit } = currentScope();
  const call = `process.exit(${code ?? ''})`;
  if (!expectExit?.(code)) {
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
