// Jest's options for coverage as plain data.
import { resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { CoverageReporter, JestCoverage, Limits } from '../../../protocol/coverage.js';

/** The options that are read here. Paths and patterns have had `<rootDir>` replaced. */
interface Options {
  rootDir: string;
  roots: string[];
  moduleFileExtensions: string[];
  modulePathIgnorePatterns: string[];
  testPathIgnorePatterns: string[];
  testMatch: string | string[];
  testRegex?: string | RegExp | (string | RegExp)[] | undefined;
  collectCoverageFrom?: string[] | undefined;
  coverageDirectory?: string | undefined;
  coveragePathIgnorePatterns?: string[] | undefined;
  coverageProvider?: string | undefined;
  coverageReporters?: (string | [string, Record<string, unknown>])[] | undefined;
  coverageThreshold?: Record<string, Limits> | undefined;
  forceCoverageMatch?: string[] | undefined;
}

const sourceOf = (pattern: string | RegExp): string => (typeof pattern === 'string' ? pattern : pattern.source);

/** The colours of the table change at the global threshold (jest-reporters/src/getWatermarks.ts). */
function watermarksOf(global: Limits = {}): JestCoverage['watermarks'] {
  return Object.fromEntries(Object.entries(global).map(([measure, limit]) => [measure, [50, limit]]));
}

/** `cwd` is the folder that Jest would have been started in. */
export function coverageSettingsOf(options: Options, version: number, cwd: string): JestCoverage {
  const { rootDir, coverageProvider = 'babel', coverageThreshold = {} } = options;
  if (coverageProvider !== 'babel' && coverageProvider !== 'v8')
    throw new ConfigurationError(`Jest's option "coverageProvider" must be babel or v8, not ${coverageProvider}`);
  const reporters = (options.coverageReporters ?? ['json', 'text', 'lcov', 'clover']).map((entry): CoverageReporter => {
    const [name, own] = typeof entry === 'string' ? [entry] : entry;
    return [name, { projectRoot: cwd, ...own }];
  });
  const testRegex = [options.testRegex ?? []].flat().filter(Boolean).map(sourceOf);
  return {
    dialect: 'jest',
    version,
    root: rootDir,
    cwd,
    provider: coverageProvider === 'v8' ? 'v8' : 'istanbul',
    reporters: reporters.length > 0 ? reporters : [['text-summary', {}]],
    folder: resolve(rootDir, options.coverageDirectory?.replace('<rootDir>', '.') ?? 'coverage'),
    watermarks: watermarksOf(coverageThreshold.global),
    collectCoverageFrom: [options.collectCoverageFrom ?? []].flat(),
    thresholds: coverageThreshold,
    project: {
      rootDir,
      roots: options.roots.map((folder) => resolve(rootDir, folder)),
      moduleFileExtensions: options.moduleFileExtensions,
      modulePathIgnorePatterns: options.modulePathIgnorePatterns.map(sourceOf),
      coveragePathIgnorePatterns: (options.coveragePathIgnorePatterns ?? ['/node_modules/']).map(sourceOf),
      testPathIgnorePatterns: options.testPathIgnorePatterns.map(sourceOf),
      testMatch: testRegex.length > 0 ? [] : [options.testMatch].flat(),
      testRegex,
      forceCoverageMatch: options.forceCoverageMatch ?? [],
    },
  };
}
