// Mocha's Suite, as a view of a group in the engine's tree: its lib/suite.js.
import {
  addNode,
  append,
  type HookKind,
  type NodeOptions,
  SafeWeakMap,
  type TestNode,
  unsupportedError,
} from '../../../engine/index.js';
import { DEFAULT_TIMEOUT } from '../../../protocol/messages.js';
import { invoke } from './invoke.js';
import { forbidden, type MochaRun } from './mocha-run.js';
import { type Body, Context, Hook, type Test, Titled } from './runnable.js';

const HOOK_NAMES: Record<HookKind, [label: string, title: string]> = {
  beforeAll: ['before', '"before all" hook'],
  afterAll: ['after', '"after all" hook'],
  beforeEach: ['beforeEach', '"before each" hook'],
  afterEach: ['afterEach', '"after each" hook'],
};

const suites = new SafeWeakMap<TestNode, Suite>();
const tests = new SafeWeakMap<TestNode, Test>();
const { create } = Object;

/** The Test of a node that Mocha's interface defined. */
export function testOf(node: TestNode): Test | undefined {
  return tests.get(node);
}

/** The Suite of any group. Tests keep their own values on it. */
export function suiteOf(mocha: MochaRun, group: TestNode): Suite {
  return suites.get(group) ?? new Suite(mocha, group);
}

export class Suite extends Titled {
  declare parent: Suite | undefined;
  readonly root: boolean;
  readonly ctx: Context;
  readonly tests: Test[] = [];
  readonly suites: Suite[] = [];
  /** Whether one of its own tests has `.only`, and whether anything below it has. */
  hasOnlyTest = false;
  hasOnlyBelow = false;
  /** Its `before` hooks are running, and may still add tests and suites to it. */
  isSettingUp = false;
  private _bail: boolean;
  readonly #mocha: MochaRun;
  readonly #node: TestNode;

  static create(parent: Suite, title: string): Suite {
    return suiteOf(parent.#mocha, parent.addGroup(title, {}));
  }

  constructor(mocha: MochaRun, node: TestNode) {
    if (!node) throw unsupportedError('new Suite() of Mocha');
    super(node.parent ? node.title : '');
    const { run, options } = mocha;
    const parent = node.parent && suiteOf(mocha, node.parent);
    suites.set(node, this);
    this.#mocha = mocha;
    this.#node = node;
    this.root = !parent;
    this.ctx = create(parent?.ctx ?? new Context());
    this._bail = parent?._bail ?? !!options.bails;
    if (parent) {
      this.inherit(parent);
      this.file = node.file.path;
      append(parent.suites, this);
    } else {
      super.timeout(run.options.timeout ?? options.timeout ?? DEFAULT_TIMEOUT);
      super.retries(run.options.retries ?? options.retries);
      super.slow(options.slow);
    }
    super.timeout(node.options.timeout);
  }

  override timeout(duration?: number | string): number | this {
    const result = super.timeout(duration);
    if (duration === undefined) return result;
    this.#node.setOption('timeout', this._timeout);
    if (this.#mocha.options.passesTimeoutDown)
      for (const child of [...this.tests, ...this.suites]) child.timeout(duration);
    return result;
  }

  bail(isOn?: boolean): boolean | this {
    if (isOn === undefined) return this._bail;
    this._bail = isOn;
    return this;
  }

  total(): number {
    return this.suites.reduce((sum, suite) => sum + suite.total(), this.tests.length);
  }

  eachTest(visit: (test: Test) => void): this {
    this.tests.forEach(visit);
    for (const suite of this.suites) suite.eachTest(visit);
    return this;
  }

  #add(kind: 'test' | 'group', title: string, options: NodeOptions, action?: TestNode['body']): TestNode {
    const { run, rules, stage } = this.#mocha;
    if (options.only && this.#mocha.options.forbidsOnly) throw forbidden(`"${title}" has .only`, 'forbid-only');
    if (stage !== 'loading' && this.#node.testId && !this.isSettingUp)
      throw unsupportedError('Adding to a suite of Mocha once tests run, but from its own before hook,');
    for (let outer: Suite | undefined = this; outer && options.only; outer = outer.parent) outer.hasOnlyBelow = true;
    this.hasOnlyTest ||= kind === 'test' && !!options.only;
    return addNode(run, kind, this.#node, rules, title, options, action);
  }

  addGroup(title: string, options: NodeOptions): TestNode {
    if (typeof title !== 'string')
      throw new TypeError(`A suite's title must be a string, not of type ${typeof title}.`);
    return this.#add('group', title, options);
  }

  addTest(test: Test, options: NodeOptions = {}): this {
    const mocha = this.#mocha;
    test.inherit(this);
    test.ctx = this.ctx;
    append(this.tests, test);
    // Mocha has taken its list of the root's tests by now.
    if (this.root && (mocha.stage === 'tests' || mocha.stage === 'ended')) return this;
    const skip = test.isPending() && !mocha.options.forbidsPending ? (options.skip ?? 'pending') : undefined;
    const node = this.#add('test', test.title, { ...options, skip }, (attempt) =>
      invoke(mocha, test, attempt, mocha.options.isAsyncOnly),
    );
    tests.set(node, test);
    test.placeAt(node);
    return this;
  }

  addHook(kind: HookKind, first: string | Body, second?: Body): Hook | this {
    if (this.isPending()) return this;
    const [name, fn] = typeof first === 'function' ? [first.name, first] : [first, second];
    const [label, title] = HOOK_NAMES[kind];
    const hook = new Hook(name ? `${title}: ${name}` : title, fn);
    hook.inherit(this);
    hook.ctx = this.ctx;
    hook.file = this.file;
    this.#node.addHook(kind, {
      label: `${label}${name ? ` "${name}"` : ''} hook`,
      // Mocha accepts a hook without a function.
      action: (attempt) => fn && invoke(this.#mocha, hook, attempt),
      timeout: this._timeout,
      data: hook,
    });
    return hook;
  }

  beforeAll(first: string | Body, second?: Body): unknown {
    return this.addHook('beforeAll', first, second);
  }

  afterAll(first: string | Body, second?: Body): unknown {
    return this.addHook('afterAll', first, second);
  }

  beforeEach(first: string | Body, second?: Body): unknown {
    return this.addHook('beforeEach', first, second);
  }

  afterEach(first: string | Body, second?: Body): unknown {
    return this.addHook('afterEach', first, second);
  }
}
