import type { MockTracker } from 'node:test';
import { currentScope } from '../engine/current.js';
import type { MockLifetime } from '../engine/mocks.js';

const { apply } = Reflect;

/** Stands for the running file's tracker whose mocks are restored at the end of each test, or of the file. */
export function lazyTracker(lifetime: MockLifetime): MockTracker {
  return new Proxy({} as MockTracker, {
    get(_, key) {
      const { run, attempt } = currentScope();
      const tracker = run.mocks.trackerFor(lifetime === 'test' && attempt.overlaps ? attempt : lifetime);
      const value: unknown = tracker[key as keyof MockTracker];
      return typeof value === 'function' ? (...parameters: unknown[]) => apply(value, tracker, parameters) : value;
    },
  });
}
