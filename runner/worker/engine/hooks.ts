import { now } from '../../platform/originals.js';
import { Entry } from './attempt.js';
import { session } from './file-run.js';
import { runStep } from './step.js';
import type { Hook, HookKind, TestNode } from './tree.js';

const NONE: readonly Hook[] = [];

/** How far a group's set-up has come. */
interface Setup {
  /** How many of its beforeAll hooks have been started. */
  started: number;
  entries: Entry[];
  work: Promise<void> | undefined;
}

const setups = new WeakMap<TestNode, Setup>();

function ownHooks(group: TestNode, kind: HookKind): readonly Hook[] {
  const hooks = group.hooks?.[kind] ?? NONE;
  return kind.startsWith('after') && group.dialect.reversesTeardown ? hooks.toReversed() : hooks;
}

/** The hooks around a test, in the order that they run, each with the group whose time limit it has. */
export function hooksAround(test: TestNode, kind: 'beforeEach' | 'afterEach'): Hook[] {
  let hooks: Hook[] = [];
  for (let group = test.parent; group; group = group.parent) {
    if (!group.hooks) continue;
    const limit = Math.max(...[group, test].map((node) => session.timeoutOf(node) || Number.POSITIVE_INFINITY));
    const own = ownHooks(group, kind).map((hook) => ({ ...hook, timeout: hook.timeout ?? limit }));
    hooks = kind === 'beforeEach' ? [...own, ...hooks] : [...hooks, ...own];
  }
  return hooks;
}

async function runGroupHook(group: TestNode, hook: Hook, key: string): Promise<Entry> {
  const entry = new Entry(group, `${group.id}:${key}`, group.parent ? `${group.name} > ${hook.label}` : hook.label);
  // It has already brought one process down.
  if (session.assignment.settled?.includes(entry.id)) return Object.assign(entry, { isStopped: true, hasFailed: true });
  const start = now();
  await runStep(entry, hook.label, hook.timeout ?? session.timeoutOf(group), hook.action);
  entry.end(now() - start);
  // What it started lives on, for the group's tests.
  entry.isOver = false;
  return entry;
}

/** Runs the beforeAll hooks that a group has not run yet. If one throws or skips, the group is blocked. */
export function setUp(group: TestNode): Promise<void> | undefined {
  const hooks = group.hooks?.beforeAll;
  if (!hooks) return undefined;
  const setup = setups.get(group) ?? { started: 0, entries: [], work: undefined };
  setups.set(group, setup);
  const run = async (before: Promise<void> | undefined, hook: Hook, index: number): Promise<void> => {
    if (before) await before;
    if (group.blocker) return;
    const entry = await runGroupHook(group, hook, `before${index}`);
    setup.entries.push(entry);
    const { isStopped, hasFailed: isFault, skipReason = '' } = entry;
    if (isStopped) group.blocker = { isFault, reason: isFault ? `${hook.label} failed` : skipReason };
  };
  for (; setup.started < hooks.length; setup.started++) {
    setup.work = run(setup.work, hooks[setup.started] as Hook, setup.started);
  }
  return setup.work;
}

/** Runs a group's afterAll hooks, and then what its hooks asked to have cleaned up. */
export async function tearDown(group: TestNode): Promise<void> {
  await setups.get(group)?.work;
  const entries = setups.get(group)?.entries ?? [];
  for (const [index, hook] of ownHooks(group, 'afterAll').entries()) {
    entries.push(await runGroupHook(group, hook, `after${index}`));
  }
  let index = 0;
  for (const entry of entries.reverse()) {
    for (const hook of entry.cleanups?.reverse() ?? NONE) await runGroupHook(group, hook, `cleanup${index++}`);
    entry.isOver = true;
    entry.restoreMocks?.();
    entry.abort();
  }
}
