// The steps of one attempt at a test: its hooks, fixtures, function and cleanups.
import type { Action, Hook, TestNode } from './attempt.js';
import { type Scope, within } from './current.js';
import type { FileRun } from './file-run.js';
import { type GroupHook, hooksAround } from './hooks.js';
import { recordThrown } from './record.js';
import { runStep, tryStep } from './step.js';
import { takeLast } from './unpatched.js';

/** Each step is a promise only if there is something to wait for, so a synchronous test takes no turns. */
type Steps = Generator<Promise<unknown> | undefined>;

export type FinishSubtests = (run: FileRun, test: TestNode) => Promise<void>;

const SCREENSHOT_MS = 10_000;

function notify(scope: Scope, moment: 'beginAttempt' | 'endAttempt'): void {
  const action = scope.run.root.rules[moment];
  try {
    if (action) within(scope, () => action(scope));
  } catch (thrown) {
    recordThrown(scope, thrown);
  }
}

function runHook(scope: Scope, { label, timeout, action }: Hook): Promise<void> | undefined {
  return runStep(scope, label, timeout ?? scope.run.timeoutOf(scope.attempt.node), action);
}

/** Shows a failed test's page as early as it can, since teardown may clear it. */
function screenshotFailure(scope: Scope): Promise<void> | undefined {
  const { run, attempt } = scope;
  if (!run.takeScreenshot || !attempt.hasFailed || attempt.hasScreenshot) return undefined;
  attempt.hasScreenshot = true;
  return runStep(scope, 'screenshot', SCREENSHOT_MS, run.takeScreenshot);
}

/** For `Rules.runAttempt`: runs the test's function, or `action` in its place, as `tryStep` does. */
export async function tryTestBody(scope: Scope, action?: Action, timeout?: number): Promise<boolean> {
  const { node } = scope.attempt;
  node.isOpen = true;
  const isWhole = await tryStep(
    scope,
    undefined,
    timeout ?? scope.run.timeoutOf(node),
    action ?? (node.body as Action),
  );
  node.isOpen = false;
  const screenshot = screenshotFailure(scope);
  if (screenshot) await screenshot;
  return isWhole;
}

function* defaultSteps(scope: Scope, finishSubtests: FinishSubtests): Steps {
  const { run, attempt } = scope;
  const { node } = attempt;
  const fixtures = node.supplyFor?.(attempt);
  const before = hooksAround(run, node, 'beforeEach');
  let reached = node;
  for (let index = 0; index < before.length && !attempt.isStopped; index++) {
    const hook = before[index] as GroupHook;
    if (fixtures) yield* fixtures.forHook(hook);
    if (!attempt.isStopped) yield runHook(scope, hook);
    if (attempt.isStopped && node.rules.skipsUnreachedTeardown) reached = hook.group;
  }
  if (fixtures) yield* fixtures.forBody();
  node.isOpen = true;
  if (!attempt.isStopped) yield runStep(scope, undefined, run.timeoutOf(node), node.body as Action);
  node.isOpen = false;
  if (attempt.hasFailed) yield screenshotFailure(scope);
  if (node.children.length > 0) yield finishSubtests(run, node);
  const after = hooksAround(run, node, 'afterEach');
  for (let index = 0; index < after.length; index++) {
    const hook = after[index] as GroupHook;
    if (reached.isWithin((group) => group === hook.group)) yield runHook(scope, hook);
  }
}

async function dialectSteps(scope: Scope, finishSubtests: FinishSubtests): Promise<void> {
  const { node } = scope.attempt;
  try {
    await within(scope, () => node.rules.runAttempt?.(scope));
  } catch (thrown) {
    recordThrown(scope, thrown);
  }
  if (node.children.length > 0) await finishSubtests(scope.run, node);
}

export function* stepsOf(scope: Scope, finishSubtests: FinishSubtests): Steps {
  const { attempt } = scope;
  notify(scope, 'beginAttempt');
  if (attempt.node.rules.runAttempt) yield dialectSteps(scope, finishSubtests);
  else yield* defaultSteps(scope, finishSubtests);
  if (attempt.hasFailed) yield screenshotFailure(scope);
  for (let hook = takeLast(attempt.cleanups); hook; hook = takeLast(attempt.cleanups)) yield runHook(scope, hook);
  attempt.isCleanedUp = true;
  notify(scope, 'endAttempt');
}
