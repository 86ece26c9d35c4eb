// Mocha's BDD and TDD interfaces, on the one test tree.

import { isThenable } from '../../../../src/failure/condition.js';
import { callWithDone, type Done } from '../../../engine/api/callback.js';
import type { Action, Attempt, TestNode } from '../../../engine/attempt.js';
import { currentScope } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { addNode, collect, openGroup } from '../../../engine/register.js';
import type { Dialect, HookKind, NodeOptions } from '../../../engine/tree.js';
import type { RunOptions } from '../../../protocol/messages.js';
import { contextOf } from './context.js';
import { failAsPending, forbidden, mochaOptionsOf, withoutLeaks } from './rules.js';
import { type Runnable, runnableOf } from './runnable.js';

const MOCHA: Dialect = { runsTestsFirst: true, stopsOnRejection: true, chargesRunningTest: true };

type Body = (this: unknown, done?: Done) => unknown;

function actionOf(run: FileRun, group: TestNode, body: Body): Action {
  return (attempt) =>
    withoutLeaks(mochaOptionsOf(run.options).allowedGlobals, () =>
      body.length > 0
        ? callWithDone({ run, attempt }, (done) => body.call(contextOf(run, group), done))
        : body.call(contextOf(run, group)),
    );
}

/** For a test whose function has not begun: the group whose `beforeEach` ran last. */
const preparedBy = new WeakMap<Attempt, TestNode>();

function testActionOf(run: FileRun, group: TestNode, body: Body): Action {
  function asyncBody(this: unknown): unknown {
    const result = body.call(this);
    if (!isThenable(result)) throw forbidden('It takes no callback and returns no promise', 'async-only');
    return result;
  }
  const action = actionOf(run, group, mochaOptionsOf(run.options).isAsyncOnly && body.length === 0 ? asyncBody : body);
  return (attempt) => {
    preparedBy.delete(attempt);
    return action(attempt);
  };
}

/** A `beforeEach` that skips or fails keeps the groups inside its own from being entered, and so from being left. */
function hookActionOf(run: FileRun, group: TestNode, kind: HookKind, body: Body): Action {
  const action = actionOf(run, group, body);
  return (attempt) => {
    if (kind === 'beforeEach' && attempt.node.dialect === MOCHA) preparedBy.set(attempt, group);
    const stoppedAt = kind === 'afterEach' && preparedBy.get(attempt);
    return stoppedAt && !stoppedAt.isWithin((node) => node === group) ? undefined : action(attempt);
  };
}

/** The project's time limit, unless the group or the run has one. */
function defaultTimeoutIn(run: FileRun, group: TestNode): number | undefined {
  const hasTimeout = (group.inherited('timeout') ?? run.options.timeout) !== undefined;
  return hasTimeout ? undefined : mochaOptionsOf(run.options).defaultTimeout;
}

/** A new node's options, with what the project's configuration adds or forbids. */
function configured(run: FileRun, parent: TestNode, title: string, options: NodeOptions): NodeOptions {
  const { forbidsOnly, forbidsPending } = mochaOptionsOf(run.options);
  if (forbidsOnly && options.only) throw forbidden(`"${title}" has .only`, 'forbid-only');
  if (forbidsPending && options.skip !== undefined) throw forbidden(`"${title}" is pending`, 'forbid-pending');
  return { timeout: defaultTimeoutIn(run, parent), ...options };
}

function defineTest(options: NodeOptions, title: string, body?: Body): Runnable {
  const scope = currentScope();
  const { run } = scope;
  const group = openGroup(scope, 'it');
  const own = typeof body === 'function' ? options : { ...options, skip: 'pending' };
  if (own.skip !== undefined && mochaOptionsOf(run.options).forbidsPending) return defineTest({}, title, failAsPending);
  const marks = configured(run, group, title, own);
  const test = addNode(run, 'test', group, MOCHA, String(title), marks, body && testActionOf(run, group, body));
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
  const group = addNode(run, 'group', parent, MOCHA, String(title), configured(run, parent, title, options));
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
      action: hookActionOf(scope.run, group, kind, body),
      timeout: defaultTimeoutIn(scope.run, group),
    });
  };
}

const HOOKS = {
  beforeAll: createHook('beforeAll', 'before'),
  afterAll: createHook('afterAll', 'after'),
  beforeEach: createHook('beforeEach', 'beforeEach'),
  afterEach: createHook('afterEach', 'afterEach'),
};

const describe = withModifiers(defineGroup);
const it = withModifiers(defineTest);

const INTERFACES = {
  bdd: {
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
  },
  tdd: {
    suite: describe,
    test: it,
    suiteSetup: HOOKS.beforeAll,
    suiteTeardown: HOOKS.afterAll,
    setup: HOOKS.beforeEach,
    teardown: HOOKS.afterEach,
  },
};

/** What the module `mocha` stands for. */
export function createMocha(): Record<string, unknown> {
  return { ...INTERFACES.bdd, ...INTERFACES.tdd };
}

/** The functions that `--globals` defines. */
export function mochaGlobals(options: RunOptions): Record<string, unknown> {
  return INTERFACES[mochaOptionsOf(options).ui ?? 'bdd'];
}

/** Adds the root hooks that a set-up file exports as `mochaHooks`. */
export async function addRootHooks(exported: unknown): Promise<void> {
  const hooks = (typeof exported === 'function' ? await exported() : exported) as Record<HookKind, Body | Body[]>;
  for (const [kind, add] of Object.entries(HOOKS)) for (const body of [hooks[kind as HookKind] ?? []].flat()) add(body);
}
