// What becomes of every key of Vitest's configuration, and of Vite's around it. A key with a dot lies inside another.
import { type KeyTable, reviewOptions } from '../../common/config/keys.js';
import { isAtLeast, type Release } from '../options.js';
import type { Configuration } from './defaults.js';

const list = (text: string): string[] => text.trim().split(/\s+/);

/** The keys under `test`, from node/types/config.ts of Vitest 1 to 5. */
export const TEST_KEYS: KeyTable = {
  used: list(`alias allowOnly bail browser chaiConfig changed clearMocks cliExclude config coverage css
    dangerouslyIgnoreUnhandledErrors deps.external deps.inline deps.interopDefault deps.moduleDirectories dir
    disableConsoleIntercept dom env environment environmentMatchGlobs environmentOptions exclude execArgv expect
    fakeTimers fileParallelism globalSetup globals hookTimeout include includeSource lastFailed maxConcurrency
    maxThreads maxWorkers mockReset mode name onConsoleLog onUnhandledError outputFile passWithNoTests pool poolOptions
    project projects provide related repeats reporter reporters resolveSnapshotPath restoreMocks retry root
    sequence.concurrent sequence.groupOrder sequence.hooks sequence.seed sequence.sequencer sequence.setupFiles
    sequence.shuffle server.deps.external server.deps.inline setupFiles shard silent singleThread snapshotFormat
    snapshotSerializers strictTags tags tagsFilter taskTitleValueFormatTruncate testNamePattern testTimeout threads
    testTransformMode typecheck unstubEnvs unstubGlobals update workspace`),
  withoutBearing: {
    'it changes only what is printed': list(`attachmentsDir clearScreen color detectAsyncLeaks diff expandSnapshotDiff
      experimental.diagnostics experimental.importDurations.limit experimental.importDurations.print
      experimental.importDurations.thresholds experimental.openTelemetry experimental.printImportBreakdown
      hideSkippedTests includeTaskLocation logHeapUsage onStackTrace printConsoleTrace server.debug server.sourcemap
      slowTestThreshold`),
    "it is for Vitest's watcher, server or debugger": list(`api forceRerunTriggers inspect inspectBrk inspector open run
      standalone ui uiBase watch watchExclude watchTriggerPatterns`),
    'it changes only how fast Vitest is': list(`cache configLoader deps.optimizer experimental.fsModuleCache
      experimental.fsModuleCachePath experimental.preParse fsModuleCache fsModuleCachePath minThreads minWorkers
      segfaultRetry server.deps.cacheDir sharedViteServer sinceLastRun teardownTimeout useAtomics vmMemoryLimit`),
    'each file has fresh modules in one realm, whatever the pool': list(`deps.web experimental.nodeLoader isolate
      poolMatchGlobs`),
    'it is for `vitest bench`': list('benchmark compare outputJson'),
  },
  refused: {
    runner: 'everycheck is the runner',
    snapshotEnvironment: 'snapshots are kept in files',
    transformMode: "a file's environment decides how it is compiled",
    injectCjsGlobals: 'modules always have require, module and __dirname',
    mergeReports: 'use: everycheck merge',
    listTags: 'the tags are in the configuration',
    clearCache: 'delete node_modules/.cache/everycheck',
    'deps.fallbackCJS': 'give the package an alias to its CommonJS build',
    'server.deps.fallbackCJS': 'give the package an alias to its CommonJS build',
    'experimental.importDurations.failOnDanger': 'imports are not timed',
    'experimental.vcsProvider': 'changes are taken from git',
    'experimental.viteModuleRunner': 'modules are always compiled as Vite would',
  },
};

/** These are refused when they are turned off. */
const ON_BY_DEFAULT = ['injectCjsGlobals', 'experimental.viteModuleRunner'];

/** Vite's keys. Any other in one of the groups below is handed on too, and any other at all is a plugin's. */
export const VITE_KEYS = {
  used: list(`assetsInclude base build.assetsInlineLimit css.modules.localsConvention define envDir envPrefix environments json.namedExports esbuild.jsx
    esbuild.jsxFactory esbuild.jsxFragment esbuild.jsxImportSource esbuild.jsxInject extends mode oxc.jsx oxc.jsxInject
    publicDir resolve.alias resolve.conditions resolve.extensions resolve.external resolve.noExternal
    resolve.tsconfigPaths root ssr.external ssr.noExternal ssr.resolve.conditions test`),
  handedOn: {
    plugins: ['plugins'],
    resolving: list('resolve.dedupe resolve.mainFields resolve.preserveSymlinks ssr.resolve.mainFields'),
    compiling: list(`esbuild.define esbuild.drop esbuild.exclude esbuild.include esbuild.loader esbuild.pure
      esbuild.tsconfigRaw oxc.decorator oxc.define oxc.exclude oxc.include oxc.typescript`),
    styles: list('css.lightningcss css.modules.generateScopedName css.postcss css.preprocessorOptions css.transformer'),
  },
  withoutBearing: {
    'it is for building or serving a site': list(`appType build builder cacheDir clearScreen customLogger devtools
      experimental future html legacy logLevel optimizeDeps preview server ssr.optimizeDeps ssr.target worker`),
    'Vitest has Vite resolve every package as one that is not external': list(`resolve.externalConditions
      ssr.resolve.externalConditions`),
    'the code means the same either way':
      list(`esbuild.charset css.devSourcemap esbuild.jsxDev esbuild.keepNames esbuild.minify
      esbuild.minifyIdentifiers esbuild.minifySyntax esbuild.minifyWhitespace esbuild.treeShaking esbuild.legalComments esbuild.logLevel
      esbuild.logOverride esbuild.sourcemap esbuild.supported esbuild.target json.stringify oxc.sourcemap oxc.target`),
  },
} satisfies KeyTable;

const GROUPS = { resolving: /^(ssr\.)?resolve\./, compiling: /^(esbuild|oxc)\b/, styles: /^css\./ };

/** The first release that knows a key, and the first that no longer does. Others pass it over. */
const LIFETIMES: Record<string, [since: [number, number], until?: number]> = {
  environmentMatchGlobs: [[0, 0], 4],
  poolOptions: [[0, 0], 4],
  threads: [[0, 0], 1],
  singleThread: [[0, 0], 1],
  maxThreads: [[0, 0], 1],
  transformMode: [[0, 0], 1],
  testTransformMode: [[0, 0], 4],
  projects: [[3, 2]],
  execArgv: [[4, 0]],
  onUnhandledError: [[4, 0]],
  tags: [[4, 1]],
  repeats: [[5, 0]],
  injectCjsGlobals: [[5, 0]],
};

/** The options under `test` that a release reads. */
export function knownTo(release: Release, test: Configuration = {}): Configuration {
  const isKnown = (key: string): boolean => {
    const [since, until = Number.POSITIVE_INFINITY] = LIFETIMES[key] ?? [[0, 0]];
    return isAtLeast(release, ...since) && release.version < until;
  };
  return Object.fromEntries(Object.entries(test).filter(([key]) => isKnown(key)));
}

/** The values by their paths, as deep as the table goes. */
function flatten(value: Configuration, { used, handedOn = {}, withoutBearing = {}, refused = {} }: KeyTable): object {
  const paths = [used, Object.values(handedOn), Object.values(withoutBearing), Object.keys(refused)].flat(2);
  const entriesOf = (holder: Configuration, prefix: string): [string, unknown][] =>
    Object.entries(holder).flatMap(([key, inner]) => {
      const path = prefix + key;
      const isGroup = !paths.includes(path) && paths.some((known) => known.startsWith(`${path}.`));
      if (isGroup && typeof inner === 'object' && inner) return entriesOf(inner, `${path}.`);
      return inner === undefined ? [] : [[path, ON_BY_DEFAULT.includes(path) ? inner === false : inner]];
    });
  return Object.fromEntries(entriesOf(value, ''));
}

/** Throws for an option under `test` that is refused. Gives a note for each that Vitest does not have. */
export function reviewTestOptions(test: Configuration): string[] {
  return reviewOptions(flatten(test, TEST_KEYS), TEST_KEYS, 'Vitest');
}

/** The keys that are set, and that are handed on for resolving, for compiling or for style sheets. */
export function keysHandedOn(configuration: Configuration, work: keyof typeof GROUPS): string[] {
  const ours = [VITE_KEYS.used, Object.values(VITE_KEYS.withoutBearing)].flat(2);
  const isUnset = (path: string, value: unknown): boolean =>
    path === 'resolve.preserveSymlinks' ? !value : Array.isArray(value) && value.length === 0;
  const entries = Object.entries(flatten(configuration, VITE_KEYS));
  return entries.flatMap(([path, value]) =>
    GROUPS[work].test(path) && !ours.includes(path) && !isUnset(path, value) ? path : [],
  );
}
