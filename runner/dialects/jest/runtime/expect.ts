// Jest's `expect` for one file, and what happens around each test.
import type { MatcherState } from 'expect';
import {
  type Attempt,
  nearestAttempt,
  recordThrown,
  SafeWeakMap,
  type Scope,
  type TestNode,
  unsupportedError,
} from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { jestOf } from './jest-object.js';
import { type Library, libraryOf, optionsOf, STATE_HOLDER } from './library.js';
import { snapshotsOf } from './snapshots.js';

type Expect = Library['expect']['expect'];

/** Matchers that keep snapshots of their own reach for this. */
const SNAPSHOT_STATE = new Proxy(Object.create(null), {
  get(_, key) {
    if (typeof key === 'string' && /^(_|added|match|unmatched|updated)/.test(key))
      throw unsupportedError(`snapshotState.${key}`);
  },
});

/** A test that overlaps others counts its own assertions. */
const ownStates = new SafeWeakMap<Attempt, MatcherState>();

export const expectOf = perFile((run): Expect => {
  const { expect } = libraryOf(run).expect;
  const { matchers, addSerializer } = snapshotsOf(run);
  const holder = Reflect.get(globalThis, STATE_HOLDER);
  const shared = Object.assign(holder.state, { testPath: run.assignment.file, snapshotState: SNAPSHOT_STATE });
  const get = (): unknown => (run.overlapping > 0 && ownStates.get(nearestAttempt())) || shared;
  Object.defineProperty(holder, 'state', { get });
  expect.extend(matchers);
  return Object.assign(expect, { addSnapshotSerializer: addSerializer });
});

function nameOf({ parent, title }: TestNode): string {
  return parent?.parent ? `${nameOf(parent)} ${title}` : title;
}

/** Does what the configuration asks for before each test (jest-circus/src/legacy-code-todo-rewrite/jestAdapter.ts). */
export function beginTest({ run, attempt }: Scope): void {
  const { resetModules, clearMocks, resetMocks, restoreMocks, fakeTimers } = optionsOf(run).projectConfig;
  const { controls } = jestOf(run);
  const expect = expectOf(run);
  if (attempt.overlaps) ownStates.set(attempt, { ...expect.getState(), assertionCalls: 0, suppressedErrors: [] });
  expect.setState({ currentTestName: nameOf(attempt.node) });
  if (attempt.overlaps) return;
  if (resetModules) controls.resetModules();
  if (clearMocks) controls.clearAllMocks();
  if (resetMocks) controls.resetAllMocks();
  if (resetMocks && fakeTimers.enableGlobally && fakeTimers.legacyFakeTimers) controls.useFakeTimers();
  if (restoreMocks) controls.restoreAllMocks();
}

/** Fails a test for the assertions that did not throw, and for those that it promised and did not make. */
export function endTest(scope: Scope): void {
  const { run, attempt } = scope;
  const expect = expectOf(run);
  const { suppressedErrors, numPassingAsserts } = expect.getState();
  run.countPassed(attempt, numPassingAsserts);
  const unmet = expect.extractExpectedAssertionsErrors();
  expect.setState({ suppressedErrors: [], numPassingAsserts: 0 });
  for (let index = 0; index < suppressedErrors.length; index++) recordThrown(scope, suppressedErrors[index]);
  for (let index = 0; index < unmet.length; index++) recordThrown(scope, unmet[index]?.error);
}
