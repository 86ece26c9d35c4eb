// Jest's own matchers, spies and printer. Verdicts differ between its versions, so there are two sets.
import type * as Expect from 'expect';
import type * as Mock from 'jest-mock';
import type * as Format from 'pretty-format';
import type { FileRun } from '../../../engine/index.js';
import { libraryPerFile, perFile } from '../../common/runtime/library.js';
import type { JestOptions } from '../options.js';

export interface Library {
  expect: typeof Expect;
  mock: typeof Mock;
  format: typeof Format;
}

/** Where `expect` keeps its matchers and its counts. */
export const STATE_HOLDER = Symbol.for('$$jest-matchers-object');

const older = libraryPerFile<Library>('jest-29');
const newer = libraryPerFile<Library>('jest-30');

export function optionsOf({ options }: Pick<FileRun, 'options'>): JestOptions {
  return options.dialect?.options as JestOptions;
}

export const libraryOf = perFile((run): Library => {
  // The library would define this for good, and so cost a worker for each file.
  const counts = {
    assertionCalls: 0,
    expectedAssertionsNumber: null,
    isExpectingAssertions: false,
    numPassingAsserts: 0,
  };
  const value = {
    customEqualityTesters: [],
    matchers: Object.create(null),
    state: { ...counts, suppressedErrors: [] },
  };
  Object.defineProperty(globalThis, STATE_HOLDER, { value, configurable: true });
  return optionsOf(run).version < 30 ? older(run) : newer(run);
});
