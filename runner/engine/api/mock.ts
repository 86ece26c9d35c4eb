import type { MockTracker } from 'node:test';
import { currentRun, currentScope } from '../current.js';
import { loadMocks } from '../mocks/load.js';
import type { MockLifetime } from '../mocks/trackers.js';

const { apply, get } = Reflect;

/**
 * The `mock` that tests import. It stands for the running file's tracker whose mocks are restored at the end of each
 * test, or of the file.
 */
export function lazyTracker(lifetime: MockLifetime): MockTracker {
  return new Proxy({} as MockTracker, {
    get(_, key) {
      const { run, attempt } = currentScope();
      const { trackerFor, moduleFunctionsOf } = loadMocks();
      const tracker = trackerFor(run, lifetime === 'test' && attempt.overlaps ? attempt : lifetime);
      const value: unknown = get(tracker, key);
      if (typeof value !== 'function') return value;
      return (...parameters: unknown[]) => {
        const functions = moduleFunctionsOf(currentRun());
        return key === 'fn' && functions.isInFactory ? functions.create(parameters) : apply(value, tracker, parameters);
      };
    },
  });
}
