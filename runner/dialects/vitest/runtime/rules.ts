// Vitest's rules, as the engine takes them.
import { type FileRun, failureOf, type Rules, type Uncaught, type UncaughtVerdict } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { configOf, optionsOf } from './file.js';
import { DEFAULT_CONCURRENCY, runGroup } from './run-group.js';
import { afterAttempt, onFailure, runAttempt } from './run-test.js';
import { order, skipReasonOf } from './selection.js';
import { serverOf } from './server-client.js';
import { timeOf } from './timers.js';

/** Vitest ends a file's timers with the file. A `check` in one that is due this soon still counts. */
const TIMERS_AWAITED_MS = 100;
/** Before Vitest 3, a test that blocks past its timeout passes. One that blocks this much longer is taken to hang. */
const OVERRUN_MS = 30_000;

/** Asks `onUnhandledError`, which sees an error as plain data. If it throws, that fails the file too. */
function isWanted({ run, error, isRejection }: Uncaught): boolean {
  if (!optionsOf(run).server?.callbacks.includes('onUnhandledError')) return true;
  const { name, message = String(error), stack, code } = Object(error);
  const type = isRejection ? 'Unhandled Rejection' : 'Uncaught Exception';
  const fields = Object.entries(Object(error)).filter(([, value]) => /^(string|number|boolean)$/.test(typeof value));
  try {
    return serverOf().accepts('onUnhandledError', { ...Object.fromEntries(fields), name, message, stack, code, type });
  } catch (thrown) {
    run.attempt.fail(failureOf({ run, attempt: run.attempt }, thrown));
    return true;
  }
}

/** Such an error fails the run and no test (runtime/moduleRunner/errorCatcher.ts). After the tests, Vitest is gone. */
function onUncaught(uncaught: Uncaught): UncaughtVerdict {
  const { run, isHeard } = uncaught;
  if (isHeard || !isWanted(uncaught)) return 'ignore';
  return run.isAfterTests || configOf(run).dangerouslyIgnoreUnhandledErrors ? 'warn' : 'file';
}

export const rulesOf: (run: FileRun) => Rules = perFile((run) => ({
  isNeverProgram: true,
  timersAwaitedMs: TIMERS_AWAITED_MS,
  overrunMs: optionsOf(run).version < 3 ? OVERRUN_MS : undefined,
  maxConcurrency: configOf(run).maxConcurrency || DEFAULT_CONCURRENCY,
  skipReasonOf,
  order,
  runGroup,
  runAttempt,
  afterAttempt,
  onFailure,
  onUncaught,
  countFakeTimers: () => timeOf(run).ticking?.countTimers() ?? 0,
  exitError: (code) => new Error(`process.exit unexpectedly called with "${code ?? 0}"`),
}));
