// The flags of `vitest run` and `vitest related`, from node/cli/cli-config.ts of Vitest 1 to 5.
import type { CommandLine, RunnerFlag } from '../../common/config/command-line.js';
import { VITEST_REPORTERS } from './reporters.js';

const all = (names: string, flag: RunnerFlag): Record<string, RunnerFlag> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, flag]));

/** We have reporters of these names too. A typed one is Vitest's only if Vitest is to write it to a file. */
const ALSO_OURS = /^(json|junit|tap|dot|html)$/;

const isVitestReporter: RunnerFlag['claims'] = (name = '', { words }) =>
  VITEST_REPORTERS.includes(name) && (!ALSO_OURS.test(name) || words.some((word) => /^--output-?file/i.test(word)));

export const COMMAND_LINE: CommandLine = {
  runner: 'vitest',
  title: 'Vitest',
  flags: {
    ...all(
      `allowOnly clearCache clearScreen color dangerouslyIgnoreUnhandledErrors detectAsyncLeaks disableConsoleIntercept
      dom expandSnapshotDiff fileParallelism fsModuleCache globals hideSkippedTests includeTaskLocation injectCjsGlobals
      isolate lastFailed logHeapUsage open passWithNoTests printConsoleTrace run sharedViteServer sinceLastRun standalone
      strictTags threads ui coverage.100 coverage.all coverage.allowExternal coverage.clean coverage.cleanOnRerun
      coverage.enabled coverage.excludeAfterRemap coverage.reportOnFailure coverage.skipFull coverage.thresholds.100
      coverage.thresholds.perFile browser.enabled browser.headless expect.requireAssertions sequence.concurrent
      sequence.shuffle sequence.shuffle.files sequence.shuffle.tests typecheck.allowJs typecheck.enabled
      typecheck.ignoreSourceErrors typecheck.only`,
      {},
    ),
    ...all('cache coverage expect experimental poolOptions sequence typecheck', { hasSubkeys: true }),
    ...all(
      `attachmentsDir configLoader dir environment fsModuleCachePath maxWorkers minWorkers mode pool shard vmMemoryLimit
      workspace`,
      { takes: 'text' },
    ),
    ...all('bail hookTimeout maxConcurrency repeats segfaultRetry slowTestThreshold teardownTimeout testTimeout', {
      takes: 'number',
    }),
    ...all('changed inspect inspectBrk listTags mergeReports silent', { takes: 'optional' }),
    ...all('api browser diff outputFile retry', { takes: 'optional', hasSubkeys: true }),
    ...all('exclude execArgv project tagsFilter coverage.exclude coverage.include coverage.reporter', {
      takes: 'list',
    }),
    root: { takes: 'text', aliases: ['r'] },
    config: { takes: 'text', aliases: ['c'] },
    update: { takes: 'optional', aliases: ['u'] },
    watch: { aliases: ['w'] },
    testNamePattern: { takes: 'text', aliases: ['t'] },
    reporter: { takes: 'list', aliases: ['reporters'], claims: isVitestReporter },
  },
};
