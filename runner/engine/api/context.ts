import type { Attempt } from '../attempt.js';
import { requireFunction } from '../require-function.js';

export interface TestContext {
  name: string;
  /** Aborted when the test ends or times out. */
  readonly signal: AbortSignal;
  /** Runs `fn` when the test has ended, however it ends; the last one added runs first. */
  cleanup(fn: () => unknown): void;
}

class Context implements TestContext {
  readonly name: string;
  readonly #attempt: Attempt;

  constructor(attempt: Attempt) {
    this.name = attempt.node.title;
    this.#attempt = attempt;
  }

  get signal(): AbortSignal {
    return this.#attempt.signal;
  }

  // A field, so that it works when taken out of its object.
  readonly cleanup = (fn: () => unknown): void => {
    requireFunction('cleanup', fn);
    // A test that has timed out may still be setting things up.
    if (this.#attempt.isOver || this.#attempt.isCleanedUp) fn();
    else this.#attempt.addCleanup({ label: 'cleanup', action: () => fn() });
  };
}

/** The one object that a test, its hooks and its fixtures get. */
export function contextOf(attempt: Attempt): TestContext {
  attempt.context ??= new Context(attempt);
  return attempt.context as TestContext;
}
