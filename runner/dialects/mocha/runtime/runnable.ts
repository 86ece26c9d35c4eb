import type { TestNode } from '../../../engine/attempt.js';
import type { FileRun } from '../../../engine/file-run.js';
import { skipAttempt } from '../../../engine/record.js';
import { unsupported } from '../../../engine/unsupported.js';
import { milliseconds } from '../options.js';

export const DEFAULT_SLOW_MS = 75;

/** What Mocha calls a Suite or a Test: the value of `describe` and `it`, and of `this.test`. */
export class Runnable {
  readonly #run: FileRun;
  readonly #node: TestNode;
  readonly title: string;
  readonly file: string;
  /** The `this` of the tests and hooks here. */
  ctx: object | undefined;
  bail = unsupported('this.bail() of Mocha');
  error = unsupported('this.test.error() of Mocha');

  constructor(run: FileRun, node: TestNode) {
    this.#run = run;
    this.file = run.assignment.file;
    this.#node = node;
    this.title = node.parent ? node.title : '';
  }

  get parent(): Runnable | undefined {
    return this.#node.parent && runnableOf(this.#run, this.#node.parent);
  }

  get tests(): Runnable[] {
    return this.#node.children.filter(({ kind }) => kind === 'test').map((child) => runnableOf(this.#run, child));
  }

  get suites(): Runnable[] {
    return this.#node.children.filter(({ kind }) => kind === 'group').map((child) => runnableOf(this.#run, child));
  }

  get state(): string | undefined {
    const { attempt, isOpen } = this.#node;
    if (!attempt || isOpen || attempt.step?.during?.startsWith('before')) return undefined;
    return attempt.hasFailed ? 'failed' : attempt.skipReason === undefined ? 'passed' : 'pending';
  }

  isPassed(): boolean {
    return this.state === 'passed';
  }

  isFailed(): boolean {
    return this.state === 'failed';
  }

  isPending(): boolean {
    return this.state === 'pending';
  }

  currentRetry(): number {
    return this.#node.retry;
  }

  titlePath(): string[] {
    return this.parent ? [...this.parent.titlePath(), this.title] : [];
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }

  skip(): void {
    if (this.#node.attempt) skipAttempt(this.#node.attempt, '');
  }

  timeout(duration?: number | string): number | this {
    if (duration === undefined) return this.#run.timeoutOf(this.#node);
    this.#node.options.timeout = milliseconds(duration);
    if (this.#node.kind === 'test') this.#node.attempt?.step?.setTimeout(milliseconds(duration));
    return this;
  }

  retries(count?: number): number | this {
    if (count === undefined) return this.#node.inherited('retries') ?? -1;
    this.#node.options.retries = count;
    return this;
  }

  /** Only colours Mocha's report. */
  slow(duration?: number | string): number | this {
    return duration === undefined ? DEFAULT_SLOW_MS : this;
  }
}

const runnables = new WeakMap<TestNode, Runnable>();

/** Always the same object, since suites keep their own values on it. */
export function runnableOf(run: FileRun, node: TestNode): Runnable {
  const runnable = runnables.get(node) ?? new Runnable(run, node);
  runnables.set(node, runnable);
  return runnable;
}
