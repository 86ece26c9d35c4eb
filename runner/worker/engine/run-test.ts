// Runs one test: its hooks, its function and its cleanups, again if it may be retried.

import { nextTurn, now } from '../../platform/originals.js';
import { createFailure } from '../../protocol/failure.js';
import { plural } from '../../protocol/plural.js';
import { countTimers, timersSet } from './activity.js';
import { Entry } from './attempt.js';
import { session } from './file-run.js';
import { hooksAround } from './hooks.js';
import { linger } from './linger.js';
import { restoreTestMocks } from './mocks.js';
import { runStep } from './step.js';
import { listenForStrays } from './strays.js';
import type { Action, Hook, TestNode } from './tree.js';

type FinishSubtests = (test: TestNode) => Promise<void>;

function* stepsOf(entry: Entry, finishSubtests: FinishSubtests): Generator<Promise<void> | undefined> {
  const { node } = entry;
  const runHook = ({ label, timeout, action }: Hook): Promise<void> | undefined =>
    runStep(entry, label, timeout ?? session.timeoutOf(node), action);
  for (const hook of hooksAround(node, 'beforeEach')) if (!entry.isStopped) yield runHook(hook);
  node.isOpen = true;
  if (!entry.isStopped) yield runStep(entry, undefined, session.timeoutOf(node), node.body as Action);
  node.isOpen = false;
  if (node.children.length > 0) yield finishSubtests(node);
  for (const hook of hooksAround(node, 'afterEach')) yield runHook(hook);
  for (let hook = entry.cleanups?.pop(); hook; hook = entry.cleanups?.pop()) yield runHook(hook);
}

function chargeForSubtests(entry: Entry): void {
  const failed = entry.node.children.filter((child) => child.flatten().some((node) => node.entry?.hasFailed));
  if (failed.length > 0) entry.fail(createFailure('subtests', `${plural(failed.length, 'subtest')} failed.`));
}

export async function runTest(node: TestNode, finishSubtests: FinishSubtests): Promise<void> {
  const outer = session.running;
  session.hasRunTest = true;
  // Suites of the other styles take the listeners off in a hook, for all the tests of a group.
  if (!node.dialect.stopsOnRejection) listenForStrays();
  for (; ; node.retry++) {
    const start = now();
    const timersBefore = timersSet;
    const timers = node.dialect.lingers ? countTimers() : 0;
    const entry = new Entry(node);
    node.entry = entry;
    session.running = entry;
    for (const work of stepsOf(entry, finishSubtests)) if (work) await work;
    entry.abort();
    entry.restoreMocks?.();
    restoreTestMocks();
    const ms = now() - start;
    // Node reports unhandled rejections only between turns, and the next test might end the process first.
    await nextTurn();
    if (node.dialect.lingers && timersSet > timersBefore && countTimers() > timers) await linger(entry, timers);
    if (node.children.length > 0) chargeForSubtests(entry);
    // A subtest is tried again along with its parent.
    const mayRetry = !node.isInTest && node.retry < (node.inherited('retries') ?? session.options.retries ?? 0);
    session.running = outer?.isOver ? undefined : outer;
    if (!mayRetry || !entry.hasFailed) {
      entry.end(ms);
      if (entry.hasFailed) session.failedTests++;
      return;
    }
    entry.send({ type: 'retry', id: entry.id });
    for (const { entry: replaced } of node.flatten()) if (replaced) replaced.isSuperseded = true;
    node.children.length = 0;
    node.hooks = undefined;
    node.blocker = undefined;
  }
}
