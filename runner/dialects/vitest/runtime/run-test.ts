// The steps of an attempt at a test, and what follows it (runTest in run.ts of @vitest/runner).
import {
  type Attempt,
  append,
  currentRun,
  type FileRun,
  type FixtureSet,
  type Hook,
  type NextAttempt,
  recordThrown,
  SafeWeakMap,
  type Scope,
  type TestNode,
  tryStep,
  tryTestBody,
  unpatched,
} from '../../../engine/index.js';
import { NativePromise, setTimeout } from '../../../platform/originals.js';
import type { Retry } from '../options.js';
import { createExpect, verifyCount } from './expect.js';
import { type Callback, optionsOf, yieldAsVitest } from './file.js';
import { storeOf } from './fixtures.js';
import {
  type AroundHook,
  aroundHooksOf,
  callWithFixtures,
  cleanupsInSequence,
  type Host,
  inSequence,
  sequenceOf,
} from './hooks.js';
import { Task, taskOf } from './task.js';

/** A test's function, and the fixtures that it may name. */
export interface Body {
  call: Callback;
  fixtures: () => FixtureSet | undefined;
  named: () => string[];
}

export const bodies = new SafeWeakMap<TestNode, Body>();
/** How far a test has come in its repeats and retries. */
const progress = new SafeWeakMap<TestNode, { retries: number; hasRepeatFailed: boolean }>();

const beginTask = (scope: Scope): Task => new Task(scope, (task) => createExpect(scope.run, task));

/** Runs hooks one after another, and says whether all came to their end. It stops at a failure, unless it `goesOn`. */
async function runHooks(scope: Scope, hooks: readonly Hook[], goesOn = false): Promise<boolean> {
  let isWhole = true;
  for (let index = 0; index < hooks.length && (isWhole || goesOn); index++) {
    const { label, timeout = scope.run.timeoutOf(scope.attempt.node), action } = hooks[index] as Hook;
    if (!(await tryStep(scope, label, timeout, action))) isWhole = false;
    await yieldAsVitest(scope.run);
  }
  return isWhole;
}

async function runHandlers(task: Task): Promise<void> {
  const { scope, handlers } = task;
  if (handlers.onTestFinished.length > 0)
    await runHooks(scope, inSequence(task.hooksOf('onTestFinished'), 'stack', true), true);
  if (handlers.onTestFailed.length > 0 && task.hasFailed)
    await runHooks(scope, inSequence(task.hooksOf('onTestFailed'), sequenceOf(scope.run), true), true);
}

/** What a hook for each test runs for. A test of another API gets its task here, and its own engine cleans up. */
export function hostOfTest(attempt: Attempt): Host {
  const body = bodies.get(attempt.node);
  const known = taskOf(attempt);
  const task = known ?? beginTask({ run: currentRun(), attempt });
  if (!known) {
    task.reset();
    attempt.addCleanup({ label: 'onTestFinished hook', timeout: 0, action: () => runHandlers(task) }, true);
  }
  const addCleanup = (hook: Hook): void => (body ? append(task.cleanups, hook) : attempt.addCleanup(hook));
  return { context: task.context, fixtures: body?.fixtures(), addCleanup };
}

/** From the file down to the test's own group. */
function groupsAround({ parent }: TestNode): TestNode[] {
  return parent ? [...groupsAround(parent), parent] : [];
}

function hooksAround(run: FileRun, test: TestNode, kind: 'beforeEach' | 'afterEach'): Hook[] {
  const isTeardown = kind === 'afterEach';
  const groups = isTeardown ? groupsAround(test).reverse() : groupsAround(test);
  return groups.flatMap(({ hooks }) => inSequence(hooks?.[kind], sequenceOf(run), isTeardown));
}

/** Calls the function, waits for the assertions that it did not await, and counts them all. */
async function callBody(task: Task, { call, fixtures, named }: Body): Promise<void> {
  const { scope, context, view } = task;
  const checksNow = (): number => (scope.attempt.overlaps ? scope.attempt.passed : scope.run.journal.totalPassed);
  const checksBefore = checksNow();
  await callWithFixtures(scope.run, { context, fixtures: fixtures() }, named, () => call(context));
  if (view.promises?.length) await NativePromise.all(view.promises);
  verifyCount(task, checksNow() - checksBefore);
  task.hasReturned = true;
}

/** Tears down the fixtures that were made after the first so many. */
function tearDownFixtures({ scope, context }: Task, kept: number): Promise<boolean> {
  const teardowns = unpatched(() => storeOf(context).teardowns.splice(kept).reverse());
  return runHooks(scope, teardowns, optionsOf(scope.run).version >= 5);
}

async function runInsideAroundHooks(task: Task, body: Body): Promise<void> {
  const { scope, cleanups, context } = task;
  const { run, attempt } = scope;
  const { version } = optionsOf(run);
  const ofAroundHooks = storeOf(context).teardowns.length;
  const before = unpatched(() => hooksAround(run, attempt.node, 'beforeEach'));
  const after = unpatched(() => hooksAround(run, attempt.node, 'afterEach'));
  task.reset();
  if (await runHooks(scope, before)) {
    await tryTestBody(scope, () => callBody(task, body));
    if (version >= 4) await yieldAsVitest(run);
  } else if (version < 5) cleanups.length = 0;
  if (version < 2 && attempt.skipReason !== undefined) return;
  if ((await runHooks(scope, after)) && (await runHooks(scope, cleanupsInSequence(run, cleanups))))
    await tearDownFixtures(task, ofAroundHooks);
  await runHandlers(task);
}

export async function runAttempt(scope: Scope): Promise<void> {
  const { node } = scope.attempt;
  const task = beginTask(scope);
  const around = unpatched(() => groupsAround(node).flatMap((group) => aroundHooksOf(group).aroundEach));
  const runFrom = async (index: number): Promise<void> => {
    if (index === around.length) await runInsideAroundHooks(task, bodies.get(node) as Body);
    else await runHooks(scope, [(around[index] as AroundHook)(() => runFrom(index + 1))]);
  };
  task.hasRepeatFailed = optionsOf(scope.run).version < 5 && !!progress.get(node)?.hasRepeatFailed;
  scope.attempt.expectFailures(!!task.view.fails);
  await runFrom(0);
  await tearDownFixtures(task, 0);
  if (task.isMarkedFailed && !scope.attempt.hasFailed)
    recordThrown(scope, new Error(task.errors.at(-1)?.message ?? 'A hook set the state of the test to "fail".'));
}

/** Keeps what was thrown for `task.result.errors`, with a timeout in Vitest's words. */
export function onFailure({ run, attempt }: Scope, error: unknown): void {
  const isTimeout = error instanceof DOMException && error.name === 'TimeoutError' && /^Timed out/.test(error.message);
  const task = taskOf(attempt);
  if (task) append(task.errors, isTimeout ? new Error(`Test timed out in ${run.timeoutOf(attempt.node)}ms.`) : error);
}

/** A condition that is a function is never asked: runtime/runners/index.ts takes it off the test before the run. */
function meetsCondition(retry: Retry | undefined, error: Error | undefined): boolean {
  const condition = typeof retry === 'object' ? retry.condition : undefined;
  return !(condition instanceof RegExp) || condition.test(error?.message ?? '');
}

/**
 * Vitest 5 turns the verdict of `fails` round after each attempt, and the others once after the last. Before 5, a failed
 * repeat leaves the next one failed too, until a retry clears that.
 */
export async function afterAttempt(scope: Scope, retriesLeft: number): Promise<NextAttempt> {
  const { run, attempt } = scope;
  const { node } = attempt;
  const task = taskOf(attempt) as Task;
  const { fails, retry, repeats = 0, result } = task.view;
  const isFifth = optionsOf(run).version >= 5;
  const allowed = node.retry + retriesLeft;
  const retries = progress.get(node)?.retries ?? 0;
  const failForPassing = (): void => recordThrown(scope, new Error('Expect test to fail'));
  if (attempt.skipReason !== undefined) return 'end';
  if (fails && isFifth && !task.hasFailed) failForPassing();
  const hasFailed = isFifth ? attempt.hasFailed : task.hasFailed;
  if (hasFailed && retries < allowed && meetsCondition(retry, task.errors.at(-1))) {
    progress.set(node, { retries: retries + 1, hasRepeatFailed: false });
    result.retryCount++;
    if (retry?.delay > 0) await tryStep(scope, 'delay of a retry', 0, () => delay(retry.delay));
    return 'retry';
  }
  const isLast = result.repeatCount >= repeats;
  // After the last, a mutation run may try the test again.
  progress.set(node, { retries: 0, hasRepeatFailed: hasFailed && !isLast });
  result.repeatCount = isLast ? 0 : result.repeatCount + 1;
  if (!isLast) return hasFailed && !isFifth && retries > 0 && retries === allowed ? 'retry' : 'repeat';
  if (fails && !isFifth && !hasFailed) failForPassing();
  return 'end';
}

export const delay = (ms: number): Promise<void> => new NativePromise((resolve) => setTimeout(resolve, ms));
