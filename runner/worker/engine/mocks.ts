import type { MockTracker } from 'node:test';
import { unsupported } from './unsupported.js';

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

export type MockLifetime = 'test' | 'file';

/** The trackers of one file, each made on first use. */
export class Mocks {
  private trackers: Partial<Record<MockLifetime, MockTracker>> = {};

  trackerFor(lifetime: MockLifetime): MockTracker {
    this.trackers[lifetime] ??= createTracker();
    return this.trackers[lifetime];
  }

  endTest(): void {
    this.trackers.test?.reset();
  }

  endFile(): void {
    this.endTest();
    this.trackers.file?.reset();
    this.trackers = {};
  }
}
