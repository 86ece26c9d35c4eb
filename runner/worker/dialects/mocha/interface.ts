// Mocha's BDD interface, on the one test tree.

import { callWithDone, type Done } from '../../api/callback.js';
import type { Action, TestNode } from '../../engine/attempt.js';
import { currentRun, currentScope, nearestAttempt } from '../../engine/current.js';
import type { FileRun } from '../../engine/file-run.js';
import { skipAttempt } from '../../engine/record.js';
import { addNode, collect, openGroup } from '../../engine/register.js';
import type { Dialect, HookKind, NodeOptions } from '../../engine/tree.js';
import { DEFAULT_SLOW_MS, milliseconds, type Runnable, runnableOf } from './runnable.js';

const MOCHA: Dialect = { runsTestsFirst: true, stopsOnRejection: true, chargesRunningTest: true };

type Body = (this: unknown, done?: Done) => unknown;

const nearestRunnable = (): Runnable => runnableOf(currentRun(), nearestAttempt().node);

/** What `this` offers in tests and hooks, beside the fields that they share. */
const baseContext = {
  get test(): Runnable {
    return nearestRunnable();
  },
  get currentTest(): Runnable | undefined {
    const run = currentRun();
    return run.running && runnableOf(run, run.running.node);
  },
  runnable(): Runnable {
    return nearestRunnable();
  },
  timeout(duration?: number | string): unknown {
    const { step } = nearestAttempt();
    if (duration === undefined) return step?.timeout;
    step?.setTimeout(milliseconds(duration));
    return this;
  },
  retries(count?: number): unknown {
    const result = nearestRunnable().retries(count);
    return count === undefined ? result : this;
  },
  slow(duration?: number | string): unknown {
    return duration === undefined ? DEFAULT_SLOW_MS : this;
  },
  skip: (): never => skipAttempt(currentScope().attempt, ''),
};

// Suites store their own values under these names too.
for (const key of ['test', 'currentTest']) {
  Object.defineProperty(baseContext, key, {
    set(this: object, value: unknown) {
      Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

/** The `this` of a group's tests and hooks, which inherits what outer groups put on theirs. */
function contextOf(run: FileRun, group: TestNode): object {
  const suite = runnableOf(run, group);
  suite.ctx ??= Object.create(group.parent ? contextOf(run, group.parent) : baseContext);
  return suite.ctx as object;
}

function actionOf(run: FileRun, group: TestNode, body: Body): Action {
  return (attempt) =>
    body.length > 0
      ? callWithDone({ run, attempt }, (done) => body.call(contextOf(run, group), done))
      : body.call(contextOf(run, group));
}

function defineTest(options: NodeOptions, title: string, body?: Body): Runnable {
  const scope = currentScope();
  const { run } = scope;
  const group = openGroup(scope, 'it');
  const marks = typeof body === 'function' ? { ...options } : { ...options, skip: 'pending' };
  const test = addNode(run, 'test', group, MOCHA, String(title), marks, body && actionOf(run, group, body));
  return Object.assign(runnableOf(run, test), { ctx: contextOf(run, group) });
}

function defineGroup(options: NodeOptions, title: string, body?: Body): Runnable {
  if (typeof body !== 'function' && options.skip === undefined) {
    throw new TypeError(`describe "${title}" has no function. Give it one, or use describe.skip.`);
  }
  // A group that a hook or a test defines goes to the end of the file, as in Mocha.
  const { run, attempt } = currentScope();
  const { node } = attempt;
  const parent = node.kind === 'group' && node.isOpen ? node : run.root;
  const group = addNode(run, 'group', parent, MOCHA, String(title), { ...options });
  const suite = Object.assign(runnableOf(run, group), HOOKS, { ctx: contextOf(run, group) });
  collect(run, group, () => body?.call(suite));
  return suite;
}

function withModifiers(define: typeof defineTest) {
  const marked = (options: NodeOptions) => (title: string, body?: Body) => define(options, title, body);
  return Object.assign(marked({}), { skip: marked({ skip: '' }), only: marked({ only: true }) });
}

function createHook(kind: HookKind, name: string) {
  return (first: string | Body, second?: Body): void => {
    const [title, body] = typeof first === 'function' ? [first.name, first] : [first, second];
    if (typeof body !== 'function') throw new TypeError(`${name}: expected a function`);
    const scope = currentScope();
    const group = openGroup(scope, name);
    group.addHook(kind, {
      label: `${name}${title ? ` "${title}"` : ''} hook`,
      action: actionOf(scope.run, group, body),
    });
  };
}

const HOOKS = {
  beforeAll: createHook('beforeAll', 'before'),
  afterAll: createHook('afterAll', 'after'),
  beforeEach: createHook('beforeEach', 'beforeEach'),
  afterEach: createHook('afterEach', 'afterEach'),
};

/** The functions that `--globals` defines, and that the module `mocha` stands for. */
export function createMocha(): Record<string, unknown> {
  const describe = withModifiers(defineGroup);
  const it = withModifiers(defineTest);
  return {
    describe,
    context: describe,
    xdescribe: describe.skip,
    xcontext: describe.skip,
    it,
    specify: it,
    xit: it.skip,
    xspecify: it.skip,
    before: HOOKS.beforeAll,
    after: HOOKS.afterAll,
    beforeEach: HOOKS.beforeEach,
    afterEach: HOOKS.afterEach,
  };
}

/** Adds the root hooks that a set-up file exports as `mochaHooks`. */
export async function addRootHooks(exported: unknown): Promise<void> {
  const hooks = (typeof exported === 'function' ? await exported() : exported) as Record<HookKind, Body | Body[]>;
  for (const [kind, add] of Object.entries(HOOKS)) for (const body of [hooks[kind as HookKind] ?? []].flat()) add(body);
}
