// The life of one test file: load, run, tear down, and wait for what it left pending.
import { warnedPlaces } from '../../src/failure/warn.js';
import { createFailure } from '../protocol/failure.js';
import { DEFAULT_TIMEOUT, FILE_ID } from '../protocol/messages.js';
import type { PendingTimer } from './activity.js';
import { makeCurrent } from './current.js';
import { runChildren } from './execute.js';
import type { FileRun } from './file-run.js';
import { cleanUp, tearDown } from './hooks.js';
import { host } from './host.js';
import { recordAll } from './record.js';
import { matchesGrep } from './select.js';
import { runStep } from './step.js';
import { unpatched } from './unpatched.js';

/** How long work that outlives the last test may go on. */
const PENDING_WORK_MS = 1000;
/** The same for a file of which no test ran. */
const UNUSED_FILE_MS = 20;
/** Loading has twice a test's time, and at least this: dependencies are slow to load, whatever the tests need. */
const MIN_LOAD_MS = 3000;
const { max } = Math;

export interface Outcome {
  /** The file has no tests, and so is itself one. */
  isProgram: boolean;
  /** It left something running. */
  isBusy: boolean;
}

function mayBeProgram({ assignment, root }: FileRun): boolean {
  return !assignment.mayBeHelper && !assignment.files && !assignment.unloaded && !root.rules.isNeverProgram;
}

function reportLeftovers({ activity, attempt, journal, name }: FileRun, ms: number, isProgram: boolean): void {
  const left = activity.describePending().join(' and ') || 'work';
  const message = `${name} left ${left} running, which was stopped after ${ms} ms.`;
  // A program that is stopped before its first check has shown nothing.
  const severity = isProgram && !journal.hasPassedCheck ? 'error' : 'warning';
  attempt.fail(createFailure('leftover', message, { severity, file: name }));
}

/** Ends the fixtures and mocks that last for the file. */
async function release(run: FileRun): Promise<void> {
  await cleanUp(run, run.root, run.lasting, 'teardown');
  run.sharedFixtures.clear();
  recordAll({ run, attempt: run.attempt }, run.mocks?.endFile());
}

/** Goes on waiting while a timer is due within the rules' `lateTimersMs`. Returns whether the work came to an end. */
async function awaitLateTimers({ root, activity, attempt, journal }: FileRun): Promise<boolean> {
  const end = host.clock.now() + (root.rules.lateTimersMs ?? 0) - PENDING_WORK_MS;
  const isAwaited = ({ dueInMs, repeats, holdsProcess }: PendingTimer): boolean =>
    holdsProcess && !repeats && host.clock.now() + max(0, dueInMs) < end;
  while (root.rules.lateTimersMs && unpatched(() => activity.listTimers?.().some(isAwaited))) {
    attempt.send({ type: 'grant', id: FILE_ID, ms: PENDING_WORK_MS });
    journal.channel.flush();
    if (await activity.waitForIdle(PENDING_WORK_MS)) return true;
  }
  return false;
}

/** Waits for pending work, and runs any tests that it registers. Returns whether it came to an end. */
async function awaitPendingWork(run: FileRun): Promise<boolean> {
  const { root, options, attempt } = run;
  const { timersAwaitedMs, dropsPendingWork } = root.rules;
  for (;;) {
    const known = root.children.length;
    run.isAfterTests = true;
    // In a program without tests, the pending work is the test.
    const isProgram = known === 0 && mayBeProgram(run) && !options.list && !attempt.isStopped;
    const ms = isProgram ? max(PENDING_WORK_MS, options.timeout || DEFAULT_TIMEOUT) : PENDING_WORK_MS;
    const matters = isProgram || (run.hasRunTest && !dropsPendingWork);
    attempt.send({ type: 'begin', id: FILE_ID, timeout: options.isDebugging ? 0 : ms, during: 'work left pending' });
    run.journal.channel.flush();
    if (!isProgram && timersAwaitedMs !== undefined && run.activity.dropTimers(timersAwaitedMs)) {
      const message = `${run.name} left an interval running, which was stopped.`;
      attempt.fail(createFailure('leftover', message, { severity: 'warning', file: run.name }));
    }
    if (!isProgram) run.activity.releasePorts();
    const isIdle =
      (await run.activity.waitForIdle(matters ? ms : dropsPendingWork ? 0 : UNUSED_FILE_MS)) ||
      (matters && !run.assignment.mutation && (await awaitLateTimers(run)));
    if (root.children.length === known) {
      if (!isIdle && matters) unpatched(() => reportLeftovers(run, ms, isProgram));
      return isIdle;
    }
    attempt.send({ type: 'end', id: FILE_ID, ms: 0, passed: 0 });
    run.isAfterTests = false;
    await runChildren(run, root);
    await release(run);
  }
}

/** Runs a file. `load` evaluates it, which registers its tests. `onEnd` comes after its pending work. */
export async function runFile(run: FileRun, load: () => unknown, onEnd?: (run: FileRun) => void): Promise<Outcome> {
  const { root, options, assignment, attempt, journal } = run;
  makeCurrent(run);
  warnedPlaces.clear();
  const start = host.clock.now();
  const timeout = options.timeout ?? DEFAULT_TIMEOUT;
  await runStep({ run, attempt }, 'loading', timeout && max(2 * timeout, MIN_LOAD_MS), load);
  run.isLoaded = true;
  // The checks at the top level were counted when the file was first loaded.
  if (assignment.settled) journal.takePassed();
  root.options.skip ??= attempt.skipReason;
  attempt.send({ type: 'end', id: FILE_ID, ms: 0, passed: journal.takePassed() });

  await runChildren(run, root);
  const { rules } = root;
  const hasNoSetUp = root.children.length === 0 && !root.hooks?.beforeAll;
  const needsTeardown = run.hasRunTest || root.blocker || rules.runsHooksWithoutTests || hasNoSetUp;
  if (root.hooks && needsTeardown && !options.list && !rules.runGroup) await tearDown(run, root);
  await release(run);
  const isIdle = await awaitPendingWork(run);
  onEnd?.(run);

  const hasTests = !!root.find(({ kind }) => kind !== 'group');
  // A program, or a library that knows nothing of this runner, may have no other way to say that it failed.
  if (host.exitCode && ((!hasTests && mayBeProgram(run)) || root.rules.failsOnExitCode)) {
    attempt.fail(createFailure('exit', `process.exitCode was left at ${host.exitCode}.`));
  }
  host.exitCode = undefined;
  const isBlank = !hasTests && !journal.hasPassedCheck && !attempt.hasFailed && attempt.skipReason === undefined;
  if (
    options.isStrict &&
    isBlank &&
    !assignment.mayBeHelper &&
    !assignment.files &&
    !assignment.unloaded &&
    !options.list
  )
    attempt.fail(createFailure('policy', 'The file has no test and made no check, and --strict is set.'));
  for (const late of journal.behind) late.sendOmitted();
  attempt.end(host.clock.now() - start);
  const isEmpty = root.rules.groupsCountAsTests ? root.children.length === 0 : !hasTests;
  const isProgram =
    isEmpty && mayBeProgram(run) && !options.isBenchmarking && unpatched(() => matchesGrep(run, run.name));
  return { isProgram, isBusy: !isIdle };
}
