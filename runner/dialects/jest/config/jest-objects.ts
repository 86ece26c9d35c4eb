// A configuration as the two objects that Jest hands to transformers, environments and global set-ups.
import { availableParallelism, tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { hashText } from '../../../protocol/hash.js';
import { asPlainData } from '../../common/reporters/settings.js';
import { createFinder, findEnvironment } from '../find-module.js';
import { environmentNamed, type FakeTimersConfig, type GlobalConfig, type ProjectConfig } from '../options.js';
import { type Context, findModule } from './configuration.js';
import { type Completed, invalid, patternOf } from './options.js';

/** How many workers the configuration asks for, if it does (jest-config/src/getMaxWorkers.ts). */
export function workersOf({ maxWorkers, runInBand, detectOpenHandles }: Completed): number | undefined {
  if (runInBand || detectOpenHandles) return 1;
  if (!maxWorkers) return undefined;
  const number = Number.parseInt(String(maxWorkers), 10) || 1;
  return Math.max(1, String(maxWorkers).endsWith('%') ? Math.floor((availableParallelism() * number) / 100) : number);
}

export function globalConfigOf(root: Completed, { settings }: Context): GlobalConfig {
  const { projects: _, transform: __, ...rest } = root;
  const { forceExit, maxConcurrency, waitForUnhandledRejections } = root;
  const maxWorkers = settings.jobs ?? workersOf(root) ?? Math.max(1, availableParallelism() - 1);
  const fixed = { watch: false, watchAll: false, projects: [] };
  return { ...asPlainData(rest), ...fixed, forceExit, maxConcurrency, maxWorkers, waitForUnhandledRejections };
}

function environmentOf({ testEnvironment: name, rootDir }: Completed, version: number): string {
  if (environmentNamed(name)) return name;
  const file = findEnvironment(name, rootDir, createFinder(version));
  return file ?? invalid('testEnvironment', `names ${name}, which cannot be found`);
}

/** Jest 27 has `timers` in place of `fakeTimers`. */
function fakeTimersOf({ timers, fakeTimers }: Completed, version: number): FakeTimersConfig {
  if (!timers || version > 27) return fakeTimers;
  const legacyFakeTimers = timers === 'legacy' || (timers === 'fake' && version < 27);
  return { enableGlobally: timers !== 'real', legacyFakeTimers };
}

export function projectConfigOf(configuration: Completed, { settings, version }: Context): ProjectConfig {
  const { projects: _, ...own } = configuration;
  const { rootDir, testURL, snapshotResolver } = own;
  const filesOf = (key: 'setupFiles' | 'setupFilesAfterEnv' | 'snapshotSerializers'): string[] => [
    ...new Set(own[key].map((name) => findModule(name, key, configuration, version))),
  ];
  const sourcesOf = (patterns: (string | RegExp)[], key: string): string[] =>
    patterns.map((pattern) => patternOf(pattern, key).source);
  const testRegex = sourcesOf([own.testRegex || []].flat(), 'testRegex');
  const mappings = Object.entries(own.moduleNameMapper);
  sourcesOf([...Object.keys(own.moduleNameMapper)], 'moduleNameMapper');
  return asPlainData({
    cacheDirectory: join(tmpdir(), 'jest'),
    // It tells the projects of a run apart. From an absolute path, it would void incremental records in another clone.
    id: hashText(relative(settings.root, rootDir)).toString(36),
    ...own,
    cwd: settings.root,
    fakeTimers: fakeTimersOf(configuration, version),
    moduleNameMapper: mappings,
    modulePaths: own.modulePaths ?? [],
    sandboxInjectedGlobals: own.sandboxInjectedGlobals ?? own.extraGlobals ?? [],
    setupFiles: filesOf('setupFiles'),
    setupFilesAfterEnv: filesOf('setupFilesAfterEnv'),
    snapshotResolver: snapshotResolver && findModule(snapshotResolver, 'snapshotResolver', configuration, version),
    snapshotSerializers: filesOf('snapshotSerializers'),
    testEnvironment: environmentOf(configuration, version),
    testEnvironmentOptions: { ...(testURL && version < 28 && { url: testURL }), ...own.testEnvironmentOptions },
    testMatch: testRegex.length > 0 ? [] : own.testMatch,
    testRegex,
    transform: Object.entries(own.transform ?? {}).map(([pattern, entry]) => [pattern, ...[entry].flat()]),
    transformIgnorePatterns: sourcesOf(own.transformIgnorePatterns, 'transformIgnorePatterns'),
    unmockedModulePathPatterns: sourcesOf(own.unmockedModulePathPatterns ?? [], 'unmockedModulePathPatterns'),
  }) as ProjectConfig;
}
