import type { Keys } from '../../common/config/keys.js';

const READ = `alias allowOnly bail chaiConfig clearMocks coverage css deps dir env environment
  environmentMatchGlobs environmentOptions exclude execArgv expect fakeTimers fileParallelism globalSetup globals hookTimeout include includeSource maxConcurrency
  maxWorkers mockReset mode name passWithNoTests poolOptions projects provide resolveSnapshotPath restoreMocks retry
  root sequence server setupFiles singleThread snapshotFormat snapshotSerializers testNamePattern testTimeout threads
  typecheck browser dangerouslyIgnoreUnhandledErrors unstubEnvs unstubGlobals update workspace`;

/** These tune Vitest's own pool, bundler, watcher or output. */
const NEEDLESS = `api attachmentsDir benchmark cache detectAsyncLeaks diff disableConsoleIntercept experimental
  forceRerunTriggers hideSkippedTests includeTaskLocation inspect inspectBrk isolate logHeapUsage maxThreads minThreads
  minWorkers onConsoleLog onStackTrace open pool poolMatchGlobs printConsoleTrace reporters silent slowTestThreshold
  strictTags teardownTimeout testTransformMode transformMode ui uiBase useAtomics vmMemoryLimit watch watchExclude
  watchTriggerPatterns`;

/** The keys under `test`. */
export const KEYS: Keys = {
  accepted: `${READ} ${NEEDLESS}`.split(/\s+/),
  noted: {
    outputFile: 'has no effect; use --reporter NAME=FILE',
    onUnhandledError: 'has no effect: an unhandled error fails its test',
    tags: 'has no effect: a test does not take the options of its tags',
  },
  refused: {
    runner: 'everycheck is the runner',
    snapshotEnvironment: 'snapshots are kept in files',
  },
};
