// The `t` that `node:test` hands to tests and hooks.
import type { MockTracker } from 'node:test';
import {
  type Attempt,
  callWithDone,
  type Done,
  type FileRun,
  follow,
  type Hook,
  loadMocks,
  loadSnapshots,
  recordThrown,
  SafeWeakMap,
  type Scope,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { clearTimeout, NativePromise, now, setTimeout } from '../../../platform/originals.js';
import { NODE_VERSION } from '../options.js';
import { setRunsOnly } from './filters.js';
import { asFlagsAllow } from './mock.js';
import { type HookOptions, timeoutIn, verifyNumber } from './parameters.js';
import { errors } from './rules.js';

export type Body = (this: NodeContext, context: NodeContext, done?: Done) => unknown;
export type DefineSubtest = (run: FileRun, parent: TestNode, parameters: unknown[]) => Promise<void>;
type Assertion = (...parameters: unknown[]) => unknown;

interface Plan {
  expected: number;
  wait: boolean | number;
  onReached?: () => void;
}

/** Assertions that `assert.register` has added for the file's tests. */
export const customAssertions = new SafeWeakMap<FileRun, Record<string, Assertion>>();

/** A hook does not inherit the `timeout` of its test or suite. */
const hookTimeout = (run: FileRun, options?: HookOptions): number => timeoutIn(options) ?? run.options.timeout ?? 0;

export function invoke(scope: Scope, body: Body, context: NodeContext): unknown {
  if (body.length !== 2) return body.call(context, context);
  return callWithDone(scope, (done) => body.call(context, context, done));
}

async function inTime<Value>(
  ms: number | undefined,
  work: Value | Promise<Value>,
  expired: () => Error,
): Promise<Value> {
  if (ms === undefined || ms === Number.POSITIVE_INFINITY) return await work;
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new NativePromise<Value>((resolve, reject) => {
      timer = setTimeout(() => reject(expired()), ms);
      void follow(work, resolve, reject);
    });
  } finally {
    clearTimeout(timer);
  }
}

export class NodeContext {
  readonly #run: FileRun;
  readonly #attempt: Attempt;
  readonly #defineSubtest: DefineSubtest;
  #plan: Plan | undefined;
  #assertions = 0;
  #mock: MockTracker | undefined;
  /** An `after` hook has begun and not ended well. The later ones are then left out. */
  #isAfterBroken = false;
  #assert: Record<string, Assertion> | undefined;

  constructor({ run, attempt }: Scope, defineSubtest: DefineSubtest) {
    this.#run = run;
    this.#attempt = attempt;
    this.#defineSubtest = defineSubtest;
  }

  /** Fails a test that made another number of assertions and subtests than it planned. */
  static async verifyPlan(context: NodeContext): Promise<void> {
    const plan = context.#plan;
    if (!plan) return;
    if (plan.wait !== false && context.#assertions < plan.expected) {
      await new NativePromise<void>((resolve) => {
        const timer = plan.wait === true ? undefined : setTimeout(resolve, plan.wait as number);
        plan.onReached = () => resolve(clearTimeout(timer));
      });
    }
    if (context.#assertions === plan.expected) return;
    throw new Error(`plan expected ${plan.expected} assertions but received ${context.#assertions}`);
  }

  get name(): string {
    return this.#attempt.node.parent ? this.#attempt.node.title : '<root>';
  }

  get fullName(): string {
    return this.#attempt.node.parent ? this.#attempt.node.name : '<root>';
  }

  get filePath(): string {
    return this.#run.assignment.file;
  }

  get signal(): AbortSignal {
    return this.#attempt.signal;
  }

  get passed(): boolean {
    return !this.error && !this.#attempt.node.isOpen;
  }

  get error(): Error | null {
    const cause = errors.get(this.#attempt);
    if (!this.#attempt.hasFailed && cause === undefined) return null;
    const message = (cause as Error | undefined)?.message ?? 'The test failed.';
    return Object.assign(new Error(message, { cause }), { code: 'ERR_TEST_FAILURE' });
  }

  get attempt(): number {
    return 0;
  }

  get workerId(): number | undefined {
    return NODE_VERSION < 24 ? undefined : Number(process.env.EVERYCHECK_WORKER ?? 1);
  }

  get mock(): MockTracker {
    this.#mock ??= asFlagsAllow(loadMocks().trackerFor(this.#run, this.#attempt));
    return this.#mock;
  }

  get assert(): Record<string, Assertion> {
    return this.#assert ?? unpatched(() => this.#createAssert());
  }

  #createAssert(): Record<string, Assertion> {
    const builtin = process.getBuiltinModule('node:assert') as unknown as Record<string, Assertion>;
    const scope = { run: this.#run, attempt: this.#attempt };
    const snapshots: Record<string, Assertion> = {
      snapshot: (value, options) => loadSnapshots().assertSnapshot(scope, value, options),
      fileSnapshot: (value, path, options) => loadSnapshots().assertFileSnapshot(scope, value, path, options),
    };
    const all = Object.entries({ ...builtin, ...snapshots, ...customAssertions.get(this.#run) });
    // As in Node, a plan that is made later does not count these.
    const isCounted = !!this.#plan;
    this.#assert = {};
    for (const [name, method] of all.filter(([key]) => /^[a-z]/.test(key) && key !== 'strict')) {
      this.#assert[name] = (...parameters) => {
        if (isCounted) this.#count();
        return method.apply(this, parameters);
      };
    }
    return this.#assert;
  }

  #count(): void {
    if (this.#plan && ++this.#assertions === this.#plan.expected) this.#plan.onReached?.();
  }

  plan(expected: number, { wait = false }: { wait?: boolean | number } = {}): void {
    if (this.#plan) throw new Error('cannot set plan more than once');
    verifyNumber('plan', expected, (count) => Number.isInteger(count) && count >= 0);
    if (typeof wait !== 'boolean') verifyNumber('wait', wait, (ms) => ms >= 0 && ms < 2 ** 31);
    this.#plan = { expected, wait };
  }

  diagnostic(message: unknown): void {
    this.#attempt.write(`${message}\n`);
  }

  log(message: unknown): void {
    this.diagnostic(message);
  }

  skip(reason = ''): void {
    this.#attempt.markSkipped(String(reason));
    // Node 24 does not count the failure of a skipped test, but for that of the suite or test around it.
    if (NODE_VERSION >= 24 && this.#attempt.node.parent === this.#run.root) this.#attempt.markTodo(String(reason));
  }

  todo(reason?: string): void {
    this.#attempt.markTodo(reason ? `todo: ${reason}` : 'todo');
  }

  /** Has an effect only under Node's `--test-only`. */
  runOnly(isOn: unknown): void {
    setRunsOnly(this.#attempt.node, !!isOn);
  }

  test(...parameters: unknown[]): Promise<void> {
    this.#count();
    return this.#defineSubtest(this.#run, this.#attempt.node, parameters);
  }

  /** Runs at once, as in Node, and subtests wait for it. */
  before(body: Body, options?: HookOptions): void {
    const scope = { run: this.#run, attempt: this.#attempt };
    const { node } = scope.attempt;
    const runAfter = async (earlier: Promise<unknown> | undefined): Promise<void> => {
      if (earlier) await earlier;
      try {
        await inTime(
          options?.timeout,
          invoke(scope, body, this),
          () => new Error(`The before hook timed out after ${options?.timeout} ms.`),
        );
      } catch (thrown) {
        recordThrown(scope, thrown);
        node.block('before hook failed');
      }
    };
    node.holdUntil(runAfter(node.loading));
  }

  after(body: Body, options?: HookOptions): void {
    const action = async (): Promise<void> => {
      if (this.#isAfterBroken) return;
      this.#isAfterBroken = true;
      await invoke({ run: this.#run, attempt: this.#attempt }, body, this);
      this.#isAfterBroken = false;
    };
    this.#attempt.addCleanup({ label: 'after hook', timeout: hookTimeout(this.#run, options), action }, true);
  }

  beforeEach(body: Body, options?: HookOptions): void {
    this.#attempt.node.addHook('beforeEach', createHook(this.#run, 'beforeEach', body, options, this.#defineSubtest));
  }

  afterEach(body: Body, options?: HookOptions): void {
    this.#attempt.node.addHook('afterEach', createHook(this.#run, 'afterEach', body, options, this.#defineSubtest));
  }

  async waitFor<Value>(condition: () => Value, { interval = 50, timeout = 1000 } = {}): Promise<Value> {
    const deadline = now() + timeout;
    let cause: unknown;
    const expired = (): Error => new Error('waitFor() timed out', { cause });
    const poll = async (): Promise<Value> => {
      for (; now() < deadline; await new NativePromise((resolve) => setTimeout(resolve, interval))) {
        try {
          return await condition();
        } catch (error) {
          cause = error;
        }
      }
      throw expired();
    };
    return await inTime(timeout, poll(), expired);
  }
}

const contexts = new SafeWeakMap<Attempt, NodeContext>();

export function contextOf(scope: Scope, defineSubtest: DefineSubtest): NodeContext {
  const { attempt } = scope;
  if (!contexts.has(attempt)) contexts.set(attempt, new NodeContext(scope, defineSubtest));
  return contexts.get(attempt) as NodeContext;
}

export function createHook(
  run: FileRun,
  name: string,
  body: Body | undefined,
  options: HookOptions | undefined,
  defineSubtest: DefineSubtest,
): Hook {
  const action = (attempt: Attempt): unknown => {
    const { kind, options: own } = attempt.node;
    if (NODE_VERSION >= 24 && kind === 'group' && own.todo) attempt.markTodo(own.todo);
    options?.signal?.throwIfAborted();
    const result = body && invoke({ run, attempt }, body, contextOf({ run, attempt }, defineSubtest));
    options?.signal?.throwIfAborted();
    return result;
  };
  return { label: `${name} hook`, timeout: hookTimeout(run, options), action };
}
