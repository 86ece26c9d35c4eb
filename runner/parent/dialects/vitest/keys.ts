import type { Keys } from '../common/keys.js';

const READ = `alias allowOnly bail chaiConfig clearMocks coverage deps dir env environment environmentOptions exclude
  execArgv expect fakeTimers fileParallelism globalSetup globals hookTimeout include includeSource maxConcurrency
  maxWorkers mockReset mode name passWithNoTests poolOptions projects provide resolveSnapshotPath restoreMocks retry
  root sequence server setupFiles singleThread snapshotFormat snapshotSerializers testNamePattern testTimeout threads
  typecheck browser unstubEnvs unstubGlobals update workspace`;

/** These tune Vitest's own pool, bundler, watcher or output. */
const NEEDLESS = `api attachmentsDir benchmark cache css detectAsyncLeaks diff disableConsoleIntercept experimental
  forceRerunTriggers hideSkippedTests includeTaskLocation inspect inspectBrk isolate logHeapUsage maxThreads minThreads
  minWorkers onConsoleLog onStackTrace open pool poolMatchGlobs printConsoleTrace reporters silent slowTestThreshold
  strictTags teardownTimeout testTransformMode transformMode ui uiBase useAtomics vmMemoryLimit watch watchExclude
  watchTriggerPatterns`;

/** The keys under `test`. */
export const KEYS: Keys = {
  accepted: `${READ} ${NEEDLESS}`.split(/\s+/),
  noted: {
    outputFile: 'has no effect; use --reporter NAME=FILE',
    dangerouslyIgnoreUnhandledErrors: 'has no effect: an unhandled error fails its test',
    onUnhandledError: 'has no effect: an unhandled error fails its test',
    tags: 'has no effect: a test does not take the options of its tags',
  },
  refused: {
    environmentMatchGlobs: 'put a comment such as // @vitest-environment jsdom at the top of those files',
    runner: 'everycheck is the runner',
    snapshotEnvironment: 'snapshots are kept in files',
  },
};
