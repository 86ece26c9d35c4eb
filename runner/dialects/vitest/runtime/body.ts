// What happens around a test's function in Vitest, and around its hooks.
import { isThenable } from '../../../../src/failure/condition.js';
import type { Attempt } from '../../../engine/attempt.js';
import { currentScope, within } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { hooksAround } from '../../../engine/hooks.js';
import { endsQuietly } from '../../../engine/record.js';
import { openGroup } from '../../../engine/register.js';
import type { HookKind } from '../../../engine/tree.js';
import { append, takeLast } from '../../../engine/unpatched.js';
import { NativePromise, setTimeout } from '../../../platform/originals.js';
import { createExpect, verifyCount } from './expect.js';
import { optionsOf } from './file.js';
import { beginTask, type Callback, hookTimeoutOf, type Task, viewOf } from './task.js';

export function taskOf(attempt: Attempt): Task {
  return beginTask(attempt, (task) => createExpect(task.scope.run, task));
}

/** How many more turns promises get between two steps in Vitest. Suites rely on what they do, and do not, get done. */
function turnsAfterStep(run: FileRun): number {
  return optionsOf(run).version < 4 ? 1 : 5;
}

/** Calls the function, waits for the assertions that it did not await, and counts them all. */
async function tryOnce(task: Task, body: Callback): Promise<void> {
  try {
    await body(task.context);
    if (task.view.promises?.length) await NativePromise.all(task.view.promises);
    verifyCount(task);
    task.hasReturned = true;
    for (let turn = turnsAfterStep(task.scope.run); turn > 0; turn--) await undefined;
  } catch (thrown) {
    append(task.errors, thrown);
    throw thrown;
  }
}

async function undoSetUp({ cleanups }: Task): Promise<void> {
  for (let cleanup = takeLast(cleanups); cleanup; cleanup = takeLast(cleanups)) await cleanup();
}

/** Runs the hooks that come between two runs of a test. */
async function prepareRepeat(task: Task): Promise<void> {
  const { run, attempt } = task.scope;
  for (const { action } of hooksAround(run, attempt.node, 'afterEach')) await action(attempt);
  await undoSetUp(task);
  await task.finish();
  task.view.result.repeatCount++;
  task.reset();
  for (const { action } of hooksAround(run, attempt.node, 'beforeEach')) await action(attempt);
  attempt.step?.setTimeout(attempt.step.timeout);
}

/** Waits, and does not count that towards the test's time. */
async function pause({ step }: Attempt, ms: number): Promise<void> {
  const timeout = step?.timeout ?? 0;
  step?.setTimeout(0);
  await new NativePromise((resolve) => setTimeout(resolve, ms));
  step?.setTimeout(timeout);
}

async function expectFailure(work: () => Promise<void>): Promise<void> {
  const scope = currentScope();
  const excused = { count: 0, isOver: false };
  scope.attempt.hasKnownIssue = true;
  try {
    await within({ ...scope, excused }, work);
  } catch (thrown) {
    if (endsQuietly(scope, thrown)) throw thrown;
    excused.count++;
  } finally {
    excused.isOver = true;
  }
  if (excused.count === 0) throw new Error('Expect test to fail');
}

/** The action of a test with this function. */
export function testAction(
  body: Callback,
  { repeats = 0, fails = false, delay = 0 },
): (attempt: Attempt) => Promise<void> {
  const work = async (task: Task): Promise<void> => {
    if (delay > 0 && task.scope.attempt.node.retry > 0) await pause(task.scope.attempt, delay);
    await tryOnce(task, body);
    for (let round = 0; round < repeats; round++) {
      await prepareRepeat(task);
      await tryOnce(task, body);
    }
  };
  return (attempt) => (fails ? expectFailure(() => work(taskOf(attempt))) : work(taskOf(attempt)));
}

/** `beforeEach` or one of its kin. A function that a hook returns before a test or group is its clean-up. */
export function createHook(kind: HookKind): Callback {
  return (fn: Callback, given?: number): void => {
    if (typeof fn !== 'function') throw new TypeError(`${kind}() takes a function, not ${typeof fn}.`);
    const scope = currentScope();
    const group = openGroup(scope, kind);
    const timeout = given ?? hookTimeoutOf(scope.run);
    const label = `${kind} hook`;
    const action = async (attempt: Attempt): Promise<void> => {
      const task = kind.endsWith('Each') ? taskOf(attempt) : undefined;
      const suite = viewOf(scope.run, task ? (attempt.node.parent ?? group) : group);
      const keep = (cleanup: unknown): void => {
        if (typeof cleanup !== 'function' || kind.startsWith('after')) return;
        if (task) append(task.cleanups, cleanup as Callback);
        attempt.addCleanup({
          label: `clean-up of a ${label}`,
          timeout,
          action: () => (task ? undoSetUp(task) : cleanup()),
        });
      };
      const result = fn(task?.context ?? suite, suite);
      keep(isThenable(result) ? await result : result);
      for (let turn = turnsAfterStep(scope.run); turn > 0; turn--) await undefined;
    };
    group.addHook(kind, { label, timeout, action, fn });
  };
}
