// Jest's options as our flags, and as data for the worker.
import { resolve } from 'node:path';
import { isInNodeModules, relativePath } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { jobsFor } from '../../../parent/config/aliases.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import type { GlobalSetup } from '../../../parent/config/imported-config.js';
import { leadingTo, textOf } from '../../../parent/plan/mentions.js';
import { inEitherCase } from '../../mocha/config/translate.js';
import { environmentNamed, type JestOptions } from '../options.js';
import { findModule, locate } from './configuration.js';
import { type Completed, type Configuration, patternOf } from './options.js';

/** Our environment and, if the project has a class of its own on top of it, that class's file. */
export function environmentOf({ testEnvironment, rootDir }: Completed): { name: string; file?: string } {
  const name = environmentNamed(testEnvironment);
  if (name) return { name };
  const file =
    locate(`jest-environment-${testEnvironment}`, rootDir) ?? findModule(testEnvironment, rootDir, 'testEnvironment');
  const extend = (base: string): boolean => {
    const pattern = new RegExp(`["']jest-environment-${base}["']`);
    return isInNodeModules(file) ? pattern.test(textOf(file)) : leadingTo(pattern, [file]).length > 0;
  };
  const base = ['jsdom', 'node'].find(extend);
  if (base) return { name: base, file };
  throw new ConfigurationError(
    `Jest's "testEnvironment" ${testEnvironment} is not supported: it must extend jest-environment-node or jest-environment-jsdom`,
  );
}

/** The files of `setupFiles` or `setupFilesAfterEnv`. */
export function setUpFilesOf(configuration: Completed, option: 'setupFiles' | 'setupFilesAfterEnv'): string[] {
  return [...new Set(configuration[option].map((name) => findModule(name, configuration.rootDir, option)))];
}

export function flagsOf(configuration: Completed, typedPattern: string | undefined): FlagValues {
  const { testTimeout, bail, maxWorkers, testNamePattern } = configuration;
  const pattern = typedPattern ?? testNamePattern;
  const flags: FlagValues = {
    timeout: testTimeout || undefined,
    bail: Number(bail) || undefined,
    jobs: maxWorkers ? Number(jobsFor(String(maxWorkers))) || undefined : undefined,
    grep: pattern && inEitherCase(pattern),
    environment: environmentOf(configuration).name,
    import: [...setUpFilesOf(configuration, 'setupFiles'), ...setUpFilesOf(configuration, 'setupFilesAfterEnv')],
    coverage: configuration.collectCoverage || undefined,
    shuffle: configuration.randomize || undefined,
    'allow-empty': configuration.passWithNoTests,
    'allow-only': true,
  };
  return Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
}

/** Both run in one process, since they hand things on through `globalThis`. */
export function globalSetupsOf(configuration: Completed, maxWorkers: number): GlobalSetup[] {
  const { rootDir, globalSetup, globalTeardown } = configuration;
  const given = JSON.parse(JSON.stringify({ ...configuration, maxWorkers }));
  const steps = [
    ...(globalSetup ? [{ file: findModule(globalSetup, rootDir, 'globalSetup'), setup: 'default' }] : []),
    ...(globalTeardown ? [{ file: findModule(globalTeardown, rootDir, 'globalTeardown'), teardown: 'default' }] : []),
  ].map((step) => ({ ...step, arguments: [given, given] }));
  return steps.length > 0 ? [{ name: steps.map(({ file }) => relativePath(rootDir, file)).join(' and '), steps }] : [];
}

type Derived = 'keepsModules' | 'digest' | 'manualMocks' | 'transform';

export function workerOptionsOf(
  configuration: Completed,
  written: Configuration,
  version: number,
): Omit<JestOptions, Derived> {
  const { rootDir, timers, testURL, fakeTimers, testEnvironmentOptions, snapshotFormat } = configuration;
  const { globals, injectGlobals, maxConcurrency, clearMocks, resetMocks, restoreMocks, resetModules } = configuration;
  const { automock, unmockedModulePathPatterns, testEnvironment } = configuration;
  const find = (option: 'resolver' | 'snapshotResolver'): string | undefined =>
    configuration[option] && findModule(configuration[option], rootDir, option);
  const isOldFormat = version < 29;
  return {
    ...{ version, rootDir, globals, injectGlobals, maxConcurrency, clearMocks, resetMocks, restoreMocks, resetModules },
    ...{ automock, unmockedModulePathPatterns, testEnvironment },
    environmentFile: environmentOf(configuration).file,
    setupFileCount: setUpFilesOf(configuration, 'setupFiles').length,
    transformIgnorePatterns: configuration.transformIgnorePatterns,
    moduleNameMapper: Object.entries(configuration.moduleNameMapper).map(([pattern, targets]) => [
      patternOf(pattern, 'moduleNameMapper').source,
      [targets].flat(),
    ]),
    moduleDirectories: configuration.moduleDirectories,
    modulePaths: configuration.modulePaths.map((path) => resolve(rootDir, path)),
    moduleFileExtensions: written.moduleFileExtensions,
    resolver: find('resolver'),
    snapshotResolver: find('snapshotResolver'),
    snapshotSerializers: configuration.snapshotSerializers.map((name) =>
      findModule(name, rootDir, 'snapshotSerializers'),
    ),
    snapshotFormat: { escapeString: isOldFormat, printBasicPrototype: isOldFormat, ...snapshotFormat },
    testEnvironmentOptions: { ...(testURL && { url: testURL }), ...testEnvironmentOptions },
    fakeTimers: timers
      ? {
          enableGlobally: timers !== 'real',
          legacyFakeTimers: timers === 'legacy' || (timers === 'fake' && version < 27),
        }
      : fakeTimers,
  };
}
