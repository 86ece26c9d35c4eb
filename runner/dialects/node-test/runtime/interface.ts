// The module `node:test`, on the one test tree.

import { lazyTracker } from '../../../engine/api/mock.js';
import type { Attempt, TestNode } from '../../../engine/attempt.js';
import { currentRun, currentScope, type Scope } from '../../../engine/current.js';
import { admit, runChildren } from '../../../engine/execute.js';
import type { FileRun } from '../../../engine/file-run.js';
import { setUp } from '../../../engine/hooks.js';
import { recordThrown } from '../../../engine/record.js';
import { addNode, collect } from '../../../engine/register.js';
import { loadSnapshots } from '../../../engine/snapshots/load.js';
import type { Dialect, HookKind, NodeOptions } from '../../../engine/tree.js';
import { unsupported, unsupportedError } from '../../../engine/unsupported.js';
import { NativePromise, setImmediate } from '../../../platform/originals.js';
import { type Body, contextOf, createHook, customAssertions, invoke, NodeContext } from './context.js';

const NODE: Dialect = { isUntimed: true, stopsOnRejection: true, failsBlockedTests: true };

interface Options {
  skip?: unknown;
  todo?: unknown;
  timeout?: number;
  concurrency?: number | boolean;
  plan?: number;
  signal?: AbortSignal;
  expectFailure?: unknown;
}

/** Any of the name, the options and the function may be left out. */
function readParameters(parameters: unknown[]): { title: string; options: Options; body: Body | undefined } {
  let body: Body | undefined;
  let options: Options | undefined;
  for (let index = 0; index < parameters.length && !body; index++) {
    const parameter = parameters[index];
    if (typeof parameter === 'function') body = parameter as Body;
    else if (typeof parameter === 'object' && parameter !== null) options ??= parameter;
  }
  const name = parameters[0];
  return { title: (typeof name === 'string' && name) || body?.name || '<anonymous>', options: options ?? {}, body };
}

function translate({ skip, todo, timeout, concurrency, expectFailure }: Options): NodeOptions {
  if (expectFailure) throw unsupportedError('The option expectFailure of node:test');
  return {
    timeout,
    skip: skip ? (typeof skip === 'string' ? skip : '') : undefined,
    todo: todo ? (typeof todo === 'string' ? `todo: ${todo}` : 'todo') : undefined,
    concurrency: concurrency === true ? Number.POSITIVE_INFINITY : concurrency === false ? 1 : concurrency,
  };
}

function stopOnAbort(scope: Scope, signal: AbortSignal): void {
  const { attempt } = scope;
  signal.throwIfAborted();
  const stop = (): void => {
    if (!attempt.node.isOpen) return;
    recordThrown(scope, signal.reason);
    attempt.step?.finish();
  };
  signal.addEventListener('abort', stop, { once: true });
}

async function runBody(scope: Scope, body: Body | undefined, { plan, signal }: Options): Promise<void> {
  const { node } = scope.attempt;
  const context = contextOf(scope, defineTest);
  if (signal) stopOnAbort(scope, signal);
  if (plan) context.plan(plan);
  if (body) await invoke(scope, body, context);
  // Node's own steps take these turns before it counts, and suites have come to rely on them.
  for (let turn = 0; turn < 3; turn++) await undefined;
  await NodeContext.verifyPlan(context);
  await node.loading;
  node.loading = undefined;
  await runChildren(scope.run, node);
}

/** Starts a node when Node would, and resolves when it has its result. */
function start(run: FileRun, node: TestNode): Promise<void> {
  const parent = node.parent as TestNode;
  // Inside a suite, which runs only once it is complete, waiting would never end.
  if (parent.kind === 'group' && parent.parent) return new NativePromise((resolve) => resolve());
  const settled = new NativePromise<void>((resolve) => {
    node.onSettled = resolve;
  });
  if (parent.parent) admit(run, parent);
  // The file may be waiting for this very test, at its top level.
  else setImmediate(() => admitWhileLoading(run));
  return settled;
}

function admitWhileLoading(run: FileRun): void {
  const { attempt } = run;
  if (run !== currentRun()) return;
  if (!run.isLoaded && attempt.step?.timeout) attempt.step.setTimeout(0);
  admit(run, run.root);
}

/** What a call of `test` or `suite` adds to: the suite or test that it is made in, or else the file. */
function ambientParent({ run, attempt: { node, aside, id } }: Scope): TestNode {
  if (run.root.dialect !== NODE) {
    run.root.dialect = NODE;
    if (run.options.timeout === undefined) run.attempt.step?.setTimeout(0);
  }
  return aside !== undefined && id !== node.id ? run.root : node;
}

function defineTest(run: FileRun, given: TestNode, parameters: unknown[], marks?: Options): Promise<void> {
  const { title, options, body } = readParameters(parameters);
  const action = (attempt: Attempt): unknown => runBody({ run, attempt }, body, options);
  const parent = given.isOpen ? given : run.root;
  const node = addNode(run, 'test', parent, NODE, title, translate({ ...options, ...marks }), action);
  if (parent !== given) node.blocker = { isFault: true, reason: `its parent, ${given.name}, had already finished` };
  return start(run, node);
}

function defineSuite(run: FileRun, given: TestNode, parameters: unknown[], marks?: Options): Promise<void> {
  const { title, options, body } = readParameters(parameters);
  const node = addNode(run, 'group', given.isOpen ? given : run.root, NODE, title, translate({ ...options, ...marks }));
  const block = (): void => {
    node.blocker ??= { isFault: true, reason: 'its suite was aborted' };
  };
  if (options.signal?.aborted) block();
  options.signal?.addEventListener('abort', block, { once: true });
  if (body && node.options.skip === undefined) {
    collect(run, node, (attempt) => {
      const context = contextOf({ run, attempt }, defineTest);
      return body.call(context, context);
    });
  }
  return start(run, node);
}

function withModifiers(define: typeof defineTest) {
  const marked =
    (marks?: Options) =>
    (...parameters: unknown[]) =>
      define(currentRun(), ambientParent(currentScope()), parameters, marks);
  // Node runs everything, whatever is marked `only`, unless it is given --test-only.
  return Object.assign(marked(), { skip: marked({ skip: true }), todo: marked({ todo: true }), only: marked() });
}

function hookFunction(kind: HookKind, name: 'before' | 'after' | 'beforeEach' | 'afterEach') {
  return (body: Body, options?: { timeout?: number }): void => {
    const scope = currentScope();
    const { run } = scope;
    const parent = ambientParent(scope);
    if (parent.kind === 'test') contextOf({ run, attempt: parent.attempt as Attempt }, defineTest)[name](body, options);
    else parent.addHook(kind, createHook(run, name, body, options, defineTest));
    // The file's own set-up starts at once.
    if (kind === 'beforeAll' && !parent.parent && !run.options.list) void setUp(run, parent);
  };
}

export function createNodeTest(): object {
  const test = withModifiers(defineTest);
  const suite = withModifiers(defineSuite);
  const register = (name: string, assertion: () => unknown): void => {
    const run = currentRun();
    customAssertions.set(run, { ...customAssertions.get(run), [name]: assertion });
  };
  return Object.assign(test, {
    test,
    it: test,
    suite,
    describe: suite,
    before: hookFunction('beforeAll', 'before'),
    after: hookFunction('afterAll', 'after'),
    beforeEach: hookFunction('beforeEach', 'beforeEach'),
    afterEach: hookFunction('afterEach', 'afterEach'),
    mock: lazyTracker('file'),
    assert: { register },
    run: unsupported('run() of node:test'),
    snapshot: {
      setDefaultSnapshotSerializers: (list: unknown) => loadSnapshots().setSerializers(currentRun(), list),
      setResolveSnapshotPath: (resolver: unknown) => loadSnapshots().setPathResolver(currentRun(), resolver),
    },
  });
}
