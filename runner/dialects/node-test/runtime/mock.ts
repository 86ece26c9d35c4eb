import type { MockTracker } from 'node:test';
import { currentRun } from '../../../engine/index.js';
import { optionsOf } from './filters.js';

const { get } = Reflect;

/** Node has no `mock.module` without its flag. Suites look for it to decide whether to skip. */
export function asFlagsAllow(tracker: MockTracker): MockTracker {
  return new Proxy(tracker, {
    get(_, key) {
      const value = key === 'module' && optionsOf(currentRun()).lacksModuleMocks ? undefined : get(tracker, key);
      return typeof value === 'function' && key !== 'constructor' ? value.bind(tracker) : value;
    },
  });
}
