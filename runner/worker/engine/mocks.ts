import type { MockTracker } from 'node:test';
import { unsupported } from './unsupported.js';

let trackers: { afterTest?: MockTracker; afterFile?: MockTracker } = {};

/** Node 20 calls its mock timers experimental, once, and would say so in some test's output. */
function withoutWarnings(work: () => unknown): void {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    work();
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** A fresh tracker of Node's. Its module is slow to load, so that waits for the first mock. */
export function createTracker(): MockTracker {
  const { mock } = process.getBuiltinModule('node:test');
  const tracker = new (mock.constructor as new () => MockTracker)();
  withoutWarnings(() => tracker.timers);
  // It would patch Node's loader, which is not the one that loads the project.
  return Object.assign(tracker, { module: unsupported('mock.module()') });
}

/** Stands for a tracker whose mocks are restored at the end of each test, or of the file. */
export function lazyTracker(lifetime: keyof typeof trackers): MockTracker {
  return new Proxy({} as MockTracker, {
    get(_, key) {
      trackers[lifetime] ??= createTracker();
      const tracker = trackers[lifetime];
      const value: unknown = Reflect.get(tracker, key);
      return typeof value === 'function' ? value.bind(tracker) : value;
    },
  });
}

export function restoreTestMocks(): void {
  trackers.afterTest?.reset();
}

export function restoreFileMocks(): void {
  restoreTestMocks();
  trackers.afterFile?.reset();
  trackers = {};
}
