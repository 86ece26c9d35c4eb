// The `t` that `node:test` hands to tests and hooks.
import type { MockTracker } from 'node:test';
import { callWithDone, type Done, follow } from '../../../engine/api/callback.js';
import type { Attempt, Hook, TestNode } from '../../../engine/attempt.js';
import type { Scope } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { loadMocks } from '../../../engine/mocks/load.js';
import { recordThrown } from '../../../engine/record.js';
import { loadSnapshots } from '../../../engine/snapshots/load.js';
import { SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import { clearTimeout, NativePromise, now, setTimeout } from '../../../platform/originals.js';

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

export function invoke(scope: Scope, body: Body, context: NodeContext): unknown {
  if (body.length !== 2) return body.call(context, context);
  return callWithDone(scope, (done) => body.call(context, context, done));
}

async function within<Value>(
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
    return !this.#attempt.hasFailed && !this.#attempt.node.isOpen;
  }

  get error(): Error | null {
    return this.#attempt.hasFailed ? new Error('The test failed.') : null;
  }

  get mock(): MockTracker {
    return loadMocks().trackerFor(this.#run, this.#attempt);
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
    this.#assert = {};
    for (const [name, method] of all.filter(([key]) => /^[a-z]/.test(key) && key !== 'strict')) {
      this.#assert[name] = (...parameters) => {
        this.#count();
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
    if (!Number.isInteger(expected) || expected < 0) throw new TypeError(`plan: expected a count, not ${expected}`);
    this.#plan = { expected, wait };
  }

  diagnostic(message: unknown): void {
    this.#attempt.write(`${message}\n`);
  }

  skip(reason = ''): void {
    this.#attempt.skipReason = String(reason);
  }

  todo(reason?: string): void {
    this.#attempt.todoReason = reason ? `todo: ${reason}` : 'todo';
  }

  /** Has an effect only under Node's `--test-only`. */
  runOnly(): void {}

  test(...parameters: unknown[]): Promise<void> {
    this.#count();
    return this.#defineSubtest(this.#run, this.#attempt.node, parameters);
  }

  /** Runs at once, as in Node, and subtests wait for it. */
  before(body: Body, options?: { timeout?: number }): void {
    const scope = { run: this.#run, attempt: this.#attempt };
    const { node } = scope.attempt;
    const runAfter = async (earlier: Promise<unknown> | undefined): Promise<void> => {
      if (earlier) await earlier;
      try {
        await within(
          options?.timeout,
          invoke(scope, body, this),
          () => new Error(`The before hook timed out after ${options?.timeout} ms.`),
        );
      } catch (thrown) {
        recordThrown(scope, thrown);
        node.blocker = { isFault: true, reason: 'before hook failed' };
      }
    };
    node.loading = runAfter(node.loading);
  }

  after(body: Body, options?: { timeout?: number }): void {
    const action = (): unknown => invoke({ run: this.#run, attempt: this.#attempt }, body, this);
    this.#attempt.addCleanup({ label: 'after hook', timeout: options?.timeout, action }, true);
  }

  beforeEach(body: Body, options?: { timeout?: number }): void {
    this.#attempt.node.addHook('beforeEach', createHook(this.#run, 'beforeEach', body, options, this.#defineSubtest));
  }

  afterEach(body: Body, options?: { timeout?: number }): void {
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
    return await within(timeout, poll(), expired);
  }
}

export function contextOf(scope: Scope, defineSubtest: DefineSubtest): NodeContext {
  const { attempt } = scope;
  if (!(attempt.context instanceof NodeContext)) attempt.context = new NodeContext(scope, defineSubtest);
  return attempt.context as NodeContext;
}

export function createHook(
  run: FileRun,
  name: string,
  body: Body | undefined,
  options: { timeout?: number } | undefined,
  defineSubtest: DefineSubtest,
): Hook {
  const action = (attempt: Attempt): unknown =>
    body && invoke({ run, attempt }, body, contextOf({ run, attempt }, defineSubtest));
  return { label: `${name} hook`, timeout: options?.timeout, action };
}
