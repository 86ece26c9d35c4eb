// Runs one test: an attempt, and more of them if it is retried or repeated.

import { createFailure } from '../protocol/failure.js';
import { plural } from '../protocol/plural.js';
import { Attempt, type TestNode } from './attempt.js';
import type { Scope } from './current.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';
import { recordAll, recordThrown } from './record.js';
import type { NextAttempt } from './rule-functions.js';
import { type FinishSubtests, stepsOf } from './run-attempt.js';
import { abortSignal } from './step.js';
import { unpatched } from './unpatched.js';
import { mayWaitForTimers, waitForTimers } from './wait-for-timers.js';

function failForSubtests(attempt: Attempt): void {
  const failed = unpatched(() =>
    attempt.node.children.filter((child) => child.find((node) => node.attempt?.hasFailed)),
  );
  if (failed.length > 0) attempt.fail(createFailure('subtests', `${plural(failed.length, 'subtest')} failed.`));
}

/** Under `--strict`, fails a test that would pass without having checked anything. */
function requireCheck({ run, attempt }: Scope, passedBefore: number): void {
  const { node, hasFailed, hasKnownIssue, skipReason } = attempt;
  const isExempt = hasFailed || hasKnownIssue || skipReason !== undefined || node.kind !== 'test';
  const hasChecked = attempt.overlaps
    ? attempt.hasPassedCheck || attempt.passed > 0
    : run.journal.totalPassed > passedBefore;
  if (!isExempt && !hasChecked && node.children.length === 0)
    attempt.fail(createFailure('policy', 'The test made no check or expect, and --strict is set.'));
}

function retriesLeft({ run, attempt: { node } }: Scope): number {
  // A subtest is tried again along with its parent.
  return node.isInTest ? 0 : (node.inherited('retries') ?? run.options.retries ?? 0) - node.retry;
}

async function askRules(scope: Scope): Promise<NextAttempt> {
  try {
    return (await scope.attempt.node.rules.afterAttempt?.(scope, retriesLeft(scope))) ?? 'end';
  } catch (thrown) {
    recordThrown(scope, thrown);
    return 'end';
  }
}

/** The repeater has the last word, but for the repeats that the test itself asks for. */
function decideNext(scope: Scope, asked: NextAttempt | undefined): NextAttempt {
  const goesOn = asked === 'repeat' ? undefined : scope.run.repeater?.goesOn(scope.attempt);
  if (goesOn !== undefined) return goesOn ? 'retry' : 'end';
  return asked ?? (scope.attempt.hasFailed && retriesLeft(scope) > 0 ? 'retry' : 'end');
}

function supersede({ attempt, children }: TestNode): void {
  if (attempt) attempt.isSuperseded = true;
  for (let index = 0; index < children.length; index++) supersede(children[index] as TestNode);
}

/** Sets an attempt aside, with the subtests and hooks that it defined. */
function prepareNext({ run, attempt }: Scope, next: NextAttempt): void {
  const { node } = attempt;
  run.journal.passed += attempt.passed;
  attempt.send({ type: next === 'repeat' ? 'repeat' : 'retry', id: attempt.id });
  supersede(node);
  node.retry = next === 'repeat' ? 0 : node.retry + 1;
  node.children.length = 0;
  node.hooks = undefined;
  node.blocker = undefined;
}

/** Returns whether the test has its result. If not, its retry was put off, and this must be called again. */
export async function runTest(run: FileRun, node: TestNode, finishSubtests: FinishSubtests): Promise<boolean> {
  const outer = run.running;
  const overlaps = !!run.overlap?.mayOverlap(node);
  run.hasRunTest = true;
  // A test may have removed our listeners. Where a rejection ends a test, suites do so in a hook on purpose.
  if (!node.rules.stopsOnRejection) host.listenForUncaught();
  if (!node.attempt) run.repeater?.begin?.(node);
  for (let hasRepeatFailed = false; ; ) {
    const start = host.clock.now();
    const timersBefore = run.activity.timersSet;
    const passedBefore = run.journal.totalPassed;
    const attempt: Attempt = new Attempt(run.journal, node);
    const scope = { run, attempt };
    attempt.overlaps = overlaps;
    attempt.hasFailed = hasRepeatFailed;
    const timers = mayWaitForTimers(scope) ? run.activity.countTimers() : undefined;
    node.attempt = attempt;
    if (overlaps) run.overlapping++;
    else run.running = attempt;
    for (const work of stepsOf(scope, finishSubtests)) if (work) await work;
    abortSignal(scope);
    recordAll(scope, run.mocks?.endAttempt(attempt));
    if (overlaps) run.overlapping--;
    if (run.overlapping === 0) recordAll(scope, run.mocks?.endTest());
    const ms = host.clock.now() - start;
    // Node reports unhandled rejections only between turns, and the next test might end the process first.
    await host.clock.nextTurn();
    if (timers !== undefined && run.activity.timersSet > timersBefore && run.activity.countTimers() > timers)
      await waitForTimers(scope, timers);
    attempt.expectFailures(false);
    if (node.children.length > 0) failForSubtests(attempt);
    if (run.options.isStrict) requireCheck(scope, passedBefore);
    const asked = node.rules.afterAttempt && (await askRules(scope));
    if (!overlaps) run.running = outer?.isOver ? undefined : outer;
    const next = decideNext(scope, asked);
    if (next === 'end') {
      attempt.end(ms);
      if (attempt.hasFailed) run.failedTests++;
      return true;
    }
    prepareNext(scope, next);
    if (next === 'retry-later') return false;
    hasRepeatFailed = next === 'repeat' && attempt.hasFailed;
  }
}
