import { Attempt, type Hook, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';
import { recordAll } from './record.js';
import { abortSignal, runStep } from './step.js';
import type { HookKind } from './tree.js';
import { append, SafeWeakMap, takeLast } from './unpatched.js';

const { max } = Math;
const NONE: readonly Hook[] = [];

export type GroupHook = Hook & { group: TestNode };

/** How far a group's set-up has come. */
interface Setup {
  /** How many of its beforeAll hooks have been started. */
  started: number;
  attempts: Attempt[];
  work: Promise<void> | undefined;
}

const setups = new SafeWeakMap<TestNode, Setup>();

function ownHooks(group: TestNode, kind: HookKind): readonly Hook[] {
  const hooks = group.hooks?.[kind] ?? NONE;
  if (!group.rules.reversesTeardown || kind === 'beforeAll' || kind === 'beforeEach') return hooks;
  const reversed: Hook[] = [];
  for (let index = hooks.length - 1; index >= 0; index--) append(reversed, hooks[index] as Hook);
  return reversed;
}

/** The hooks around a test, in the order that they run, each with the longer time limit of its group and the test. */
export function hooksAround(run: FileRun, test: TestNode, kind: 'beforeEach' | 'afterEach'): GroupHook[] {
  const hooks: GroupHook[] = [];
  const limitOf = (node: TestNode): number => run.timeoutOf(node) || Number.POSITIVE_INFINITY;
  const gather = (group: TestNode | undefined): void => {
    if (!group) return;
    if (kind === 'beforeEach') gather(group.parent);
    const own = ownHooks(group, kind);
    for (let index = 0; index < own.length; index++) {
      const hook = own[index] as Hook;
      append(hooks, { ...hook, group, timeout: hook.timeout ?? max(limitOf(group), limitOf(test)) });
    }
    if (kind === 'afterEach') gather(group.parent);
  };
  gather(test.parent);
  return hooks;
}

function setupOf(group: TestNode): Setup {
  const setup = setups.get(group) ?? { started: 0, attempts: [], work: undefined };
  setups.set(group, setup);
  return setup;
}

/**
 * Runs a hook as an entry of its own, which the report shows if it fails. `key`, of letters and digits, tells it from the
 * group's other hooks, also in another process. Its cleanups run when the group ends.
 */
export async function runGroupHook(run: FileRun, group: TestNode, hook: Hook, key: string): Promise<Attempt> {
  const attempt = await runAside(run, group, hook, key);
  append(setupOf(group).attempts, attempt);
  return attempt;
}

async function runAside(run: FileRun, group: TestNode, hook: Hook, key: string): Promise<Attempt> {
  const attempt = new Attempt(
    run.journal,
    group,
    `${group.id}:${key}`,
    group.parent ? `${group.name} > ${hook.label}` : hook.label,
    hook.file,
  );
  // It has already brought one process down.
  if (run.settled.has(attempt.id)) {
    attempt.isStopped = true;
    attempt.hasFailed = true;
    return attempt;
  }
  // A dialect may run this between the steps of a test, whose clock must then stand still.
  if (run.running && !run.running.step) run.running.send({ type: 'pause', id: run.running.id });
  const start = host.clock.now();
  await runStep({ run, attempt }, hook.label, hook.timeout ?? run.timeoutOf(group), hook.action);
  attempt.end(host.clock.now() - start);
  // What it started lives on, for the group's tests.
  attempt.isOver = false;
  return attempt;
}

/** Runs the beforeAll hooks that a group has not run yet. If one throws or skips, the group is blocked. */
export function setUp(run: FileRun, group: TestNode): Promise<void> | undefined {
  const hooks = group.hooks?.beforeAll;
  if (!hooks) return undefined;
  const setup = setupOf(group);
  const runAfter = async (before: Promise<void> | undefined, hook: Hook, index: number): Promise<void> => {
    if (before) await before;
    if (group.blocker) return;
    const attempt = await runGroupHook(run, group, hook, `before${index}`);
    const { isStopped, hasFailed: isFault, skipReason = '' } = attempt;
    if (isStopped) group.block(isFault ? `${hook.label} failed` : skipReason, isFault);
  };
  for (; setup.started < hooks.length; setup.started++) {
    setup.work = runAfter(setup.work, hooks[setup.started] as Hook, setup.started);
  }
  return setup.work;
}

/** Runs a group's afterAll hooks, and then what its hooks asked to have cleaned up. */
export async function tearDown(run: FileRun, group: TestNode): Promise<void> {
  await setups.get(group)?.work;
  const hooks = ownHooks(group, 'afterAll');
  for (let index = 0; index < hooks.length; index++)
    await runGroupHook(run, group, hooks[index] as Hook, `after${index}`);
  await cleanUpGroup(run, group);
}

/** Runs what a group's hooks asked to have cleaned up. */
export function cleanUpGroup(run: FileRun, group: TestNode): Promise<void> {
  return cleanUp(run, group, setupOf(group).attempts, 'cleanup');
}

/** Ends attempts that have lasted as long as their group, the last one first. `key` tells their steps from others. */
export async function cleanUp(run: FileRun, group: TestNode, attempts: Attempt[], key: string): Promise<void> {
  let index = 0;
  for (let attempt = takeLast(attempts); attempt; attempt = takeLast(attempts)) {
    for (let hook = takeLast(attempt.cleanups); hook; hook = takeLast(attempt.cleanups)) {
      await runAside(run, group, hook, `${key}${index++}`);
    }
    attempt.isCleanedUp = true;
    attempt.isOver = true;
    recordAll({ run, attempt }, run.mocks?.endAttempt(attempt));
    abortSignal({ run, attempt });
  }
}
