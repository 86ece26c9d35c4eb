// Runs one test: its hooks, its function and its cleanups, again if it may be retried.

import { nextTurn, now } from '../platform/originals.js';
import { createFailure } from '../protocol/failure.js';
import { plural } from '../protocol/plural.js';
import { countTimers } from './activity.js';
import { type Action, Attempt, type Hook, type TestNode } from './attempt.js';
import { type Scope, within } from './current.js';
import type { FileRun } from './file-run.js';
import { hooksAround } from './hooks.js';
import { recordAll, recordThrown } from './record.js';
import { abortSignal, runStep } from './step.js';
import { listenForStrays } from './uncaught-errors.js';
import { takeLast, unpatched } from './unpatched.js';
import { linger, mayLinger } from './wait-for-timers.js';

type FinishSubtests = (run: FileRun, test: TestNode) => Promise<void>;

function callAround(scope: Scope, moment: 'begin' | 'end'): void {
  const action = scope.run.aroundTest?.[moment];
  try {
    if (action) within(scope, () => action(scope));
  } catch (thrown) {
    recordThrown(scope, thrown);
  }
}

function* stepsOf(scope: Scope, finishSubtests: FinishSubtests): Generator<Promise<void> | undefined> {
  const { run, attempt } = scope;
  const { node } = attempt;
  const runHook = ({ label, timeout, action }: Hook): Promise<void> | undefined =>
    runStep(scope, label, timeout ?? run.timeoutOf(node), action);
  const fixtures = node.supplyFor?.(attempt);
  callAround(scope, 'begin');
  const before = hooksAround(run, node, 'beforeEach');
  for (let index = 0; index < before.length; index++) {
    if (fixtures) yield* fixtures.forHook(before[index] as Hook);
    if (!attempt.isStopped) yield runHook(before[index] as Hook);
  }
  if (fixtures) yield* fixtures.forBody();
  node.isOpen = true;
  if (!attempt.isStopped) yield runStep(scope, undefined, run.timeoutOf(node), node.body as Action);
  node.isOpen = false;
  if (node.children.length > 0) yield finishSubtests(run, node);
  const after = hooksAround(run, node, 'afterEach');
  for (let index = 0; index < after.length; index++) yield runHook(after[index] as Hook);
  for (let hook = takeLast(attempt.cleanups); hook; hook = takeLast(attempt.cleanups)) yield runHook(hook);
  attempt.isCleanedUp = true;
  callAround(scope, 'end');
}

function chargeForSubtests(attempt: Attempt): void {
  const failed = unpatched(() =>
    attempt.node.children.filter((child) => child.find((node) => node.attempt?.hasFailed)),
  );
  if (failed.length > 0) attempt.fail(createFailure('subtests', `${plural(failed.length, 'subtest')} failed.`));
}

/** Under `--strict`, fails a test that would pass without having checked anything. */
function requireCheck({ run, attempt }: Scope, passedBefore: number): void {
  const { node, hasFailed, hasKnownIssue, skipReason } = attempt;
  if (hasFailed || hasKnownIssue || skipReason !== undefined || node.kind !== 'test' || node.children.length > 0)
    return;
  const hasChecked = attempt.overlaps
    ? attempt.hasPassedCheck || attempt.passed > 0
    : run.journal.totalPassed > passedBefore;
  if (!hasChecked) attempt.fail(createFailure('policy', 'The test made no check or expect, and --strict is set.'));
}

function supersede({ attempt, children }: TestNode): void {
  if (attempt) attempt.isSuperseded = true;
  for (let index = 0; index < children.length; index++) supersede(children[index] as TestNode);
}

export async function runTest(run: FileRun, node: TestNode, finishSubtests: FinishSubtests): Promise<void> {
  const outer = run.running;
  const overlaps = !!run.overlap?.mayOverlap(node);
  run.hasRunTest = true;
  // Suites of the other styles take the listeners off in a hook, for all the tests of a group.
  if (!node.dialect.stopsOnRejection) listenForStrays();
  run.repeater?.begin?.(node);
  for (; ; node.retry++) {
    const start = now();
    const timersBefore = run.activity.timersSet;
    const passedBefore = run.journal.totalPassed;
    const attempt = new Attempt(run.journal, node);
    const scope = { run, attempt };
    attempt.overlaps = overlaps;
    const timers = mayLinger(scope) ? countTimers() : undefined;
    node.attempt = attempt;
    if (overlaps) run.overlapping++;
    else run.running = attempt;
    for (const work of stepsOf(scope, finishSubtests)) if (work) await work;
    abortSignal(scope);
    recordAll(scope, run.mocks?.endAttempt(attempt));
    if (overlaps) run.overlapping--;
    if (run.overlapping === 0) recordAll(scope, run.mocks?.endTest());
    const ms = now() - start;
    // Node reports unhandled rejections only between turns, and the next test might end the process first.
    await nextTurn();
    if (timers !== undefined && run.activity.timersSet > timersBefore && countTimers() > timers)
      await linger(scope, timers);
    if (node.children.length > 0) chargeForSubtests(attempt);
    if (run.options.isStrict) requireCheck(scope, passedBefore);
    // A subtest is tried again along with its parent.
    const mayRetry = !node.isInTest && node.retry < (node.inherited('retries') ?? run.options.retries ?? 0);
    if (!overlaps) run.running = outer?.isOver ? undefined : outer;
    if (!(run.repeater?.goesOn(attempt) ?? (mayRetry && attempt.hasFailed))) {
      attempt.end(ms);
      if (attempt.hasFailed) run.failedTests++;
      return;
    }
    run.journal.passed += attempt.passed;
    attempt.send({ type: 'retry', id: attempt.id });
    supersede(node);
    node.children.length = 0;
    node.hooks = undefined;
    node.blocker = undefined;
  }
}
