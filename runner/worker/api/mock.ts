import type { MockTracker } from 'node:test';
import { currentRun } from '../engine/current.js';
import type { MockLifetime } from '../engine/mocks.js';

/** Stands for the running file's tracker whose mocks are restored at the end of each test, or of the file. */
export function lazyTracker(lifetime: MockLifetime): MockTracker {
  return new Proxy({} as MockTracker, {
    get(_, key) {
      const tracker = currentRun().mocks.trackerFor(lifetime);
      const value: unknown = Reflect.get(tracker, key);
      return typeof value === 'function' ? value.bind(tracker) : value;
    },
  });
}
