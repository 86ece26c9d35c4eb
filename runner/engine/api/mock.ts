import type { MockTracker } from 'node:test';
import { currentScope } from '../current.js';
import { loadMocks } from '../mocks/load.js';
import type { MockLifetime } from '../mocks/trackers.js';

const { apply } = Reflect;

/** Stands for the running file's tracker whose mocks are restored at the end of each test, or of the file. */
export function lazyTracker(lifetime: MockLifetime): MockTracker {
  return new Proxy({} as MockTracker, {
    get(_, key) {
      const { run, attempt } = currentScope();
      const tracker = loadMocks().trackerFor(run, lifetime === 'test' && attempt.overlaps ? attempt : lifetime);
      const value: unknown = tracker[key as keyof MockTracker];
      return typeof value === 'function' ? (...parameters: unknown[]) => apply(value, tracker, parameters) : value;
    },
  });
}
