// The life of one test file: load, run, tear down, and wait for what it left pending.
import { warnedPlaces } from '../../../src/failure/warn.js';
import { now } from '../../platform/originals.js';
import { createFailure } from '../../protocol/failure.js';
import { DEFAULT_TIMEOUT, FILE_ID } from '../../protocol/messages.js';
import { waitForIdle } from './activity.js';
import { Entry } from './attempt.js';
import { runChildren } from './execute.js';
import { session } from './file-run.js';
import { tearDown } from './hooks.js';
import { restoreFileMocks } from './mocks.js';
import { matchesGrep } from './select.js';
import { runStep } from './step.js';

/** How long work that outlives the last test may go on. */
const PENDING_WORK_MS = 1000;
/** Loading has twice a test's time, and at least this: dependencies are slow to load, whatever the tests need. */
const LEAST_LOAD_MS = 3000;

const RESOURCE_NAMES: Record<string, string> = {
  Timeout: 'a timer',
  Immediate: 'a timer',
  TCPServerWrap: 'a listening server',
  TCPSocketWrap: 'a socket',
  ProcessWrap: 'a child process',
  MessagePort: 'a message port',
  FSEventWrap: 'a file watcher',
};

export interface Outcome {
  /** The file has no tests, and so is itself one. */
  isProgram: boolean;
  /** It left something running. */
  isBusy: boolean;
}

function reportLeftovers(entry: Entry, ms: number, isProgram: boolean): void {
  const names = new Set(process.getActiveResourcesInfo().map((type) => RESOURCE_NAMES[type]));
  const left = [...names].filter(Boolean).join(' and ') || 'work';
  const message = `${session.name} left ${left} running, which was stopped after ${ms} ms.`;
  // A program that is stopped before its first check has shown nothing.
  const severity = isProgram && !session.hasPassedCheck && session.passed === 0 ? 'error' : 'warning';
  entry.fail(createFailure('leftover', message, { severity, file: session.name }));
}

/** Waits for pending work, and runs any tests that it registers. Returns whether it came to an end. */
async function drain(entry: Entry): Promise<boolean> {
  const { root, options, channel } = session;
  for (;;) {
    const known = root.children.length;
    // In a program without tests, the pending work is the test.
    const isProgram = known === 0 && !options.list && !entry.isStopped;
    const ms = isProgram ? Math.max(PENDING_WORK_MS, options.timeout || DEFAULT_TIMEOUT) : PENDING_WORK_MS;
    const matters = isProgram || session.hasRunTest;
    entry.send({ type: 'begin', id: FILE_ID, timeout: options.isDebugging ? 0 : ms, during: 'work left pending' });
    channel.flush();
    const isIdle = await waitForIdle(matters ? ms : 20);
    if (root.children.length === known) {
      if (!isIdle && matters) reportLeftovers(entry, ms, isProgram);
      return isIdle;
    }
    entry.send({ type: 'end', id: FILE_ID, ms: 0, passed: 0 });
    await runChildren(root);
  }
}

/** Begins the file of the open session, so that what its top level does has an owner. */
export function beginFile(): Entry {
  warnedPlaces.clear();
  session.root.entry = new Entry(session.root, FILE_ID, session.name);
  return session.root.entry;
}

/** Runs the file of the open session. `load` evaluates it, which registers its tests; `conclude` comes last. */
export async function runFile(entry: Entry, load: () => unknown, conclude?: (entry: Entry) => void): Promise<Outcome> {
  const { root, options, assignment } = session;
  const start = now();
  const timeout = options.timeout ?? DEFAULT_TIMEOUT;
  await runStep(entry, 'loading', timeout && Math.max(2 * timeout, LEAST_LOAD_MS), load);
  session.isLoaded = true;
  // The checks at the top level were counted when the file was first loaded.
  if (assignment.settled) session.takePassed();
  root.options.skip ??= entry.skipReason;
  entry.send({ type: 'end', id: FILE_ID, ms: 0, passed: session.takePassed() });

  await runChildren(root);
  const needsTeardown =
    session.hasRunTest ||
    root.blocker ||
    root.dialect.isUntimed ||
    (root.children.length === 0 && !root.hooks?.beforeAll);
  if (root.hooks && needsTeardown && !options.list) await tearDown(root);
  restoreFileMocks();
  const isIdle = await drain(entry);
  conclude?.(entry);

  const hasTests = root.flatten().some(({ kind }) => kind !== 'group');
  // A program, or a library that knows nothing of this runner, may have no other way to say that it failed.
  if (process.exitCode && (!hasTests || root.dialect.isUntimed)) {
    entry.fail(createFailure('exit', `process.exitCode was left at ${process.exitCode}.`));
  }
  process.exitCode = undefined;
  for (const late of session.behind) late.sendOmitted();
  entry.end(now() - start);
  // `node:test` counts a file of empty suites as no test at all.
  const isEmpty = root.dialect.isUntimed ? root.children.length === 0 : !hasTests;
  const isProgram = isEmpty && !options.isBenchmarking && matchesGrep(session.name);
  return { isProgram, isBusy: !isIdle };
}
