// Every key of Jest's configuration, versions 27 to 30, and every flag that becomes one, by what we do with it.
import type { KeyTable } from '../../common/config/keys.js';

const words = (text: string): string[] => text.split(/\s+/);
const KEEP_JEST = 'take it out, or keep Jest for these tests';

export const KEYS: KeyTable = {
  used: words(`all automock bail cache changedSince ci clearMocks collectCoverage collectCoverageFrom collectTests
    coverageDirectory coveragePathIgnorePatterns coverageProvider coverageReporters coverageThreshold detectOpenHandles
    displayName extensionsToTreatAsEsm extraGlobals fakeTimers findRelatedTests forceCoverageMatch forceExit globals
    haste ignoreProjects injectGlobals json listTests maxConcurrency maxWorkers moduleDirectories moduleFileExtensions
    moduleNameMapper modulePathIgnorePatterns modulePaths onlyChanged onlyFailures outputFile passWithNoTests preset
    projects randomize resetMocks resetModules restoreMocks rootDir roots runInBand runTestsByPath
    sandboxInjectedGlobals seed selectProjects setupFiles setupFilesAfterEnv shard silent skipFilter snapshotFormat
    testEnvironmentOptions testFailureExitCode testMatch testNamePattern testPathIgnorePatterns testPathPatterns testRegex testTimeout
    testURL timers transformIgnorePatterns unmockedModulePathPatterns updateSnapshot waitForUnhandledRejections
    workerIdleMemoryLimit`),
  handedOn: {
    "the project's module that the key names": words(`filter globalSetup globalTeardown reporters resolver
      snapshotResolver snapshotSerializers testEnvironment testResultsProcessor testSequencer transform`),
  },
  withoutBearing: {
    "it shapes Jest's own report": words(`color colors debug expand logHeapUsage noStackTrace notify notifyMode
      openHandlesTimeout showSeed slowTestThreshold testLocationInResults useStderr verbose`),
    "it concerns Jest's watch mode": words('watch watchAll watchPathIgnorePatterns watchPlugins watchman'),
    "it concerns Jest's cache or processes": words('cacheDirectory id name workerGracefulExitTimeout workerThreads'),
    'it shapes the import graph, and ours takes every file in doubt': words('dependencyExtractor skipNodeResolution'),
    'it only lays out the inline snapshots that are written': ['prettierPath'],
    'jest-circus does not read it': words('errorOnDeprecated replname runnerOptions $schema //'),
  },
  refused: {
    changedFilesWithAncestor: 'use --changed=HEAD~1',
    clearCache: 'use --no-cache',
    collectCoverageOnlyFrom: 'use collectCoverageFrom',
    detectLeaks: KEEP_JEST,
    init: 'run Jest for that',
    lastCommit: 'use --changed=HEAD~1',
    moduleLoader: KEEP_JEST,
    runner: KEEP_JEST,
    runtime: KEEP_JEST,
    showConfig: 'use --plan',
    testRunner: 'tests run as under jest-circus, so take it out',
  },
};

/** Whether a key that we refuse only spells out Jest's default. */
export function isDefault(key: string, value: unknown): boolean {
  return /^(testRunner|runner)$/.test(key) && /^circus$|(^|[\\/])jest-(circus|runner)([\\/]|$)/.test(String(value));
}
