// The ticks and immediates of Jest's legacy timers, which run when a test says so or else in their own time.
import type { Callable } from './callers.js';

const { apply } = Reflect;

export class EagerQueue {
  private readonly waiting = new Map<unknown, () => void>();

  get size(): number {
    return this.waiting.size;
  }

  /** Gives the fake of `real`, which is `process.nextTick` or `setImmediate`. */
  replace(real: Callable): Callable {
    return (callback, ...given) => {
      const run = (): void => {
        if (this.waiting.delete(key)) apply(callback as Callable, undefined, given);
      };
      const handle = real(run);
      const key = handle ?? run;
      this.waiting.set(key, run);
      return handle;
    };
  }

  cancel(handle: unknown): void {
    this.waiting.delete(handle);
  }

  clear(): void {
    this.waiting.clear();
  }

  /** Runs what is waiting, and what that adds. */
  runAll(limit: number): void {
    let count = 0;
    for (const run of this.waiting.values()) {
      if (++count > limit) throw new Error(`Ran ${limit} callbacks, and there are still more. Is it an endless loop?`);
      run();
    }
  }
}
