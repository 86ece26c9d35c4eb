// Jest in the worker. It is a bundle of its own, which only a Jest project loads.
import { isBuiltin } from 'node:module';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import { currentRun, type Scope } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { createFailure } from '../../../protocol/failure.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import { perFile } from '../../common/runtime/library.js';
import { environmentNamed } from '../options.js';
import { adaptWindow, baseEnvironment, setUpEnvironment, windowOptionsOf } from './environment.js';
import { beginCounting, endCounting, expectOf } from './expect.js';
import { createInterface } from './interface.js';
import { jestOf } from './jest-object.js';
import { libraryOf, optionsOf } from './library.js';
import { adaptProcess } from './process-copy.js';
import { OWN_PREFIX } from './redirect.js';
import { requireDefault, snapshotsOf, storeOf } from './snapshots.js';
import { createStyle } from './style.js';

/** Jest drops a file's timers with its environment. Those that are due sooner than this still get to fail their test. */
const TIMERS_AWAITED_MS = 250;

const globalsOf = perFile((run) => ({ ...createInterface(), expect: expectOf(run), jest: jestOf(run).jest }));

function beginTest(scope: Scope): void {
  const { resetModules, clearMocks, resetMocks, restoreMocks, fakeTimers } = optionsOf(scope.run);
  const { controls } = jestOf(scope.run);
  beginCounting(scope);
  if (scope.attempt.overlaps) return;
  if (resetModules) controls.resetModules();
  if (clearMocks) controls.clearAllMocks();
  if (resetMocks) controls.resetAllMocks();
  if (resetMocks && fakeTimers.enableGlobally && fakeTimers.legacyFakeTimers) controls.useFakeTimers();
  if (restoreMocks) controls.restoreAllMocks();
}

/** What comes after `setupFiles`: the globals, and the serialisers, of which the first is asked first. */
function installFramework(run: FileRun): void {
  if (optionsOf(run).injectGlobals) Object.assign(globalThis, globalsOf(run));
  for (const file of optionsOf(run).snapshotSerializers.toReversed())
    snapshotsOf(run).addSerializer(requireDefault(run, file) as never);
}

/** A module that is made once for the worker, and whose exports are those of the file that is running. */
function followingFile(exportsOf: (run: FileRun) => object): () => object {
  return () => {
    const getters = Object.keys(exportsOf(currentRun())).map((name) => [
      name,
      { enumerable: true, get: () => Reflect.get(exportsOf(currentRun()), name) },
    ]);
    return Object.defineProperties({}, { ...Object.fromEntries(getters), __esModule: { value: true } });
  };
}

const MODULES: RuntimeAdapter['modules'] = {
  '@jest/globals': followingFile(globalsOf),
  'jest-snapshot': followingFile((run) => {
    const { matchers, ...rest } = snapshotsOf(run);
    return { ...matchers, ...rest };
  }),
  [`${OWN_PREFIX}expect`]: followingFile((run) => libraryOf(run).expect),
  [`${OWN_PREFIX}jest-mock`]: followingFile((run) => libraryOf(run).mock),
  [`${OWN_PREFIX}pretty-format`]: followingFile((run) => libraryOf(run).format),
  [`${OWN_PREFIX}jest-environment-node`]: baseEnvironment,
  [`${OWN_PREFIX}jest-environment-jsdom`]: baseEnvironment,
};

export function jestLayer(runOptions: RunOptions): RuntimeAdapter {
  const options = optionsOf({ options: runOptions });
  const mockedPackages = Object.keys(options.manualMocks).filter(
    (name) => !isBuiltin(name) && resolvePackage(name, options.rootDir, 'require'),
  );
  let setUps = 0;
  return {
    modules: MODULES,
    style: createStyle(options, runOptions.cacheFolder),
    environmentOf: (_, asked) => environmentNamed(asked()) ?? asked(),
    windowOptions: windowOptionsOf,
    async beginFile(run) {
      const { jest, mocks, controls } = jestOf(run);
      setUps = 0;
      adaptProcess(run);
      Object.assign(globalThis, structuredClone(options.globals), options.injectGlobals && { jest });
      run.aroundTest = { begin: beginTest, end: endCounting };
      run.activity.dropsTimersAfter = TIMERS_AWAITED_MS;
      adaptWindow(run);
      storeOf(run);
      expectOf(run);
      if (options.environmentFile) await setUpEnvironment(run, options.environmentFile);
      mocks.mockPackages(mockedPackages);
      if (options.fakeTimers.enableGlobally) controls.useFakeTimers();
      if (options.setupFileCount === 0) installFramework(run);
    },
    async takeSetUp(exports) {
      if (setUps < options.setupFileCount && typeof exports.default === 'function') await exports.default();
      if (++setUps === options.setupFileCount) installFramework(currentRun());
    },
    endFile(run) {
      jestOf(run).controls.useRealTimers();
      const hasRun = run.root.children.length > 0 || run.attempt.hasFailed || run.journal.hasPassedCheck;
      if (!hasRun) run.attempt.fail(createFailure('policy', 'A test file must contain at least one test.'));
    },
  };
}
