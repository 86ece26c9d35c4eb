// One attempt at a test, as Vitest shows it to matchers, hooks and fixtures.
import {
  type Attempt,
  append,
  currentRun,
  currentScope,
  failureOf,
  type Hook,
  recordFailure,
  SafeWeakMap,
  type Scope,
  skipAttempt,
  unsupported,
} from '../../../engine/index.js';
import { type Callback, hookTimeoutOf, optionsOf, resetsOf, type Untyped } from './file.js';
import { viewOf } from './view.js';

const tasks = new SafeWeakMap<Attempt, Task>();
const timeouts = new SafeWeakMap<Callback, number>();

export class Task {
  /** What the test's functions are given. */
  readonly context: Untyped;
  /** What `context.task` is. Matchers leave their promises, soft failures and checks for the end on it. */
  readonly view: Untyped;
  /** The test's own `expect`, once the context was asked for it. */
  expect: Untyped;
  hasReturned = false;
  /** The user's code, or a soft assertion, has set the state of the result to `fail`. */
  isMarkedFailed = false;
  /** Before Vitest 5, the result stays failed from one repeat to the next. */
  hasRepeatFailed = false;
  readonly errors: Untyped[] = [];
  /** What the beforeEach hooks returned. */
  readonly cleanups: Hook[] = [];
  readonly handlers = { onTestFinished: [] as Callback[], onTestFailed: [] as Callback[] };

  constructor(
    readonly scope: Scope,
    createExpect: (task: Task) => unknown,
  ) {
    const { run, attempt } = scope;
    this.view = viewOf(run, attempt.node);
    const own = { result: this.createResult(), promises: undefined, onFinished: this.handlers.onTestFinished };
    Object.assign(this.view, own);
    const done = (): never => {
      throw new Error('Vitest has no done() callback. Return a promise instead.');
    };
    this.context = Object.assign(done, {
      task: this.view,
      skip: (condition?: unknown, note?: string): void => {
        if (condition === false) return;
        // Whatever a later hook throws, the test counts as skipped.
        attempt.expectFailures(true);
        skipAttempt(attempt, typeof condition === 'string' ? condition : (note ?? ''));
      },
      annotate: async (message: string, type: unknown): Promise<object> => {
        const annotation = { message, type: typeof type === 'string' ? type : 'notice' };
        attempt.write(`${message}\n`);
        append(this.view.annotations, annotation);
        return annotation;
      },
      onTestFinished: (handler: Callback, timeout?: number): void => this.on('onTestFinished', handler, timeout),
      onTestFailed: (handler: Callback, timeout?: number): void => this.on('onTestFailed', handler, timeout),
      ...(optionsOf(run).version >= 5 && { bench: unsupported("Vitest's bench()") }),
    });
    const expect = (): unknown => {
      this.expect ??= createExpect(this);
      return this.expect;
    };
    Object.defineProperty(this.view, 'context', { value: this.context, configurable: true });
    Object.defineProperties(this.context, {
      expect: { get: expect, configurable: true },
      signal: { get: () => attempt.signal, configurable: true },
    });
    tasks.set(attempt, this);
  }

  get hasFailed(): boolean {
    const { hasFailed, expectedFailures } = this.scope.attempt;
    return hasFailed || expectedFailures > 0 || this.isMarkedFailed || this.hasRepeatFailed;
  }

  private createResult(): object {
    const { attempt } = this.scope;
    const { errors } = this;
    let showsErrors = false;
    const state = {
      get: () =>
        attempt.skipReason !== undefined ? 'skip' : this.hasFailed ? 'fail' : this.hasReturned ? 'pass' : 'run',
      set: (value: string): void => {
        if (value === 'skip') attempt.markSkipped('');
        this.isMarkedFailed = value === 'fail';
      },
    };
    const list = {
      get: () => (showsErrors || errors.length > 0 ? errors : undefined),
      set: (given: unknown[] | undefined): void => {
        showsErrors = !!given;
        for (const error of given ?? []) if (!errors.includes(error)) append(errors, error);
      },
    };
    // `expect.soft` adds its failures here.
    Object.defineProperty(errors, 'push', { value: (error: object) => this.failSoftly(error) });
    const { retryCount = 0, repeatCount = 0 } = this.view.result ?? {};
    return Object.defineProperties(
      { retryCount, repeatCount },
      { state: { ...state, enumerable: true }, errors: { ...list, enumerable: true } },
    );
  }

  /** The test's scope, with what the caller is inside of, such as a known issue. */
  get callingScope(): Scope {
    const current = currentScope();
    return current.attempt === this.scope.attempt ? current : this.scope;
  }

  private failSoftly(serialized: Untyped): void {
    const { name, message, stack, actual, expected, showDiff, operator } = serialized;
    const error = Object.assign(new Error(message), { name, stack, actual, expected, showDiff, operator });
    const scope = this.callingScope;
    // The failure is now the engine's to count, or a known issue's to excuse.
    this.isMarkedFailed = false;
    append(this.errors, serialized);
    recordFailure(scope, String(stack), () => failureOf(scope, error));
  }

  on(event: keyof Task['handlers'], handler: Callback, timeout?: number): void {
    if (typeof handler !== 'function') throw new TypeError(`${event}() takes a function, not ${typeof handler}.`);
    if (timeout !== undefined) timeouts.set(handler, timeout);
    append(this.handlers[event], handler);
  }

  /** The handlers of an event as hooks, in the order in which they were added. */
  hooksOf(event: keyof Task['handlers']): Hook[] {
    const { run } = this.scope;
    const given = optionsOf(run).version < 3 ? this.view.result : this.context;
    const hooks: Hook[] = [];
    for (let index = 0; index < this.handlers[event].length; index++) {
      const handler = this.handlers[event][index] as Callback;
      const timeout = timeouts.get(handler) ?? hookTimeoutOf(run);
      append(hooks, { label: `${event} hook`, timeout, action: () => handler(given) });
    }
    return hooks;
  }

  /** Has the file's mocks and counts made ready for the attempt. */
  reset(): void {
    const resets = resetsOf(this.scope.run);
    for (let index = 0; index < resets.length; index++) resets[index]?.(this);
  }
}

export function taskOf(attempt: Attempt): Task | undefined {
  return tasks.get(attempt);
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
