import { now } from '../../platform/originals.js';
import { Attempt, type Hook, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { abortSignal, runStep } from './step.js';
import type { HookKind } from './tree.js';

const NONE: readonly Hook[] = [];

/** How far a group's set-up has come. */
interface Setup {
  /** How many of its beforeAll hooks have been started. */
  started: number;
  attempts: Attempt[];
  work: Promise<void> | undefined;
}

const setups = new WeakMap<TestNode, Setup>();

function ownHooks(group: TestNode, kind: HookKind): readonly Hook[] {
  const hooks = group.hooks?.[kind] ?? NONE;
  return kind.startsWith('after') && group.dialect.reversesTeardown ? hooks.toReversed() : hooks;
}

/** The hooks around a test, in the order that they run, each with the group whose time limit it has. */
export function hooksAround(run: FileRun, test: TestNode, kind: 'beforeEach' | 'afterEach'): Hook[] {
  let hooks: Hook[] = [];
  for (let group = test.parent; group; group = group.parent) {
    if (!group.hooks) continue;
    const limit = Math.max(...[group, test].map((node) => run.timeoutOf(node) || Number.POSITIVE_INFINITY));
    const own = ownHooks(group, kind).map((hook) => ({ ...hook, timeout: hook.timeout ?? limit }));
    hooks = kind === 'beforeEach' ? [...own, ...hooks] : [...hooks, ...own];
  }
  return hooks;
}

async function runGroupHook(run: FileRun, group: TestNode, hook: Hook, key: string): Promise<Attempt> {
  const attempt = new Attempt(
    run.journal,
    group,
    `${group.id}:${key}`,
    group.parent ? `${group.name} > ${hook.label}` : hook.label,
  );
  // It has already brought one process down.
  if (run.assignment.settled?.includes(attempt.id)) return Object.assign(attempt, { isStopped: true, hasFailed: true });
  const start = now();
  await runStep({ run, attempt }, hook.label, hook.timeout ?? run.timeoutOf(group), hook.action);
  attempt.end(now() - start);
  // What it started lives on, for the group's tests.
  attempt.isOver = false;
  return attempt;
}

/** Runs the beforeAll hooks that a group has not run yet. If one throws or skips, the group is blocked. */
export function setUp(run: FileRun, group: TestNode): Promise<void> | undefined {
  const hooks = group.hooks?.beforeAll;
  if (!hooks) return undefined;
  const setup = setups.get(group) ?? { started: 0, attempts: [], work: undefined };
  setups.set(group, setup);
  const runAfter = async (before: Promise<void> | undefined, hook: Hook, index: number): Promise<void> => {
    if (before) await before;
    if (group.blocker) return;
    const attempt = await runGroupHook(run, group, hook, `before${index}`);
    setup.attempts.push(attempt);
    const { isStopped, hasFailed: isFault, skipReason = '' } = attempt;
    if (isStopped) group.blocker = { isFault, reason: isFault ? `${hook.label} failed` : skipReason };
  };
  for (; setup.started < hooks.length; setup.started++) {
    setup.work = runAfter(setup.work, hooks[setup.started] as Hook, setup.started);
  }
  return setup.work;
}

/** Runs a group's afterAll hooks, and then what its hooks asked to have cleaned up. */
export async function tearDown(run: FileRun, group: TestNode): Promise<void> {
  await setups.get(group)?.work;
  const attempts = setups.get(group)?.attempts ?? [];
  for (const [index, hook] of ownHooks(group, 'afterAll').entries()) {
    attempts.push(await runGroupHook(run, group, hook, `after${index}`));
  }
  let index = 0;
  for (const attempt of attempts.reverse()) {
    for (const hook of attempt.cleanups?.reverse() ?? NONE) await runGroupHook(run, group, hook, `cleanup${index++}`);
    attempt.isOver = true;
    attempt.restoreMocks?.();
    abortSignal({ run, attempt });
  }
}
