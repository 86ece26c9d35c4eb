// One try of a test, as Vitest shows it to matchers, hooks and fixtures.
import type { Attempt, TestNode } from '../../../engine/attempt.js';
import { currentRun, currentScope, type Scope } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { failureOf, recordFailure, recordThrown, skipAttempt } from '../../../engine/record.js';
import { append, SafeWeakMap, takeLast } from '../../../engine/unpatched.js';
import { configOf, optionsOf, resetsOf, type Untyped } from './file.js';

const HOOK_TIMEOUT = 10_000;

export type Callback = (...given: Untyped[]) => unknown;

const views = new SafeWeakMap<TestNode, Untyped>();
const tasks = new SafeWeakMap<Attempt, Task>();

export function hookTimeoutOf(run: FileRun): number {
  return configOf(run).hookTimeout ?? HOOK_TIMEOUT;
}

/** A file, group or test as a plain description. */
export function viewOf(run: FileRun, node: TestNode): Untyped {
  const { parent, title, name, id, kind } = node;
  if (!views.has(node)) {
    views.set(node, {
      id: `${run.name}_${id}`,
      type: kind === 'group' ? 'suite' : 'test',
      name: title,
      fullName: parent ? `${run.name} > ${name}` : name,
      fullTestName: parent && name,
      mode: node.inherited('skip') === undefined ? 'run' : 'skip',
      concurrent: node.inherited('concurrent'),
      meta: {},
      filepath: parent ? undefined : run.assignment.file,
      suite: parent?.parent && viewOf(run, parent),
      get file(): unknown {
        return viewOf(run, node.root);
      },
      get tasks(): unknown[] {
        return node.children.map((child) => viewOf(run, child));
      },
    });
  }
  return views.get(node);
}

export class Task {
  /** What the test's functions are given. */
  readonly context: Untyped;
  /** What `context.task` is. Matchers leave their promises, soft failures and checks for the end on it. */
  readonly view: Untyped;
  /** The test's own `expect`, once the context was asked for it. */
  expect: Untyped;
  hasReturned = false;
  readonly errors: unknown[] = [];
  /** What the beforeEach hooks returned. */
  readonly cleanups: Callback[] = [];
  private readonly handlers = { finished: [] as Callback[], failed: [] as Callback[] };
  private isWatched = false;

  constructor(
    readonly scope: Scope,
    createExpect: (task: Task) => unknown,
  ) {
    const { run, attempt } = scope;
    this.view = Object.defineProperties(
      { timeout: run.timeoutOf(attempt.node) },
      {
        ...Object.getOwnPropertyDescriptors(viewOf(run, attempt.node)),
        result: { value: this.createResult(), enumerable: true },
        context: { get: () => this.context },
        onFinished: { get: () => this.handlersOf('finished'), set: () => undefined },
      },
    );
    const done = (): never => {
      throw new Error('Vitest has no done() callback. Return a promise instead.');
    };
    this.context = Object.assign(done, {
      task: this.view,
      skip: (condition?: unknown, note?: string): void => {
        if (condition !== false) skipAttempt(attempt, typeof condition === 'string' ? condition : (note ?? ''));
      },
      annotate: async (message: string, type: unknown): Promise<object> => {
        attempt.write(`${message}\n`);
        return { message, type: typeof type === 'string' ? type : 'notice' };
      },
      onTestFinished: (handler: Callback): void => this.on('finished', handler),
      onTestFailed: (handler: Callback): void => this.on('failed', handler),
    });
    const expect = (): unknown => {
      this.expect ??= createExpect(this);
      return this.expect;
    };
    Object.defineProperties(this.context, {
      expect: { get: expect, configurable: true },
      signal: { get: () => attempt.signal, configurable: true },
    });
  }

  private createResult(): object {
    const { attempt } = this.scope;
    const state = (): string => (attempt.hasFailed ? 'fail' : this.hasReturned ? 'pass' : 'run');
    // `expect.soft` adds its failures here.
    Object.defineProperty(this.errors, 'push', { value: (error: object) => this.failSoftly(error) });
    return Object.defineProperties(
      { retryCount: attempt.node.retry, repeatCount: 0, errors: this.errors },
      { state: { get: state, set: () => undefined, enumerable: true } },
    );
  }

  /** The test's scope, with what the caller is inside of, such as a known issue. */
  get callingScope(): Scope {
    const current = currentScope();
    return current.attempt === this.scope.attempt ? current : this.scope;
  }

  private failSoftly(serialized: Untyped): void {
    const { name, message, stack, actual, expected, showDiff } = serialized;
    const error = Object.assign(new Error(message), { name, stack, actual, expected, showDiff });
    const scope = this.callingScope;
    append(this.errors, serialized);
    recordFailure(scope, String(stack), () => failureOf(scope, error));
  }

  on(event: 'finished' | 'failed', handler: Callback): void {
    append(this.handlersOf(event), handler);
  }

  private handlersOf(event: 'finished' | 'failed'): Callback[] {
    const { run, attempt } = this.scope;
    if (!this.isWatched) {
      const hook = { label: 'onTestFinished hook', timeout: hookTimeoutOf(run), action: () => this.finish() };
      attempt.addCleanup(hook, true);
    }
    this.isWatched = true;
    return this.handlers[event];
  }

  private async callAll(handlers: Callback[]): Promise<void> {
    const given = optionsOf(this.scope.run).version < 3 ? this.view.result : this.context;
    for (let handler = takeLast(handlers); handler; handler = takeLast(handlers)) {
      try {
        await handler(given);
      } catch (thrown) {
        recordThrown(this.scope, thrown);
      }
    }
  }

  /** Calls the handlers for the end of the test, the latest first. */
  async finish(): Promise<void> {
    await this.callAll(this.handlers.finished);
    if (this.scope.attempt.hasFailed || this.errors.length > 0) await this.callAll(this.handlers.failed);
  }

  /** Has the file's mocks and counts made ready for a try. */
  reset(): void {
    const resets = resetsOf(this.scope.run);
    for (let index = 0; index < resets.length; index++) resets[index]?.(this);
  }
}

/** The task of an attempt. The first to ask for it, be it a fixture, a hook or the test, begins the try. */
export function beginTask(attempt: Attempt, createExpect: (task: Task) => unknown): Task {
  const known = tasks.get(attempt);
  if (known) return known;
  const task = new Task({ run: currentRun(), attempt }, createExpect);
  tasks.set(attempt, task);
  if (attempt.node.kind === 'test') task.reset();
  return task;
}

/** The test that is running or, among several, the one that started the caller. */
export function currentTask(): Task | undefined {
  return tasks.get(currentRun().running ?? currentScope().attempt);
}

/** The scope of the test that a snapshot belongs to. */
export function snapshotScope(): Scope {
  const task = currentTask();
  if (!task) throw new Error('A snapshot cannot be taken outside a test.');
  return task.callingScope;
}
