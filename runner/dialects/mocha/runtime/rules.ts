// Mocha's rules for the engine.
import { type FileRun, type Rules, type Uncaught, type UncaughtVerdict, unpatched } from '../../../engine/index.js';
import type { MochaOptions } from '../options.js';
import { type MochaRun, mochaRuns } from './mocha-run.js';
import { runSuite } from './run-suite.js';
import { afterAttempt, lastErrors, runAttempt } from './run-test.js';
import { Pending } from './runnable.js';
import { isChosen, isFocused } from './select.js';

/** Mocha waits for any timer. We take one that is due later than this for a hang. */
const LATE_TIMERS_MS = 10_000;

/** By Runner.prototype._uncaught in lib/runner.js. Under `--globals` alone, an unhandled rejection fails as ours do. */
function onUncaught(mocha: MochaRun, { run, error, isRejection, isHeard, isInStep }: Uncaught): UncaughtVerdict {
  if (error instanceof Pending) return 'ignore';
  if (isRejection && run.options.dialect?.name === 'mocha') return isHeard ? 'ignore' : 'warn';
  if (run.isAfterTests) return mocha.options.dropsPendingWork ? 'warn' : 'origin';
  if (!isInStep || !mocha.interrupt) return 'running';
  mocha.interrupt(error || new Error(`${error} was thrown, and not caught.`));
  return 'ignore';
}

function createMochaRun(run: FileRun): MochaRun {
  const { dialect } = run.options;
  const options = dialect?.name === 'mocha' ? (dialect.options as MochaOptions) : {};
  const rules: Rules = {
    isNeverProgram: true,
    runsTestsFirst: true,
    stopsOnRejection: true,
    failsBlockedTests: !!options.failsAffectedTests,
    lateTimersMs: LATE_TIMERS_MS,
    dropsPendingWork: !!options.dropsPendingWork,
    skipReasonOf: (_, test) => (isFocused(mocha, test) ? undefined : 'another test has .only'),
    leavesOut: (_, test) => !isChosen(mocha, test),
    runGroup: (group) => runSuite(mocha, group),
    runAttempt: (scope) => runAttempt(mocha, scope),
    afterAttempt: (scope) => afterAttempt(mocha, scope),
    onFailure: ({ attempt }, error) => void lastErrors.set(attempt, error),
    onUncaught: (uncaught) => onUncaught(mocha, uncaught),
  };
  const mocha: MochaRun = {
    run,
    options,
    rules,
    stage: 'loading',
    hasFailure: false,
    interrupt: undefined,
    knownGlobals: undefined,
    tearDown: undefined,
  };
  mochaRuns.set(run, mocha);
  return mocha;
}

export function mochaRunOf(run: FileRun): MochaRun {
  return mochaRuns.get(run) ?? unpatched(() => createMochaRun(run));
}
