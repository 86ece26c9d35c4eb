// The functions that define tests: Mocha's lib/interfaces.
import {
  collect,
  currentRun,
  currentScope,
  type HookKind,
  type NodeOptions,
  SafeWeakMap,
  type TestNode,
  unsupported,
} from '../../../engine/index.js';
import { forbidden, type MochaRun } from './mocha-run.js';
import { mochaRunOf } from './rules.js';
import { type Body, Context, Hook, Runnable, Test } from './runnable.js';
import { matchesGrep } from './select.js';
import { Suite, suiteOf } from './suite.js';

type SuiteBody = (this: Suite) => unknown;

/** In the QUnit interface, the suite that was named last. */
const flatSuites = new SafeWeakMap<MochaRun, Suite>();

/** The suite whose function is running. Anywhere else, even in a hook or after an `await`, it is the root. */
function openSuite(): Suite {
  const { run, attempt } = currentScope();
  const mocha = mochaRunOf(run);
  const { node } = attempt;
  return flatSuites.get(mocha) ?? suiteOf(mocha, node.kind === 'group' && node.isOpen ? node : run.root);
}

function defineTest(options: NodeOptions, title: string, body?: Body): Test {
  const suite = openSuite();
  const test = new Test(title, options.skip === undefined && !suite.isPending() ? body : undefined);
  suite.addTest(test, options);
  return test;
}

function addSuite(parent: Suite, { skip, ...options }: NodeOptions, title: string): [Suite, TestNode] {
  const mocha = mochaRunOf(currentRun());
  const node = parent.addGroup(title, options);
  const suite = suiteOf(mocha, node);
  suite.pending = skip !== undefined;
  if (suite.pending && mocha.options.forbidsPending && matchesGrep(mocha, suite.fullTitle()))
    throw forbidden(`"${title}" is pending`, 'forbid-pending');
  if (!mocha.options.forbidsPending) node.setOption('skip', skip);
  return [suite, node];
}

function defineSuite(options: NodeOptions, title: string, body?: SuiteBody): Suite {
  if (body === undefined && options.skip === undefined)
    throw new TypeError(`describe "${title}" has no function. Give it one, or use describe.skip.`);
  const [suite, node] = addSuite(openSuite(), options, title);
  // Mocha does not wait for a promise that the function returns.
  if (typeof body === 'function') collect(currentRun(), node, () => void body.call(suite));
  return suite;
}

function defineFlatSuite(options: NodeOptions, title: string): Suite {
  const mocha = mochaRunOf(currentRun());
  const [suite] = addSuite(suiteOf(mocha, mocha.run.root), options, title);
  flatSuites.set(mocha, suite);
  return suite;
}

function withModifiers<Function_, Result>(define: (options: NodeOptions, title: string, body?: Function_) => Result) {
  const marked = (options: NodeOptions) => (title: string, body?: Function_) => define(options, title, body);
  return Object.assign(marked({}), { skip: marked({ skip: '' }), only: marked({ only: true }) });
}

const hookOf = (kind: HookKind) => (first: string | Body, second?: Body) => openSuite().addHook(kind, first, second);

const describe = withModifiers(defineSuite);
const it = withModifiers(defineTest);
const HOOKS = {
  before: hookOf('beforeAll'),
  after: hookOf('afterAll'),
  beforeEach: hookOf('beforeEach'),
  afterEach: hookOf('afterEach'),
};

/** The globals of each interface. */
export const INTERFACES = {
  bdd: {
    ...HOOKS,
    describe,
    context: describe,
    xdescribe: describe.skip,
    xcontext: describe.skip,
    it,
    specify: it,
    xit: it.skip,
    xspecify: it.skip,
  },
  tdd: {
    suite: describe,
    test: it,
    suiteSetup: HOOKS.before,
    suiteTeardown: HOOKS.after,
    setup: HOOKS.beforeEach,
    teardown: HOOKS.afterEach,
  },
  qunit: { ...HOOKS, suite: withModifiers(defineFlatSuite), test: it },
  exports: {},
};

/** The `exports` interface: an object's functions are tests and hooks, and its other values suites. */
export function defineFromExports(exported: object, suite: Suite = openSuite()): void {
  const kinds = new Map<string, HookKind>([
    ['before', 'beforeAll'],
    ['after', 'afterAll'],
    ['beforeEach', 'beforeEach'],
    ['afterEach', 'afterEach'],
  ]);
  for (const [key, value] of Object.entries(exported)) {
    const kind = kinds.get(key);
    if (typeof value !== 'function')
      defineFromExports(typeof value === 'object' ? (value ?? {}) : {}, Suite.create(suite, key));
    else if (kind) suite.addHook(kind, value);
    else suite.addTest(new Test(key, value));
  }
}

/** What the module `mocha` stands for in the project's own files. */
export function createMocha(): object {
  const run = (): unknown => Reflect.get(globalThis, 'run')();
  const classes = { Context, Hook, Runnable, Suite, Test, Runner: unsupported("Mocha's Runner") };
  const refuse = unsupported('Starting Mocha from a test, with new Mocha(),');
  function Mocha(): never {
    return refuse();
  }
  for (const name of ['reporters', 'interfaces', 'utils'])
    Object.defineProperty(Mocha, name, { get: unsupported(`Mocha.${name}, in a test file,`) });
  return Object.assign(Mocha, INTERFACES.bdd, INTERFACES.tdd, classes, { run, Mocha });
}
