// Vitest's `test.coverage` as plain data, with the defaults of each version (packages/vitest/src/defaults.ts).
import { resolve } from 'node:path';
import type { CoverageReporter, Limits, VitestCoverage, VitestThreshold } from '../../../protocol/coverage.js';
import { type Configuration, DEFAULT_INCLUDE, defaultExcludeOf } from './defaults.js';

const MEASURES = ['lines', 'functions', 'statements', 'branches'];
const SWITCHES = ['100', 'perFile', 'autoUpdate'];
const SCRIPT = '?(c|m)[jt]s?(x)';

function excludedByDefault(version: number): string[] {
  if (version >= 4) return [];
  const [kinds, tools] = version < 2 ? ['', ''] : [',bench,benchmark', ',eslint,prettier'];
  return [
    ...['coverage/**', 'dist/**', ...(version < 2 ? [] : ['**/node_modules/**']), '**/[.]**'],
    ...['packages/*/test?(s)/**', '**/*.d.ts', '**/virtual:*', '**/__x00__*', '**/\x00*', 'cypress/**'],
    ...['test?(s)/**', `test?(-*).${SCRIPT}`, `**/*{.,-}{test,spec${kinds}}?(-d).${SCRIPT}`, '**/__tests__/**'],
    `**/{karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build${tools}}.config.*`,
    '**/vitest.{workspace,projects}.[jt]s?(on)',
    '**/.{eslint,mocha,prettier}rc.{?(c|m)js,yml}',
  ];
}

/** What `vitest/config` exports as `coverageConfigDefaults`. */
export function coverageDefaultsOf(version: number): Configuration {
  const reporter = ['text', 'html', 'clover', 'json'];
  const extension = ['.js', '.cjs', '.mjs', '.ts', '.mts', '.tsx', '.jsx', '.vue', '.svelte', '.marko'];
  return {
    provider: 'v8',
    enabled: false,
    clean: true,
    cleanOnRerun: true,
    reportsDirectory: './coverage',
    exclude: excludedByDefault(version),
    reportOnFailure: false,
    reporter: version < 4 ? reporter.map((name) => [name, {}]) : reporter,
    allowExternal: false,
    ...(version < 4 && {
      all: true,
      extension: [...extension, version < 2 ? '.cts' : '.astro'],
      ignoreEmptyLines: version >= 2,
    }),
  };
}

/** What Vitest leaves out whatever `exclude` says (packages/vitest/src/node/config/resolveConfig.ts). */
function alwaysExcluded(test: Configuration, { version, configFile }: Facts): string[] {
  if (version < 2) return [...defaultExcludeOf(version), ...[DEFAULT_INCLUDE].flat()];
  const tests: string[] = [test.include ?? DEFAULT_INCLUDE].flat().filter((glob) => !glob.startsWith('!'));
  if (version < 3) return test.include && !test.coverage?.exclude ? tests : [];
  if (version < 4) return tests;
  const configurations = ['vitest', 'vite'].flatMap((name) =>
    ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `${name}.config.${extension}`),
  );
  const own = configFile ? [configFile.replaceAll('\\', '/')] : [];
  return [...tests, ...own, ...configurations, '**/virtual:*', '**/__x00__*', '**/node_modules/**'];
}

function limitsOf(given: Configuration): Limits {
  const entries = MEASURES.map((measure) => [measure, Number(given[100] ? 100 : (given[measure] ?? Number.NaN))]);
  return Object.fromEntries(entries.filter(([, limit]) => !Number.isNaN(limit)));
}

/** Any key that is no measure or switch is a glob. Before version 5 the top's `perFile` holds for the globs too. */
function thresholdsOf(all: Configuration, version: number): VitestThreshold[] {
  const globs = Object.keys(all).filter((key) => !MEASURES.includes(key) && !SWITCHES.includes(key));
  return [undefined, ...globs].flatMap((glob) => {
    const given = glob === undefined ? all : Object(all[glob]);
    const { perFile } = version < 5 ? all : given;
    const hasFileLimits = version >= 5 && typeof perFile === 'object' && perFile !== null;
    const own = { glob, limits: limitsOf(given), perFile: !!perFile && !hasFileLimits };
    return hasFileLimits ? [own, { glob, limits: limitsOf(perFile), perFile: true }] : own;
  });
}

function reportersOf({ reporter, skipFull }: Configuration, root: string): CoverageReporter[] {
  return (Array.isArray(reporter) ? reporter : [reporter]).map((entry) => {
    const [name, options] = Array.isArray(entry) ? entry : [entry];
    return [String(name), { skipFull, projectRoot: root, ...options }];
  });
}

function refusalOf({ provider, instrumenter }: Configuration): string | undefined {
  if (provider !== 'v8' && provider !== 'istanbul')
    return `Vitest's "coverage.provider" ${provider} is not supported; use v8 or istanbul`;
  if (provider === 'istanbul' && instrumenter) return `Vitest's "coverage.instrumenter" is not supported; take it out`;
  return undefined;
}

interface Facts {
  root: string;
  version: number;
  configFile?: string | undefined;
}

/** `test` holds the options under that key, with those of the command line. */
export function coverageSettingsOf(test: Configuration, facts: Facts): VitestCoverage {
  const { root, version } = facts;
  const written = Object.entries(test.coverage ?? {}).filter(([, value]) => value !== undefined && value !== null);
  const given: Configuration = { ...coverageDefaultsOf(version), ...Object.fromEntries(written) };
  // Unless a configuration says what it wants, `--coverage` writes lcov.info, as in any other project.
  if (!test.coverage?.reporter) given.reporter = [...given.reporter, 'lcovonly'];
  return {
    dialect: 'vitest',
    version,
    root,
    provider: given.provider,
    reporters: reportersOf(given, root),
    folder: resolve(root, given.reportsDirectory),
    watermarks: given.watermarks,
    include: given.include && [given.include].flat(),
    exclude: [given.exclude, alwaysExcluded(test, facts)].flat(),
    extensions: version < 4 && given.extension ? [given.extension].flat() : undefined,
    countsUnloaded: version < 4 ? !!given.all : !!given.include,
    allowExternal: !!given.allowExternal,
    excludeAfterRemap: !!given.excludeAfterRemap,
    reportOnFailure: !!given.reportOnFailure,
    isAstAware: version >= 4 || (version === 3 && !!given.experimentalAstAwareRemapping),
    ignoreEmptyLines: !!given.ignoreEmptyLines,
    ignoreClassMethods: [given.ignoreClassMethods ?? []].flat(),
    countsChildren: version >= 5 && given.provider === 'v8' && !!given.autoAttachSubprocess,
    thresholds: given.thresholds ? thresholdsOf(given.thresholds, version) : [],
    refusal: refusalOf(given),
    notes: given.thresholds?.autoUpdate
      ? [`Vitest's "coverage.thresholds.autoUpdate" is not applied: the configuration is left as it is.`]
      : [],
  };
}
