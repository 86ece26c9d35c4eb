// The module `vitest`. It is made once for a worker, and each export is that of the file which is running.

import type { FileRun } from '../../../engine/index.js';
import { currentRun, currentScope, openGroup } from '../../../engine/index.js';
import { libraryPerFile, perFile } from '../../common/runtime/library.js';
import { bench } from './bench.js';
import { createDescribe, createHooks, createTest, defineTask } from './define.js';
import { chaiOf, createExpect, expectOf } from './expect.js';
import type { Callback } from './file.js';
import { inject } from './fixtures.js';
import { matchesTags } from './selection.js';
import { snapshotMatchersOf } from './snapshots.js';
import { currentTask } from './task.js';
import { viOf } from './vi.js';
import { viewOf } from './view.js';

type Getters = Record<string, (run: FileRun) => unknown>;

const CHAI_NAMES = 'Assertion AssertionError Should assert config expect should use util'.split(' ');
const NOT_GLOBAL = /^(bench|TestRunner|createExpect|inject|should|Snapshots|recordArtifact)$/;

const typesOf = libraryPerFile<{ expectTypeOf: unknown }>('expect-type');
const testOf = perFile((run) => createTest(run));
const describeOf = perFile(createDescribe);

function handling(event: 'onTestFinished' | 'onTestFailed'): Callback {
  return (handler: Callback, timeout?: number): void => {
    const task = currentTask();
    if (!task) throw new Error(`Hook ${event}() can only be called inside a test`);
    task.on(event, handler, timeout);
  };
}

/** A function with modifiers of these names. Those that were used are true in its `this`. */
function createChainable(names: string[], fn: Callback, marks: object = {}): Callback {
  const chain = Object.assign((...given: unknown[]) => fn.apply(marks, given), fn);
  for (const name of names)
    Object.defineProperty(chain, name, { get: () => createChainable(names, fn, { ...marks, [name]: true }) });
  return chain;
}

/** What `@vitest/runner`, `vitest/suite` and `TestRunner` tell of the run. */
export const RUNNING = {
  getCurrentTest: (): unknown => currentTask()?.view,
  getCurrentSuite(): unknown {
    const suite = viewOf(currentRun(), openGroup(currentScope(), 'getCurrentSuite'));
    return Object.assign(Object.create(suite), { suite, task: defineTask, test: testOf(currentRun()) });
  },
  matchesTags: (tags: string[]): boolean => matchesTags(currentRun(), tags),
  createChainable,
  createTaskCollector: (collector: Callback): unknown => createTest(currentRun(), collector),
};

const CONSTANTS = {
  ...createHooks(),
  inject,
  onTestFinished: handling('onTestFinished'),
  onTestFailed: handling('onTestFailed'),
  TestRunner: RUNNING,
  recordArtifact: async (_: unknown, artifact: unknown): Promise<unknown> => artifact,
  assertType: (): void => undefined,
  createExpect: (): unknown => createExpect(currentRun(), currentTask()),
  bench,
};

const EXPORTS: Getters = {
  ...Object.fromEntries(Object.entries(CONSTANTS).map(([name, value]) => [name, () => value])),
  describe: describeOf,
  suite: describeOf,
  Snapshots: snapshotMatchersOf,
  test: testOf,
  it: testOf,
  expect: expectOf,
  vi: viOf,
  vitest: viOf,
  chai: chaiOf,
  assert: (run) => chaiOf(run).assert,
  should: (run) => chaiOf(run).should,
  expectTypeOf: (run) => typesOf(run).expectTypeOf,
};

function moduleOf(getters: Getters): object {
  const exports = {};
  for (const [name, get] of Object.entries(getters))
    Object.defineProperty(exports, name, { enumerable: true, get: () => get(currentRun()) });
  return exports;
}

export function createVitest(): object {
  return Object.defineProperty(moduleOf(EXPORTS), '__esModule', { value: true });
}

export function createChai(): object {
  return moduleOf(Object.fromEntries(CHAI_NAMES.map((name) => [name, (run: FileRun) => chaiOf(run)[name]])));
}

/** Defines the globals of `globals: true`. Each is made when it is first read. */
export function defineGlobals(run: FileRun): void {
  for (const [name, get] of Object.entries(EXPORTS)) {
    if (NOT_GLOBAL.test(name)) continue;
    const set = (value: unknown): unknown =>
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: true });
    Object.defineProperty(globalThis, name, { get: () => get(run), set, configurable: true, enumerable: true });
  }
}
