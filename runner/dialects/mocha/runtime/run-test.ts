// Runs one attempt at a test between its hooks, as Runner.prototype.runTests in Mocha's lib/runner.js does.
import {
  type Attempt,
  type Hook as EngineHook,
  type NextAttempt,
  recordThrown,
  SafeWeakMap,
  type Scope,
  type TestNode,
  tryStep,
  tryTestBody,
  unpatched,
} from '../../../engine/index.js';
import { now } from '../../../platform/originals.js';
import { findLeaks, forbidden, type MochaRun } from './mocha-run.js';
import { bailOut, prepareHook, reportHook } from './run-suite.js';
import type { Test } from './runnable.js';
import { testOf } from './suite.js';

/** What an attempt's running step threw last. */
export const lastErrors = new SafeWeakMap<Attempt, unknown>();
/** The attempts that another will replace. */
const retried = new SafeWeakMap<Attempt, true>();

const { round } = Math;

type EachKind = 'beforeEach' | 'afterEach';

/**
 * Runs a hook as a step of the test, so that its output and mocks are the test's. If it fails, that is an entry of its
 * own, and the rest of its suite is not run. A test that is being repeated for a mutant takes the failure itself.
 */
async function runHook(
  mocha: MochaRun,
  scope: Scope,
  group: TestNode,
  kind: EachKind,
  index: number,
): Promise<boolean> {
  const { run, attempt } = scope;
  const test = testOf(attempt.node) as Test;
  const added = group.hooks?.[kind]?.[index] as EngineHook;
  const hook = prepareHook(added, test);
  const withheld = attempt.expectedFailures;
  attempt.expectFailures(!run.repeater);
  const isWhole = await tryStep(scope, added.label, added.timeout ?? run.timeoutOf(group), added.action);
  attempt.expectFailures(false);
  hook?.attach();
  const errorOfTest = hook?.error();
  if (errorOfTest) recordThrown(scope, errorOfTest);
  if (hook?.pending && kind === 'beforeEach') {
    hook.pending = false;
    test.pending = true;
    return false;
  }
  const key = (): string => unpatched(() => `${kind}${index}for${attempt.id.replaceAll('.', 'x')}`);
  const hasFailed = attempt.expectedFailures > withheld;
  const error = hasFailed ? lastErrors.get(attempt) : isWhole && findLeaks(mocha);
  if (hasFailed || error)
    await reportHook(mocha, group, { ...added, label: `${added.label} for "${test.title}"` }, key(), error);
  if (!hasFailed && isWhole && hook?.ctx) delete hook.ctx.currentTest;
  if (!hasFailed) return isWhole;
  const reason = `${added.label} failed`;
  group.block(kind === 'beforeEach' ? reason : `not run: ${reason}`, kind === 'beforeEach');
  if (kind === 'afterEach') return false;
  if (mocha.options.failsAffectedTests) recordThrown(scope, new Error(`Not run: ${reason}.`));
  else attempt.markSkipped(`not run: ${reason}`);
  return false;
}

/** Returns whether all of a group's hooks of one kind came to their end. */
async function runHooks(mocha: MochaRun, scope: Scope, group: TestNode, kind: EachKind): Promise<boolean> {
  for (let index = 0; index < (group.hooks?.[kind]?.length ?? 0); index++)
    if (!(await runHook(mocha, scope, group, kind, index))) return false;
  return true;
}

/** Runs the `beforeEach` hooks from the root down. Gives the group whose hook stopped them, if one did. */
async function enter(mocha: MochaRun, scope: Scope, group: TestNode): Promise<TestNode | undefined> {
  const stoppedAt = group.parent && (await enter(mocha, scope, group.parent));
  if (stoppedAt || !group.hooks?.beforeEach) return stoppedAt;
  return (await runHooks(mocha, scope, group, 'beforeEach')) ? undefined : group;
}

function endAsPending({ options }: MochaRun, scope: Scope, test: Test): void {
  test.state = options.forbidsPending ? 'failed' : 'pending';
  if (options.forbidsPending) recordThrown(scope, forbidden('It is pending', 'forbid-pending'));
  else scope.attempt.markSkipped('');
}

async function runBody(mocha: MochaRun, scope: Scope, test: Test): Promise<void> {
  const { attempt } = scope;
  const start = now();
  await tryTestBody(scope, undefined, test.timeout() as number);
  test.attach();
  test.duration = round(now() - start);
  if (test.pending) return endAsPending(mocha, scope, test);
  if (attempt.hasFailed && !test.state && test.currentRetry() < (test.retries() as number)) retried.set(attempt, true);
  else test.state = attempt.hasFailed ? 'failed' : 'passed';
  if (test.state === 'failed') test.err = lastErrors.get(attempt);
  const leak = test.state && findLeaks(mocha, test.globals());
  if (leak) recordThrown(scope, leak);
}

export async function runAttempt(mocha: MochaRun, scope: Scope): Promise<void> {
  const { attempt } = scope;
  const { node } = attempt;
  const parent = node.parent as TestNode;
  const test = testOf(node) as Test;
  if (test.isPending()) return endAsPending(mocha, scope, test);
  // A hook has failed after the attempt that this one was to replace.
  if (node.isWithin(({ blocker }) => blocker)) return attempt.markSkipped('not run again: a hook failed');
  test.state = undefined;
  test._currentRetry = scope.run.repeater ? 0 : node.retry;
  if (test._currentRetry > 0) test._retriedTest = test;
  const stoppedAt = await enter(mocha, scope, parent);
  if (test.isPending()) endAsPending(mocha, scope, test);
  else if (!stoppedAt) await runBody(mocha, scope, test);
  for (let group: TestNode | undefined = stoppedAt ?? parent; group; group = group.parent)
    if (group.hooks?.afterEach) await runHooks(mocha, scope, group, 'afterEach');
  // A mutant's repeats must find it as it was.
  if (scope.run.repeater) test.pending = false;
}

export function afterAttempt(mocha: MochaRun, { run, attempt }: Scope): NextAttempt {
  if (retried.has(attempt)) return 'retry';
  mocha.hasFailure ||= attempt.hasFailed && !run.repeater;
  bailOut(mocha, attempt.node.parent as TestNode);
  return 'end';
}
