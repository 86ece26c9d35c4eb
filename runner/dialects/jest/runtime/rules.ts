// How Jest runs a file's groups, hooks and tests (jest-circus/src/run.ts).
import {
  type Attempt,
  append,
  type FileRun,
  type GroupRun,
  type Hook,
  type NextAttempt,
  type Planned,
  type Rules,
  recordThrown,
  runGroupHook,
  SafeWeakMap,
  type Scope,
  type TestNode,
  tryStep,
  tryTestBody,
  unpatched,
} from '../../../engine/index.js';
import { NativePromise, setTimeout } from '../../../platform/originals.js';
import { perFile } from '../../common/runtime/library.js';
import { circusOf, type Retries, type TestEntry } from './circus.js';
import { hasStarted, runChildrenOf, testsIn } from './concurrent.js';
import { beginTest, endTest } from './expect.js';
import { jestOf } from './jest-object.js';
import { optionsOf } from './library.js';
import { createShuffle } from './shuffle.js';
import { teardownOf } from './teardown.js';
import { uncaughtOf } from './uncaught.js';

/** Jest cannot interrupt a synchronous test, which passes however late it is. We take it to hang after this. */
const OVERRUN_MS = 10_000;

/** What each hook or test has thrown. */
const thrownBy = new SafeWeakMap<Attempt, unknown[]>();
const retriesOf = new SafeWeakMap<TestNode, Retries>();
/** The tests that a `beforeAll` hook has failed, which are not retried. */
const setUpErrors = new SafeWeakMap<TestNode, unknown[]>();
const lastTestOf = perFile((): { node?: TestNode | undefined } => ({}));

function skipReasonOf(run: FileRun, node: TestNode): string | undefined {
  const circus = circusOf(run);
  const { mode, parent } = circus.testOf(node) as TestEntry;
  if (mode === 'skip' || parent.mode === 'skip') return '';
  if (mode === 'todo') return 'todo';
  return circus.hasFocusedTests && mode !== 'only' ? 'another test has .only' : undefined;
}

/** A hook has its own timeout or the file's, and never that of a test. */
const timeoutOf = (run: FileRun, hook: Hook): number => hook.timeout ?? run.timeoutOf(run.root);

/** Tells the environment how a hook or a test's function has ended. */
function report({ run, attempt }: Scope, step: string, thrownBefore: number, fields: object): unknown {
  const errors = thrownBy.get(attempt) ?? [];
  if (errors.length === thrownBefore) return circusOf(run).dispatch(`${step}_success`, fields);
  return circusOf(run).dispatch(`${step}_failure`, { ...fields, error: errors[thrownBefore] });
}

/** The error of a `beforeAll` hook fails the tests below it, and is no entry of the report itself. */
async function runGroupHooks({ run, node }: GroupRun, kind: 'beforeAll' | 'afterAll', tests: Planned[]): Promise<void> {
  const circus = circusOf(run);
  const hooks = node.hooks?.[kind] ?? [];
  const canFail = (test: Planned): boolean => !!circus.testOf(test.node) && !hasStarted(test);
  const failsTests = kind === 'beforeAll' && unpatched(() => tests.every(canFail));
  for (let index = 0; index < hooks.length; index++) {
    const hook = hooks[index] as Hook;
    let scope: Scope = { run, attempt: run.attempt };
    const action: Hook['action'] = (attempt) => {
      scope = { run, attempt };
      attempt.expectFailures(failsTests);
      return hook.action(attempt);
    };
    await circus.dispatch('hook_start', { hook: hook.data });
    const step = () => runGroupHook(run, node, { ...hook, action, timeout: timeoutOf(run, hook) }, `${kind}${index}`);
    const attempt = await uncaughtOf(run).during(() => scope, step);
    attempt.expectFailures(false);
    await report({ run, attempt }, 'hook', 0, { hook: hook.data, describeBlock: circus.blockOf(node) });
    const errors = thrownBy.get(attempt);
    if (kind === 'afterAll' || !attempt.isStopped) continue;
    if (!failsTests || !errors) node.block(`${hook.label} failed`, attempt.hasFailed);
    else for (const test of tests) setUpErrors.set(test.node, [...(setUpErrors.get(test.node) ?? []), ...errors]);
  }
}

function tearDown(run: FileRun): void {
  if (teardownOf(run).isDone || run.repeater) return;
  jestOf(run).controls.restoreSpies();
  teardownOf(run).finish();
}

async function runGroup(group: GroupRun): Promise<void> {
  const { run, node } = group;
  const circus = circusOf(run);
  const describeBlock = circus.blockOf(node);
  // A test that is still to do makes its group's hooks run.
  const counts = ({ runs, skip }: Planned): boolean => runs || (skip === 'todo' && !circus.hasFocusedTests);
  const tests = node.hooks || !node.parent ? unpatched(() => testsIn(group).filter(counts)) : [];
  if (!node.parent && (run.attempt.isStopped || circus.hasBrokenGroup))
    node.block('not run: the file failed to load', false);
  const hasHooks = tests.length > 0 && describeBlock.mode !== 'skip' && !node.blocker;
  if (!node.parent) {
    lastTestOf(run).node = unpatched(() => tests.findLast(({ runs }) => runs)?.node);
    await circus.dispatch('run_start');
    if (circus.testTimeout) node.setOption('timeout', circus.testTimeout);
  }
  await circus.dispatch('run_describe_start', { describeBlock });
  if (hasHooks) await runGroupHooks(group, 'beforeAll', tests);
  if (circus.retries) {
    retriesOf.set(node, circus.retries);
    node.setOption('retries', circus.retries.count);
  }
  await runChildrenOf(group);
  await group.runChildren();
  if (hasHooks) await runGroupHooks(group, 'afterAll', tests);
  await circus.dispatch('run_describe_finish', { describeBlock });
  if (node.parent) return;
  uncaughtOf(run).finish();
  await circus.dispatch('run_finish');
  await circus.dispatch('teardown');
  tearDown(run);
}

function hooksAround(group: TestNode | undefined, kind: 'beforeEach' | 'afterEach', hooks: Hook[] = []): Hook[] {
  if (!group) return hooks;
  if (kind === 'beforeEach') hooksAround(group.parent, kind, hooks);
  const own = group.hooks?.[kind] ?? [];
  for (let index = 0; index < own.length; index++) append(hooks, own[index] as Hook);
  return kind === 'afterEach' ? hooksAround(group.parent, kind, hooks) : hooks;
}

async function runEachHooks(scope: Scope, kind: 'beforeEach' | 'afterEach', test: TestEntry): Promise<void> {
  const { run, attempt } = scope;
  const hooks = test.concurrent && optionsOf(run).version > 27 ? [] : hooksAround(attempt.node.parent, kind);
  for (let index = 0; index < hooks.length && (kind === 'afterEach' || !attempt.isStopped); index++) {
    const hook = hooks[index] as Hook;
    const before = thrownBy.get(attempt)?.length ?? 0;
    await circusOf(run).dispatch('hook_start', { hook: hook.data });
    await uncaughtOf(run).during(
      () => scope,
      () => tryStep(scope, hook.label, timeoutOf(run, hook), hook.action),
    );
    await report(scope, 'hook', before, { hook: hook.data, test });
  }
}

async function runFunction(scope: Scope, test: TestEntry): Promise<void> {
  const { run, attempt } = scope;
  await circusOf(run).dispatch('test_fn_start', { test });
  if (attempt.isStopped) return;
  await uncaughtOf(run).during(
    () => scope,
    async () => {
      attempt.expectFailures(test.failing);
      await tryTestBody(scope);
      attempt.expectFailures(false);
    },
  );
  if (test.failing && attempt.expectedFailures === 0 && !attempt.hasFailed)
    recordThrown(scope, new Error('The test passed, though it is marked as failing. Remove `.failing`.'));
  await report(scope, 'test_fn', 0, { test });
}

async function runAttempt(scope: Scope): Promise<void> {
  const { run, attempt } = scope;
  const { node } = attempt;
  const circus = circusOf(run);
  const test = circus.testOf(node) as TestEntry;
  const wait = node.retry > 0 && retriesOf.get(node.parent as TestNode)?.waitBeforeRetry;
  if (node.retry > 0) await circus.dispatch('test_retry', { test });
  if (wait)
    await tryStep(scope, 'wait before a retry', 0, () => new NativePromise((resume) => setTimeout(resume, wait)));
  test.errors = [];
  test.invocations++;
  circus.currentlyRunningTest = test;
  await circus.dispatch('test_start', { test });
  if (test.mode === 'skip') return attempt.markSkipped('by the environment');
  await circus.dispatch('test_started', { test });
  const errors = setUpErrors.get(node) ?? [];
  for (let index = 0; index < errors.length; index++) recordThrown(scope, errors[index], 'In a beforeAll hook.');
  await runEachHooks(scope, 'beforeEach', test);
  await runFunction(scope, test);
  await runEachHooks(scope, 'afterEach', test);
  test.status = 'done';
  await circus.dispatch('test_done', { test });
  circus.currentlyRunningTest = null;
  // The environment may have added errors of its own.
  for (let index = 0; index < test.errors.length && !attempt.hasFailed; index++)
    recordThrown(scope, test.errors[index]);
  // The turn that the engine takes after the last test comes after the teardown in Jest.
  const isLast = node === lastTestOf(run).node && !circus.retries && !run.overlap && !attempt.hasFailed;
  if (isLast && !attempt.cleanups?.length && !node.isWithin(({ hooks }) => hooks?.afterAll)) tearDown(run);
}

/** Retries wait for the other tests of the group, unless `retryImmediately` is set. */
function afterAttempt({ attempt: { node, hasFailed } }: Scope, retriesLeft: number): NextAttempt {
  if (!hasFailed || retriesLeft <= 0 || setUpErrors.has(node)) return 'end';
  const retries = retriesOf.get(node.parent as TestNode);
  return retries && !retries.retryImmediately && node.retry === 0 ? 'retry-later' : 'retry';
}

function onFailure({ run, attempt }: Scope, error: unknown): void {
  const errors = thrownBy.get(attempt) ?? [];
  append(errors, error);
  thrownBy.set(attempt, errors);
  const test = circusOf(run).testOf(attempt.node);
  if (test && !attempt.expectsFailures) append(test.errors, error);
}

function orderOf(run: FileRun): Pick<Rules, 'order'> {
  const { randomize, seed = 0 } = optionsOf(run).globalConfig;
  if (!randomize) return {};
  const shuffle = createShuffle(seed);
  return { order: (_, __, children) => shuffle(children) };
}

export const rulesOf: (run: FileRun) => Rules = perFile((run) => ({
  ...orderOf(run),
  isNeverProgram: true,
  bailsBetweenFiles: true,
  failsOnExitCode: optionsOf(run).keepsExitCode,
  timersAwaitedMs: teardownOf(run).timersAwaitedMs,
  overrunMs: OVERRUN_MS,
  stopsOnRejection: true,
  failsBlockedTests: true,
  maxConcurrency: optionsOf(run).globalConfig.maxConcurrency,
  countFakeTimers: () => jestOf(run).countFakeTimers(),
  beginAttempt: beginTest,
  endAttempt: endTest,
  onUncaught: (uncaught) => uncaughtOf(run).judge(uncaught),
  ...{ skipReasonOf, runGroup, runAttempt, afterAttempt, onFailure },
}));
