// The rules of Node's runner for the engine: its lib/internal/test_runner/{test,harness}.js.
import {
  type Attempt,
  cancelChildren,
  type FileRun,
  type GroupRun,
  type Hook,
  hooksAround,
  type Planned,
  type Rules,
  recordThrown,
  runGroupHook,
  SafeWeakMap,
  type Scope,
  setUp,
  type TestNode,
  tryStep,
  tryTestBody,
  type Uncaught,
  type UncaughtVerdict,
  unpatched,
} from '../../../engine/index.js';
import { clearTimeout, now, setTimeout } from '../../../platform/originals.js';
import { NODE_VERSION } from '../options.js';
import { isFilteredOut, isFiltering, optionsOf } from './filters.js';

/** How much longer than its own `timeout` a test may block. Node would let it pass however long that took. */
const OVERRUN_MS = 10_000;
const STAY_ALIVE_MS = 100;

/** The first error of each attempt that has one. */
export const errors = new SafeWeakMap<Attempt, unknown>();
const starts = new SafeWeakMap<FileRun, number>();

/** An error that comes once its test has ended fails the file, even if the test is a todo. */
function onUncaught({ run, origin }: Uncaught): UncaughtVerdict {
  if (run.isAfterTests && optionsOf(run).dropsPendingWork) return 'warn';
  return origin.node.kind === 'test' && !origin.step ? 'file' : 'origin';
}

const holdsTest = ({ node, children }: Planned): boolean =>
  node.kind !== 'group' || unpatched(() => children.some(holdsTest));

/** A suite's hooks run even if it has no test to run, unless a filter is the reason. Its `timeout` is for all of it. */
async function runSuite(group: GroupRun): Promise<void> {
  const { run, node } = group;
  const isEmpty = !node.find(({ kind }) => kind !== 'group');
  const hasHooks = !!node.hooks && (holdsTest(group) || (isEmpty && !isFiltering(run)));
  if (hasHooks) await setUp(run, node);
  const { timeout } = node.options;
  const isTimed = timeout && !run.options.isDebugging;
  const timer = isTimed && setTimeout(() => cancelChildren(node, `its suite timed out after ${timeout} ms`), timeout);
  await group.runChildren();
  if (timer) clearTimeout(timer);
  const hooks = (hasHooks && node.hooks?.afterAll) || [];
  for (let index = 0; index < hooks.length; index++)
    if ((await runGroupHook(run, node, hooks[index] as Hook, `after${index}`)).isStopped) return;
}

/** Returns whether all the hooks of one kind passed. The first that fails ends them. */
async function runHooks(scope: Scope, hooks: Hook[]): Promise<boolean> {
  for (let index = 0; index < hooks.length; index++) {
    const { label, timeout = 0, action } = hooks[index] as Hook;
    if (!(await tryStep(scope, label, timeout, action))) return false;
  }
  return true;
}

/**
 * Node 24 stays alive for a test that waits, so timers fire that would not hold a process, as that of
 * `AbortSignal.timeout`. We do while there is such a timer. Returns the function that ends this.
 */
function stayAlive({ activity }: FileRun): () => void {
  const end = now() + OVERRUN_MS;
  const renew = (): void => {
    const hasTimer = unpatched(() =>
      activity.listTimers?.().some((one) => !one.holdsProcess && now() + one.dueInMs < end),
    );
    if (hasTimer) timer.refresh();
  };
  const timer = setTimeout(renew, STAY_ALIVE_MS);
  return () => clearTimeout(timer);
}

async function runAttempt(scope: Scope): Promise<void> {
  const { run, attempt } = scope;
  const release = NODE_VERSION >= 24 ? stayAlive(run) : undefined;
  const before = hooksAround(run, attempt.node, 'beforeEach');
  if (before.length === 0 || (await runHooks(scope, before))) await tryTestBody(scope);
  if (NODE_VERSION >= 22 || attempt.skipReason === undefined)
    await runHooks(scope, hooksAround(run, attempt.node, 'afterEach'));
  release?.();
}

/** Before Node 24, `--test-timeout` was for a whole file. */
function holdToFileLimit(scope: Scope): void {
  const { timeout } = optionsOf(scope.run);
  const start = starts.get(scope.run);
  if (!timeout || start === undefined || now() - scope.run.offTheClockMs - start <= timeout) return;
  starts.delete(scope.run);
  recordThrown(scope, new Error(`The file has run for longer than the ${timeout} ms of --test-timeout.`));
}

const isSkippedByFilter = (run: FileRun, test: TestNode): boolean => NODE_VERSION < 22 && isFilteredOut(run, test);

export const TEST_RULES: Rules = {
  defaultTimeout: 0,
  stopsOnRejection: true,
  failsBlockedTests: true,
  leavesOut: (run, test) => NODE_VERSION >= 22 && isFilteredOut(run, test),
  skipReasonOf: (run, test) => (isSkippedByFilter(run, test) ? 'left out by --test-only or a name pattern' : undefined),
  onFailure: ({ attempt }, error) => void (errors.has(attempt) || errors.set(attempt, error)),
  onUncaught,
  runAttempt,
};

export const TIMED_TEST_RULES: Rules = { ...TEST_RULES, overrunMs: OVERRUN_MS };

export const SUITE_RULES: Rules = { ...TEST_RULES, runGroup: runSuite };

const FILE_RULES: Rules = {
  ...TEST_RULES,
  failsOnExitCode: true,
  lateTimersMs: OVERRUN_MS,
  groupsCountAsTests: true,
  runsHooksWithoutTests: true,
  endAttempt: holdToFileLimit,
};

const claimed = new SafeWeakMap<FileRun, true>();

/** Gives a file Node's rules when it first calls `node:test`. Node has no limit on loading. */
export function claimFile(run: FileRun): void {
  if (claimed.has(run)) return;
  claimed.set(run, true);
  const { dropsPendingWork = false } = optionsOf(run);
  if (!run.setFileRules({ ...FILE_RULES, dropsPendingWork })) return;
  run.activity.trackTimers();
  if (NODE_VERSION < 24) starts.set(run, now() - run.offTheClockMs);
  if (run.options.timeout === undefined) run.attempt.step?.setTimeout(0);
}
