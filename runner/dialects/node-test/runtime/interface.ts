// The module `node:test`, on the one test tree.
import {
  type Attempt,
  addNode,
  admit,
  cancelChildren,
  collect,
  currentRun,
  currentScope,
  type FileRun,
  type HookKind,
  lazyTracker,
  loadSnapshots,
  type Scope,
  setUp,
  type TestNode,
  unsupported,
} from '../../../engine/index.js';
import { NativePromise, setImmediate } from '../../../platform/originals.js';
import { NODE_VERSION } from '../options.js';
import { type Body, contextOf, createHook, customAssertions } from './context.js';
import { markOnly, optionsOf } from './filters.js';
import { asFlagsAllow } from './mock.js';
import { type HookOptions, nodeOptionsOf, type Options, readParameters } from './parameters.js';
import { claimFile, SUITE_RULES, TEST_RULES, TIMED_TEST_RULES } from './rules.js';
import { expectFailure, runBody } from './run-body.js';

/** Starts a node when Node would, and resolves when it has its result. */
function start(run: FileRun, node: TestNode): Promise<void> {
  const parent = node.parent as TestNode;
  // Inside a suite, which runs only once it is complete, waiting would never end.
  if (parent.kind === 'group' && parent.parent) return new NativePromise((resolve) => resolve());
  const settled = new NativePromise<void>((resolve) => {
    node.whenSettled(resolve);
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
  claimFile(run);
  return aside !== undefined && id !== node.id ? run.root : node;
}

function defineTest(run: FileRun, given: TestNode, parameters: unknown[], marks?: Options): Promise<void> {
  const { title, options, body } = readParameters<Body>(parameters, marks);
  const action = (attempt: Attempt): unknown =>
    runBody({ run, attempt }, contextOf({ run, attempt }, defineTest), body, options);
  const parent = given.isOpen ? given : run.root;
  const own = nodeOptionsOf(options, parent);
  const isTimed = (own.timeout ?? parent.inherited('timeout')) !== undefined;
  own.timeout ??= isTimed || run.options.timeout !== undefined ? undefined : optionsOf(run).timeout;
  const node = addNode(run, 'test', parent, isTimed ? TIMED_TEST_RULES : TEST_RULES, title, own, action);
  markOnly(node, options.only);
  expectFailure(node, options.expectFailure);
  if (parent !== given) node.block(`its parent, ${given.name}, had already finished`);
  return start(run, node);
}

function defineSuite(run: FileRun, given: TestNode, parameters: unknown[], marks?: Options): Promise<void> {
  const { title, options, body } = readParameters<Body>(parameters, marks);
  const parent = given.isOpen ? given : run.root;
  // Node 20 skips a suite that is not marked, without calling its function.
  options.skip ||= NODE_VERSION < 22 && optionsOf(run).runsOnlyMarked && !options.only;
  const node = addNode(run, 'group', parent, SUITE_RULES, title, nodeOptionsOf(options, parent));
  markOnly(node, options.only);
  expectFailure(node, options.expectFailure);
  const cancel = (): void => cancelChildren(node, 'its suite was aborted');
  if (options.signal?.aborted) cancel();
  options.signal?.addEventListener('abort', cancel, { once: true });
  const isPutAside = options.only === false && optionsOf(run).runsOnlyMarked;
  if (body && node.options.skip === undefined && !isPutAside) {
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
  const names = ['skip', 'todo', 'only', ...(NODE_VERSION >= 24 ? ['expectFailure'] : [])];
  return Object.assign(marked(), Object.fromEntries(names.map((name) => [name, marked({ [name]: true })])));
}

function hookFunction(kind: HookKind, name: 'before' | 'after' | 'beforeEach' | 'afterEach') {
  return (body: Body, options?: HookOptions): void => {
    const scope = currentScope();
    const { run } = scope;
    const parent = ambientParent(scope);
    if (parent.kind === 'test') contextOf({ run, attempt: parent.attempt as Attempt }, defineTest)[name](body, options);
    else parent.addHook(kind, createHook(run, name, body, options, defineTest));
    // The file's own set-up starts at once.
    if (kind === 'beforeAll' && !parent.parent && !run.options.list) void setUp(run, parent);
  };
}

function getTestContext(): object | undefined {
  const scope = currentScope();
  return scope.attempt.node.parent && contextOf(scope, defineTest);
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
    getTestContext,
    mock: asFlagsAllow(lazyTracker('file')),
    assert: { register },
    run: unsupported('run() of node:test'),
    snapshot: {
      setDefaultSnapshotSerializers: (list: unknown) => loadSnapshots().setSerializers(currentRun(), list),
      setResolveSnapshotPath: (resolver: unknown) => loadSnapshots().setPathResolver(currentRun(), resolver),
    },
  });
}
