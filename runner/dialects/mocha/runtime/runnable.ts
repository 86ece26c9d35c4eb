// Mocha's Context, Test and Hook, as far as tests can see them: its lib/{context,runnable,test,hook}.js.
import type { Attempt, TestNode } from '../../../engine/index.js';
import { milliseconds } from '../options.js';

export type Body = (this: Context, done?: (error?: unknown) => void) => unknown;

/** What `this.skip()` throws. */
export class Pending {
  readonly message = 'this.skip() was called';
}

const { max } = Math;

/** What suites, tests and hooks have in common. Each copies its parent's settings when it is added. */
export class Titled {
  parent: Titled | undefined;
  file: string | undefined;
  pending = false;
  protected _timeout = 2000;
  protected _slow = 75;
  protected _retries = -1;

  constructor(public title: string) {}

  inherit(parent: Titled): void {
    this.parent = parent;
    this._timeout = parent._timeout;
    this._slow = parent._slow;
    this._retries = parent._retries;
  }

  timeout(duration?: number | string): number | this {
    if (duration === undefined) return this._timeout;
    const ms = max(0, milliseconds(duration));
    this._timeout = ms < 2 ** 31 - 1 ? ms : 0;
    return this;
  }

  slow(duration?: number | string): number | this {
    if (duration === undefined) return this._slow;
    this._slow = milliseconds(duration);
    return this;
  }

  retries(count?: number | string): number | this {
    if (count === undefined) return this._retries;
    this._retries = Number(count) || 0;
    return this;
  }

  isPending(): boolean {
    return this.pending || !!this.parent?.isPending();
  }

  titlePath(): string[] {
    return this.parent ? [...this.parent.titlePath(), this.title] : [];
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }
}

export class Runnable extends Titled {
  ctx: Context | undefined;
  state: 'passed' | 'failed' | 'pending' | undefined;
  err: unknown;
  duration: number | undefined;
  timedOut = false;
  /** When its function was called, and whether that has changed its timer since. */
  startedAt = 0;
  hasNewTimeout = false;
  _currentRetry = 0;
  _allowedGlobals: string[] | undefined;
  /** While it runs. These are private so that printing or cloning `this` does not reach the engine. */
  #attempt: Attempt | undefined;
  #onSkip: (() => void) | undefined;

  constructor(
    title: string,
    public fn?: Body | undefined,
  ) {
    super(title);
  }

  get body(): string {
    return String(this.fn ?? '');
  }

  get async(): number | undefined {
    return this.fn?.length;
  }

  get sync(): boolean {
    return !this.async;
  }

  /** Ties it to the attempt whose step it is, or unties it. */
  attach(attempt?: Attempt, onSkip?: () => void): void {
    this.#attempt = attempt;
    this.#onSkip = onSkip;
  }

  override timeout(duration?: number | string): number | this {
    const result = super.timeout(duration);
    if (duration !== undefined) this.resetTimeout();
    return result;
  }

  resetTimeout(): void {
    this.hasNewTimeout = true;
    this.#attempt?.step?.setTimeout(this._timeout);
  }

  clearTimeout(): void {
    this.hasNewTimeout = true;
    this.#attempt?.step?.setTimeout(0);
  }

  skip(): never {
    this.pending = true;
    this.#onSkip?.();
    throw new Pending();
  }

  isFailed(): boolean {
    return !this.isPending() && this.state === 'failed';
  }

  isPassed(): boolean {
    return !this.isPending() && this.state === 'passed';
  }

  currentRetry(): number {
    return this._currentRetry;
  }

  globals(names?: string[]): string[] | undefined {
    this._allowedGlobals = names ?? this._allowedGlobals;
    return this._allowedGlobals;
  }
}

export class Test extends Runnable {
  readonly type = 'test';
  /** Mocha retries a copy of the test, and this is the original. Here they are one. */
  _retriedTest: Test | undefined;
  #node: TestNode | undefined;

  constructor(title: string, fn?: Body) {
    if (typeof title !== 'string') throw new TypeError(`A test's title must be a string, not of type ${typeof title}.`);
    super(title, fn);
    this.pending = !fn;
  }

  retriedTest(): Test | undefined {
    return this._retriedTest;
  }

  placeAt(node: TestNode): void {
    this.#node = node;
    this.file ??= node.file.path;
    if (this._retries > 0) this.retries(this._retries);
  }

  override retries(count?: number | string): number | this {
    const result = super.retries(count);
    if (count !== undefined) this.#node?.setOption('retries', max(0, this._retries));
    return result;
  }
}

export class Hook extends Runnable {
  readonly type = 'hook';
  #error: unknown;

  /** An error that is set here fails the current test, and not the hook. Reading it clears it. */
  error(...given: unknown[]): unknown {
    const error = this.#error;
    this.#error = given[0];
    return error;
  }
}

/** The `this` of tests and hooks. Each suite's inherits from its parent's. */
export class Context {
  declare test: Runnable | undefined;
  declare currentTest: Test | undefined;
  declare _runnable: Runnable;

  runnable(runnable?: Runnable): Runnable | this {
    if (!runnable) return this._runnable;
    this.test = runnable;
    this._runnable = runnable;
    return this;
  }

  timeout(duration?: number | string): unknown {
    const result = this._runnable.timeout(duration);
    return duration === undefined ? result : this;
  }

  slow(duration?: number | string): unknown {
    const result = this._runnable.slow(duration);
    return duration === undefined ? result : this;
  }

  retries(count?: number): unknown {
    const result = this._runnable.retries(count);
    return count === undefined ? result : this;
  }

  skip(): never {
    return this._runnable.skip();
  }
}
