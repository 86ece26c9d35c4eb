// The keys of Jest's configuration: their types, their defaults, and what becomes of each.
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { type Keys, reviewKeys } from '../../common/config/keys.js';
import type { FakeTimersConfig } from '../options.js';

const none: string[] = [];
type Fields = Record<string, unknown>;

export const DEFAULTS = {
  automock: false,
  clearMocks: false,
  collectCoverage: false,
  coveragePathIgnorePatterns: ['/node_modules/'],
  extensionsToTreatAsEsm: none,
  fakeTimers: {} as FakeTimersConfig,
  globals: {} as Fields,
  injectGlobals: true,
  maxConcurrency: 5,
  moduleDirectories: ['node_modules'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'],
  moduleNameMapper: {} as Record<string, string | string[]>,
  modulePathIgnorePatterns: none,
  modulePaths: none,
  resetMocks: false,
  resetModules: false,
  restoreMocks: false,
  roots: ['<rootDir>'],
  setupFiles: none,
  setupFilesAfterEnv: none,
  snapshotFormat: {} as Fields,
  snapshotSerializers: none,
  testEnvironment: 'node',
  testEnvironmentOptions: {} as Fields,
  testMatch: ['**/__tests__/**/*.?([mc])[jt]s?(x)', '**/?(*.)+(spec|test).?([mc])[jt]s?(x)'],
  testPathIgnorePatterns: ['/node_modules/'],
  transformIgnorePatterns: ['/node_modules/', '\\.pnp\\.[^\\/]+$'],
  unmockedModulePathPatterns: none,
};

/** Those without a default, each with a value of its type. */
const OTHERS = {
  bail: 0 as number | boolean,
  collectCoverageFrom: none,
  coverageThreshold: {} as Record<string, Record<string, number>>,
  displayName: '' as string | { name: string },
  globalSetup: '',
  globalTeardown: '',
  maxWorkers: 0 as number | string,
  passWithNoTests: false,
  preset: '',
  projects: [] as (string | Fields)[],
  randomize: false,
  resolver: '',
  rootDir: '',
  snapshotResolver: '',
  testNamePattern: '',
  testRegex: '' as string | RegExp | (string | RegExp)[],
  testTimeout: 0,
  testURL: '',
  timers: '',
  transform: {} as Record<string, string | [string, Fields]>,
};
const MANY_TYPES = ['bail', 'displayName', 'maxWorkers', 'testRegex', 'testMatch'];

export type Configuration = Partial<typeof DEFAULTS & typeof OTHERS>;
/** A configuration with its defaults, in which `<rootDir>` has been replaced. */
export type Completed = Configuration & typeof DEFAULTS & { rootDir: string };

/** These shape Jest's report, its watch mode, its cache or its own processes. */
const WITHOUT_BEARING = `$schema cache cacheDirectory changedFilesWithAncestor ci coverageProvider dependencyExtractor
  detectOpenHandles errorOnDeprecated expand forceCoverageMatch forceExit id logHeapUsage name noStackTrace notify
  notifyMode openHandlesTimeout prettierPath sandboxInjectedGlobals extraGlobals showSeed silent slowTestThreshold
  testFailureExitCode testLocationInResults useStderr verbose waitForUnhandledRejections watch
  watchAll watchPathIgnorePatterns watchPlugins watchman workerGracefulExitTimeout workerIdleMemoryLimit workerThreads
  coverageDirectory coverageReporters`.split(/\s+/);

const KEYS: Keys = {
  accepted: [...Object.keys(DEFAULTS), ...Object.keys(OTHERS), ...WITHOUT_BEARING],
  noted: {
    reporters: 'has no effect; use --reporter',
    testResultsProcessor: 'has no effect; use --reporter or --on-done',
    testSequencer: 'has no effect: files start in our own order',
  },
  refused: {
    detectLeaks: 'take it out',
    filter: 'use --exclude',
    haste: 'take it out, or keep Jest for these tests',
    moduleLoader: 'take it out, or keep Jest for these tests',
    runner: 'take it out, or keep Jest for these tests',
    runtime: 'take it out, or keep Jest for these tests',
    testRunner: 'tests run as under jest-circus, so take it out',
  },
};

const typeOf = (value: unknown): string =>
  Array.isArray(value) ? 'a list' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;

/** Throws for what cannot be used, and gives a note for each key that has no effect. */
export function reviewConfiguration(configuration: Configuration): string[] {
  for (const [key, sample] of Object.entries({ ...DEFAULTS, ...OTHERS })) {
    const value = (configuration as Fields)[key];
    if (value !== undefined && !MANY_TYPES.includes(key) && typeOf(value) !== typeOf(sample))
      throw new ConfigurationError(`Jest's option "${key}" must be ${typeOf(sample)}, not ${JSON.stringify(value)}`);
  }
  if (configuration.testMatch && [configuration.testRegex ?? []].flat().length > 0)
    throw new ConfigurationError(`Jest's options "testMatch" and "testRegex" cannot be used together`);
  const isUsual = ([key, value]: [string, unknown]): boolean =>
    /^(testRunner|runner)$/.test(key) && /(^|[\\/])jest-(circus|runner)([\\/]|$)/.test(String(value));
  return reviewKeys(Object.fromEntries(Object.entries(configuration).filter((entry) => !isUsual(entry))), KEYS, 'Jest');
}

/** A regular expression of the configuration, for paths with forward slashes. */
export function patternOf(source: string | RegExp, option: string): RegExp {
  try {
    return new RegExp(source);
  } catch (error) {
    throw new ConfigurationError(`Jest's option "${option}" takes regular expressions: ${(error as Error).message}`);
  }
}
