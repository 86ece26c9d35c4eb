// The `this` of Mocha's tests and hooks.

import type { TestNode } from '../../../engine/attempt.js';
import { currentRun, currentScope, nearestAttempt } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { skipAttempt } from '../../../engine/record.js';
import { milliseconds } from '../options.js';
import { failAsPending, mochaOptionsOf } from './rules.js';
import { DEFAULT_SLOW_MS, type Runnable, runnableOf } from './runnable.js';

const nearestRunnable = (): Runnable => runnableOf(currentRun(), nearestAttempt().node);

/** What `this` offers in tests and hooks, beside the fields that they share. */
const baseContext = {
  get test(): Runnable {
    return nearestRunnable();
  },
  get currentTest(): Runnable | undefined {
    const run = currentRun();
    return run.running && runnableOf(run, run.running.node);
  },
  runnable(): Runnable {
    return nearestRunnable();
  },
  timeout(duration?: number | string): unknown {
    const { step } = nearestAttempt();
    if (duration === undefined) return step?.timeout;
    step?.setTimeout(milliseconds(duration));
    return this;
  },
  retries(count?: number): unknown {
    const result = nearestRunnable().retries(count);
    return count === undefined ? result : this;
  },
  slow(duration?: number | string): unknown {
    return duration === undefined ? DEFAULT_SLOW_MS : this;
  },
  skip(): never {
    const { run, attempt } = currentScope();
    if (mochaOptionsOf(run.options).forbidsPending) failAsPending();
    return skipAttempt(attempt, '');
  },
};

// Suites store their own values under these names too.
for (const key of ['test', 'currentTest']) {
  Object.defineProperty(baseContext, key, {
    set(this: object, value: unknown) {
      Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

/** The `this` of a group's tests and hooks, which inherits what outer groups put on theirs. */
export function contextOf(run: FileRun, group: TestNode): object {
  const suite = runnableOf(run, group);
  suite.ctx ??= Object.create(group.parent ? contextOf(run, group.parent) : baseContext);
  return suite.ctx as object;
}
