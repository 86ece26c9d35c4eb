// The types and defaults of Jest's options (jest-config/src/Defaults.ts), and the checks that Jest makes of them.
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { reviewOptions } from '../../common/config/keys.js';
import type { FakeTimersConfig, Fields } from '../options.js';
import { isDefault, KEYS } from './keys.js';

const none: string[] = [];

interface Haste {
  defaultPlatform?: string | null;
  enableSymlinks?: boolean;
  hasteImplModulePath?: string;
  hasteMapModulePath?: string;
  platforms?: string[];
  retainAllFiles?: boolean;
  throwOnModuleCollision?: boolean;
}

const DEFAULTS = {
  automock: false,
  cache: true,
  clearMocks: false,
  collectCoverage: false,
  coveragePathIgnorePatterns: ['/node_modules/'],
  extensionsToTreatAsEsm: none,
  fakeTimers: { enableGlobally: false } as FakeTimersConfig,
  forceExit: false,
  globals: {} as Fields,
  haste: {} as Haste,
  injectGlobals: true,
  maxConcurrency: 5,
  moduleDirectories: ['node_modules'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'],
  moduleNameMapper: {} as Record<string, string | string[]>,
  modulePathIgnorePatterns: none,
  resetMocks: false,
  resetModules: false,
  restoreMocks: false,
  roots: ['<rootDir>'],
  setupFiles: none,
  setupFilesAfterEnv: none,
  snapshotFormat: { escapeString: false, printBasicPrototype: false } as Fields,
  snapshotSerializers: none,
  testEnvironment: 'node',
  testEnvironmentOptions: {} as Fields,
  testMatch: ['**/__tests__/**/*.?([mc])[jt]s?(x)', '**/?(*.)+(spec|test).?([mc])[jt]s?(x)'],
  testPathIgnorePatterns: ['/node_modules/'],
  transformIgnorePatterns: ['/node_modules/', '\\.pnp\\.[^\\/]+$'],
  waitForUnhandledRejections: false,
  watch: false,
  watchPathIgnorePatterns: none,
};

/** Those without a default, each with a value of its type. */
const OTHERS = {
  all: false,
  bail: 0 as number | boolean | string,
  changedSince: '',
  ci: false,
  collectCoverageFrom: none,
  collectTests: false,
  coverageThreshold: {} as Record<string, Record<string, number>>,
  detectOpenHandles: false,
  displayName: '' as string | { name: string },
  extraGlobals: none,
  filter: '',
  findRelatedTests: false,
  globalSetup: '',
  globalTeardown: '',
  ignoreProjects: none,
  listTests: false,
  maxWorkers: 0 as number | string,
  modulePaths: none,
  onlyChanged: false,
  onlyFailures: false,
  passWithNoTests: false,
  preset: '',
  projects: [] as (string | Fields)[],
  randomize: false,
  resolver: '',
  rootDir: '',
  runInBand: false,
  runTestsByPath: false,
  sandboxInjectedGlobals: none,
  seed: 0,
  selectProjects: none,
  shard: '',
  silent: false,
  skipFilter: false,
  snapshotResolver: '',
  testFailureExitCode: 1 as number | string,
  testNamePattern: '',
  testPathPatterns: none,
  testRegex: '' as string | RegExp | (string | RegExp)[],
  testSequencer: '',
  testTimeout: 0,
  testURL: '',
  timers: '',
  transform: {} as Record<string, string | [string, Fields]>,
  unmockedModulePathPatterns: none,
  updateSnapshot: false,
  workerIdleMemoryLimit: 0 as number | string,
};
const MANY_TYPES = [
  'bail',
  'displayName',
  'maxWorkers',
  'testFailureExitCode',
  'testRegex',
  'testMatch',
  'workerIdleMemoryLimit',
];

export type Configuration = Partial<typeof DEFAULTS & typeof OTHERS>;
/** A configuration with its preset and defaults, in which `<rootDir>` has been replaced. */
export type Completed = Configuration & typeof DEFAULTS & { rootDir: string };

export function defaultsOf(version: number): typeof DEFAULTS {
  const unknown = version < 28 ? /^[mc][jt]s$/ : /^[mc]ts$/;
  return {
    ...structuredClone(DEFAULTS),
    ...(version < 30 && {
      moduleFileExtensions: DEFAULTS.moduleFileExtensions.filter((name) => !unknown.test(name)),
      testMatch: DEFAULTS.testMatch.map((glob) => glob.replace('?([mc])', '')),
    }),
    ...(version < 29 && { snapshotFormat: { escapeString: true, printBasicPrototype: true } }),
    ...(version < 27 && { testEnvironment: 'jsdom' }),
  };
}

const typeOf = (value: unknown): string =>
  Array.isArray(value) ? 'a list' : typeof value === 'object' ? 'an object' : `a ${typeof value}`;

export function invalid(key: string, problem: string): never {
  throw new ConfigurationError(`Jest's option "${key}" ${problem}`);
}

/** Throws for what cannot be used, and gives a note for each key that Jest does not know either. */
export function reviewConfiguration(configuration: Configuration): string[] {
  for (const [key, sample] of Object.entries({ ...DEFAULTS, ...OTHERS })) {
    const value = (configuration as Fields)[key];
    if (value !== undefined && !MANY_TYPES.includes(key) && typeOf(value) !== typeOf(sample))
      invalid(key, `must be ${typeOf(sample)}, not ${JSON.stringify(value)}`);
  }
  const { testMatch, testRegex, testTimeout = 0, moduleFileExtensions, extensionsToTreatAsEsm, haste } = configuration;
  if (testMatch && [testRegex || []].flat().length > 0)
    invalid('testMatch', 'cannot be used together with "testRegex"');
  if (testTimeout < 0) invalid('testTimeout', 'must not be negative');
  if (moduleFileExtensions?.includes('js') === false) invalid('moduleFileExtensions', 'must include "js"');
  const extension = extensionsToTreatAsEsm?.find((name) => /^[^.]|^\.[cm]?js$/.test(name));
  if (extension) invalid('extensionsToTreatAsEsm', `cannot have "${extension}"`);
  if (haste?.hasteMapModulePath) invalid('haste.hasteMapModulePath', 'is not supported; take it out');
  const entries = Object.entries(configuration).filter(([key, value]) => !isDefault(key, value));
  const functions = Object.entries(configuration.globals ?? {}).filter(([, value]) => typeof value === 'function');
  return [
    ...reviewOptions(Object.fromEntries(entries), KEYS, 'Jest'),
    ...functions.map(([name]) => `globals.${name} is a function, which cannot reach a worker; define it in setupFiles`),
  ];
}

/** A regular expression of the configuration, for paths with forward slashes. */
export function patternOf(source: string | RegExp, key: string): RegExp {
  try {
    return new RegExp(source);
  } catch (error) {
    return invalid(key, `takes regular expressions: ${(error as Error).message}`);
  }
}
