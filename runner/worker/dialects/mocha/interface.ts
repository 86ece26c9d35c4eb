// Mocha's BDD interface, on the one test tree.

import { callWithDone, type Done } from '../../api/callback.js';
import type { Entry } from '../../engine/attempt.js';
import { session } from '../../engine/file-run.js';
import { skipEntry } from '../../engine/record.js';
import { addNode, collect, openGroup } from '../../engine/register.js';
import { currentScope, nearestTestEntry } from '../../engine/scope.js';
import type { Dialect, HookKind, NodeOptions, TestNode } from '../../engine/tree.js';
import { DEFAULT_SLOW_MS, milliseconds, type Runnable, runnableOf } from './runnable.js';

const MOCHA: Dialect = { runsTestsFirst: true, stopsOnRejection: true, chargesRunningTest: true };

type Body = (this: unknown, done?: Done) => unknown;

/** What `this` offers in tests and hooks, beside the fields that they share. */
const baseContext = {
  get test(): Runnable {
    return runnableOf(nearestTestEntry().node);
  },
  get currentTest(): Runnable | undefined {
    return session.running && runnableOf(session.running.node);
  },
  runnable(): Runnable {
    return runnableOf(nearestTestEntry().node);
  },
  timeout(duration?: number | string): unknown {
    const { step } = nearestTestEntry();
    if (duration === undefined) return step?.timeout;
    step?.setTimeout(milliseconds(duration));
    return this;
  },
  retries(count?: number): unknown {
    const result = runnableOf(nearestTestEntry().node).retries(count);
    return count === undefined ? result : this;
  },
  slow(duration?: number | string): unknown {
    return duration === undefined ? DEFAULT_SLOW_MS : this;
  },
  skip: (): never => skipEntry(currentScope().entry, ''),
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
function contextOf(group: TestNode): object {
  const suite = runnableOf(group);
  suite.ctx ??= Object.create(group.parent ? contextOf(group.parent) : baseContext);
  return suite.ctx as object;
}

function actionOf(group: TestNode, body: Body): (entry: Entry) => unknown {
  return (entry) =>
    body.length > 0 ? callWithDone(entry, (done) => body.call(contextOf(group), done)) : body.call(contextOf(group));
}

function defineTest(options: NodeOptions, title: string, body?: Body): Runnable {
  const group = openGroup('it');
  const marks = typeof body === 'function' ? { ...options } : { ...options, skip: 'pending' };
  const test = addNode('test', group, MOCHA, String(title), marks, body && actionOf(group, body));
  return Object.assign(runnableOf(test), { ctx: contextOf(group) });
}

function defineGroup(options: NodeOptions, title: string, body?: Body): Runnable {
  if (typeof body !== 'function' && options.skip === undefined) {
    throw new TypeError(`describe "${title}" has no function. Give it one, or use describe.skip.`);
  }
  // A group that a hook or a test defines goes to the end of the file, as in Mocha.
  const { node } = currentScope().entry;
  const parent = node.kind === 'group' && node.isOpen ? node : session.root;
  const group = addNode('group', parent, MOCHA, String(title), { ...options });
  const suite = Object.assign(runnableOf(group), HOOKS, { ctx: contextOf(group) });
  collect(group, () => body?.call(suite));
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
    const group = openGroup(name);
    group.addHook(kind, { label: `${name}${title ? ` "${title}"` : ''} hook`, action: actionOf(group, body) });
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
