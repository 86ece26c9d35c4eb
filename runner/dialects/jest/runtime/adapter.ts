// Jest in the worker. It is a bundle of its own, which only a Jest project loads.
import { currentRun, type FileRun } from '../../../engine/index.js';
import type { Bindings } from '../../../hosts/node/modules/instance.js';
import { callerOf } from '../../../platform/caller.js';
import { createFailure } from '../../../protocol/failure.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { RuntimeAdapter } from '../../common/runtime/adapter.js';
import { perFile } from '../../common/runtime/library.js';
import { circusOf } from './circus.js';
import { environmentModule, environmentOf, setUpEnvironment, windowOptionsOf } from './environment.js';
import { beginTest, endTest, expectOf } from './expect.js';
import { finderOf } from './finder.js';
import { createInterface } from './interface.js';
import { jestOf } from './jest-object.js';
import { libraryOf, optionsOf } from './library.js';
import { adaptProcess } from './process-copy.js';
import { OWN_PREFIX } from './resolver.js';
import { rulesOf } from './rules.js';
import { requireDefault, snapshotsOf, storeOf } from './snapshots.js';
import { createStyle } from './style.js';
import { releaseWindow } from './window.js';

const globalsOf = perFile((run) => ({
  ...createInterface(optionsOf(run).version),
  expect: expectOf(run),
  jest: jestOf(run).jest,
}));

/** How many of the modules that are loaded before the test file are still to come. */
const setUpsLeft = perFile((run) => ({ count: run.options.imports?.length ?? 0 }));

/** What comes between `setupFiles` and `setupFilesAfterEnv`. Of the serialisers the first is asked first. */
async function installFramework(run: FileRun): Promise<void> {
  const { injectGlobals, snapshotSerializers, fakeTimers } = optionsOf(run).projectConfig;
  const { jest: _, ...globals } = globalsOf(run);
  if (injectGlobals) Object.assign(globalThis, globals);
  await circusOf(run).dispatch('setup', { runtimeGlobals: globalsOf(run), parentProcess: process });
  for (const file of snapshotSerializers.toReversed())
    snapshotsOf(run).addSerializer(requireDefault(run, file) as never);
  if (fakeTimers.enableGlobally) jestOf(run).controls.useFakeTimers();
}

/** Our own `--import` may have taken the place of Jest's two lists. */
function isAfterEnv(run: FileRun, index: number): boolean {
  const { imports = [] } = run.options;
  return index > imports.findLastIndex((file) => optionsOf(run).projectConfig.setupFiles.includes(file));
}

/** In Jest it is a variable of each CommonJS module, which ES modules lack. */
function defineJest(run: FileRun): void {
  const { jest } = jestOf(run);
  const set = (value: unknown): unknown =>
    Object.defineProperty(globalThis, 'jest', { value, writable: true, configurable: true });
  const get = (): unknown => (finderOf(run).isModule(callerOf(get)) ? undefined : jest);
  if (optionsOf(run).moduleSupport !== 'on' || !finderOf(run).isStrict) set(jest);
  else Object.defineProperty(globalThis, 'jest', { get, set, configurable: true });
}

/** A file of our own dialect may still use Jest's `expect` and mocks, whose counts must be settled for each test. */
function watchExpect(run: FileRun): void {
  const label = "Jest's own hook";
  run.root.addHook('beforeEach', {
    label,
    action(attempt) {
      beginTest({ run, attempt });
      attempt.addCleanup({ label, action: () => endTest({ run, attempt }) });
    },
  });
}

async function beginFile(run: FileRun): Promise<void> {
  const { injectGlobals, sandboxInjectedGlobals, setupFiles, setupFilesAfterEnv } = optionsOf(run).projectConfig;
  // Starting the clock of the loading again has it go by the new rules.
  if (run.setFileRules(rulesOf(run))) run.attempt.step?.setTimeout(run.attempt.step.timeout);
  else watchExpect(run);
  adaptProcess(run);
  await setUpEnvironment(run);
  if (injectGlobals) defineJest(run);
  const missing = sandboxInjectedGlobals.find((name) => !Reflect.get(globalThis, name));
  if (missing) throw new Error(`Jest's option "sandboxInjectedGlobals" names ${missing}, which is no global.`);
  storeOf(run);
  expectOf(run);
  for (const file of [...setupFiles, ...setupFilesAfterEnv, run.assignment.file])
    finderOf(run).syntax?.checkBeforeLoading(file);
  if (isAfterEnv(run, 0)) await installFramework(run);
}

/** Jest 28 began to call a function that one of `setupFiles` exports, and Jest 30 one of `setupFilesAfterEnv`. */
async function takeSetUp(exports: Bindings): Promise<void> {
  const run = currentRun();
  const index = (run.options.imports?.length ?? 0) - setUpsLeft(run).count--;
  const isCalled = optionsOf(run).version >= (isAfterEnv(run, index) ? 30 : 28) && !exports.__esModule;
  if (isCalled && typeof exports.default === 'function') await exports.default();
  if (!isAfterEnv(run, index) && isAfterEnv(run, index + 1)) await installFramework(run);
}

function endLoading(run: FileRun): void {
  const circus = circusOf(run);
  if (!run.attempt.hasFailed) finderOf(run).syntax?.checkAfterLoading(run.assignment.file);
  circus.hasStarted = true;
  if (circus.testTimeout) run.root.setOption('timeout', circus.testTimeout);
  const isEmpty =
    !run.root.find(({ kind }) => kind === 'test') && !run.attempt.hasFailed && !run.journal.hasPassedCheck;
  if (isEmpty && finderOf(run).isStrict && !run.root.find(({ attempt }) => attempt?.hasFailed))
    run.attempt.fail(createFailure('policy', 'A test file must contain at least one test.'));
}

function endFile(run: FileRun): void {
  releaseWindow(run);
  jestOf(run).controls.useRealTimers();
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
  [`${OWN_PREFIX}environment-node`]: () => environmentModule('node'),
  [`${OWN_PREFIX}environment-jsdom`]: () => environmentModule('jsdom'),
};

export function jestAdapter(runOptions: RunOptions): RuntimeAdapter {
  const style = createStyle(optionsOf({ options: runOptions }), runOptions.cacheFolder);
  const windowRules = { environmentOf, windowOptions: windowOptionsOf, ignoresOnError: true };
  return { modules: MODULES, style, ...windowRules, beginFile, takeSetUp, endLoading, endFile };
}
