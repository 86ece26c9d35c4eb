// Runs one test: its hooks, its function and its cleanups, again if it may be retried.

import { nextTurn, now } from '../../platform/originals.js';
import { createFailure } from '../../protocol/failure.js';
import { plural } from '../../protocol/plural.js';
import { countTimers } from './activity.js';
import { type Action, Attempt, type Hook, type TestNode } from './attempt.js';
import type { Scope } from './current.js';
import type { FileRun } from './file-run.js';
import { hooksAround } from './hooks.js';
import { linger } from './linger.js';
import { abortSignal, runStep } from './step.js';
import { listenForStrays } from './strays.js';

type FinishSubtests = (run: FileRun, test: TestNode) => Promise<void>;

function* stepsOf(scope: Scope, finishSubtests: FinishSubtests): Generator<Promise<void> | undefined> {
  const { run, attempt } = scope;
  const { node } = attempt;
  const runHook = ({ label, timeout, action }: Hook): Promise<void> | undefined =>
    runStep(scope, label, timeout ?? run.timeoutOf(node), action);
  for (const hook of hooksAround(run, node, 'beforeEach')) if (!attempt.isStopped) yield runHook(hook);
  node.isOpen = true;
  if (!attempt.isStopped) yield runStep(scope, undefined, run.timeoutOf(node), node.body as Action);
  node.isOpen = false;
  if (node.children.length > 0) yield finishSubtests(run, node);
  for (const hook of hooksAround(run, node, 'afterEach')) yield runHook(hook);
  for (let hook = attempt.cleanups?.pop(); hook; hook = attempt.cleanups?.pop()) yield runHook(hook);
}

function chargeForSubtests(attempt: Attempt): void {
  const failed = attempt.node.children.filter((child) => child.flatten().some((node) => node.attempt?.hasFailed));
  if (failed.length > 0) attempt.fail(createFailure('subtests', `${plural(failed.length, 'subtest')} failed.`));
}

export async function runTest(run: FileRun, node: TestNode, finishSubtests: FinishSubtests): Promise<void> {
  const outer = run.running;
  run.hasRunTest = true;
  // Suites of the other styles take the listeners off in a hook, for all the tests of a group.
  if (!node.dialect.stopsOnRejection) listenForStrays();
  for (; ; node.retry++) {
    const start = now();
    const timersBefore = run.activity.timersSet;
    const timers = node.dialect.lingers ? countTimers() : 0;
    const attempt = new Attempt(run.journal, node);
    const scope = { run, attempt };
    node.attempt = attempt;
    run.running = attempt;
    for (const work of stepsOf(scope, finishSubtests)) if (work) await work;
    abortSignal(scope);
    attempt.restoreMocks?.();
    run.mocks.endTest();
    const ms = now() - start;
    // Node reports unhandled rejections only between turns, and the next test might end the process first.
    await nextTurn();
    if (node.dialect.lingers && run.activity.timersSet > timersBefore && countTimers() > timers)
      await linger(scope, timers);
    if (node.children.length > 0) chargeForSubtests(attempt);
    // A subtest is tried again along with its parent.
    const mayRetry = !node.isInTest && node.retry < (node.inherited('retries') ?? run.options.retries ?? 0);
    run.running = outer?.isOver ? undefined : outer;
    if (!mayRetry || !attempt.hasFailed) {
      attempt.end(ms);
      if (attempt.hasFailed) run.failedTests++;
      return;
    }
    attempt.send({ type: 'retry', id: attempt.id });
    for (const { attempt: replaced } of node.flatten()) if (replaced) replaced.isSuperseded = true;
    node.children.length = 0;
    node.hooks = undefined;
    node.blocker = undefined;
  }
}
