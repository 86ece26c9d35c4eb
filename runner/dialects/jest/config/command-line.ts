// Every flag of `jest`, versions 27 to 30 (jest-cli/src/args.ts). Most set the key of the configuration with their name.
import type { CommandLine, RunnerFlag } from '../../common/config/command-line.js';

const rows = (names: string, flag: RunnerFlag): Record<string, RunnerFlag> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, flag]));
const always = (): boolean => true;

const SWITCHES = `all automock cache changedFilesWithAncestor ci clearCache clearMocks collectCoverage collectTests color
  colors coverage debug detectLeaks errorOnDeprecated findRelatedTests init injectGlobals lastCommit listTests
  logHeapUsage noStackTrace notify passWithNoTests resetMocks resetModules restoreMocks showConfig showSeed
  skipFilter testLocationInResults useStderr verbose waitForUnhandledRejections watch watchAll watchman workerThreads`;
const TEXTS = `cacheDirectory changedSince coverageDirectory coverageThreshold filter globalTeardown haste
  moduleNameMapper notifyMode outputFile preset prettierPath resolver rootDir runner shard testEnvironmentOptions
  testFailureExitCode testResultsProcessor testRunner testSequencer testURL timers transform workerIdleMemoryLimit`;
const NUMBERS = 'maxConcurrency openHandlesTimeout seed testTimeout workerGracefulExitTimeout';
const LISTS = `collectCoverageOnlyFrom coveragePathIgnorePatterns coverageReporters ignoreProjects moduleDirectories
  moduleFileExtensions modulePathIgnorePatterns modulePaths projects reporters roots setupFiles setupFilesAfterEnv
  snapshotSerializers testMatch testPathIgnorePatterns testRegex transformIgnorePatterns unmockedModulePathPatterns
  watchPathIgnorePatterns`;

export const COMMAND_LINE: CommandLine = {
  runner: 'jest',
  title: 'Jest',
  flags: {
    ...rows(SWITCHES, {}),
    ...rows(TEXTS, { takes: 'text' }),
    ...rows(NUMBERS, { takes: 'number' }),
    ...rows(LISTS, { takes: 'words' }),
    ...rows('detectOpenHandles forceExit json randomize runTestsByPath silent', { claims: always }),
    bail: { takes: 'optional', aliases: ['b'] },
    collectCoverageFrom: { takes: 'list' },
    config: { takes: 'text', aliases: ['c'] },
    coverageProvider: { takes: 'text', claims: always },
    expand: { aliases: ['e'] },
    // We have a `--global-setup` and a `--globals` with other meanings.
    globalSetup: { takes: 'text', claims: (_, { word }) => word.startsWith('--globalSetup') },
    globals: { takes: 'text', claims: (value) => !!value?.startsWith('{') },
    maxWorkers: { takes: 'text', aliases: ['w'] },
    onlyChanged: { aliases: ['o'] },
    onlyFailures: { aliases: ['f'] },
    runInBand: { aliases: ['i'] },
    selectProjects: { takes: 'words', claims: always },
    testEnvironment: { takes: 'text', aliases: ['env'], claims: always },
    testNamePattern: { takes: 'text', aliases: ['t'] },
    testPathPatterns: { takes: 'words', aliases: ['testPathPattern'] },
    updateSnapshot: { aliases: ['u'] },
  },
};
