// A worker: it runs the files that the parent names, one after another, until one leaves it unfit for more.

import { join } from 'node:path';
import { now, writeSync } from '../platform/originals.js';
import type { Assignment, RunOptions } from '../protocol/messages.js';
import { API_KEY } from './api/create-api.js';
import { captureOutput } from './capture-output.js';
import { channel, readCommand, wakeParent } from './channel.js';
import { startCoverage, writeCoverage } from './coverage/collect.js';
import { addRootHooks } from './dialects/mocha/interface.js';
import { Activity } from './engine/activity.js';
import { makeCurrent } from './engine/current.js';
import { runExitListeners } from './engine/exit-listeners.js';
import { FileRun } from './engine/file-run.js';
import { installHost } from './engine/host.js';
import { runFile } from './engine/run-file.js';
import { catchStrays } from './engine/strays.js';
import { protectCompiler } from './isolation/essentials.js';
import { isDirty, rememberCleanState } from './isolation/process-guard.js';
import { chooseLines } from './lines.js';
import { load } from './modules/evaluate.js';
import { installLoader, resetLoader } from './modules/loader.js';
import { fileTarget, targetOf } from './modules/target.js';
import { servedModule } from './served.js';
import { tuneForTests } from './tune.js';
import { warmUp } from './warm-up.js';

/** A worker that has grown to this is replaced, which bounds what leaks can cost. */
const MOST_RESIDENT_BYTES = 300 * 2 ** 20;

const activity = new Activity();
const { rss } = process.memoryUsage;
const { mainModule } = process;
/** Ends the process without the 'exit' event, whose listeners have already had their turn. */
const leave = (process as unknown as { reallyExit(code: number): never }).reallyExit.bind(process);

async function loadTestFile(run: FileRun): Promise<void> {
  const { options, assignment } = run;
  for (const specifier of options.imports ?? []) {
    const { namespace } = await load(targetOf(specifier, join(options.root, 'package.json')), false);
    const hooks = namespace.mochaHooks ?? (namespace.default as { mochaHooks?: unknown } | undefined)?.mochaHooks;
    if (hooks) await addRootHooks(hooks);
  }
  await load(fileTarget(assignment.file), false);
  if (assignment.lines) chooseLines(run, assignment.lines);
}

let memoryReadAt = 0;

function isBloated(): boolean {
  // Asking takes as long as a few tests do.
  if (now() - memoryReadAt < 100) return false;
  memoryReadAt = now();
  return rss() > MOST_RESIDENT_BYTES;
}

/** Runs one file, and says whether this worker is fit for another. */
async function serve(options: RunOptions, assignment: Assignment): Promise<boolean> {
  const run = new FileRun({ options, channel, activity }, assignment);
  process.argv[1] = assignment.file;
  const { isProgram, isBusy } = await runFile(run, () => loadTestFile(run), runExitListeners);
  process.mainModule = mainModule;
  const isSpent = !!options.isolatesProcess || isBusy || isDirty() || isBloated();
  if (options.isMeasured) writeCoverage(options.coverageFolder);
  resetLoader();
  channel.send({ type: 'done', passed: run.journal.takePassed(), isProgram, isSpent });
  wakeParent();
  return !isSpent;
}

function prepare(options: RunOptions): void {
  makeCurrent(new FileRun({ options, channel, activity }, { file: options.root }));
  if (options.isMeasured) startCoverage();
  if (options.isWatching) warmUp();
  installHost();
  catchStrays(activity);
  captureOutput();
  installLoader();
  Object.defineProperty(globalThis, API_KEY, { value: servedModule('everycheck/test') });
  if (options.globals) Object.assign(globalThis, servedModule('mocha'));
  protectCompiler();
  if (!options.isolatesProcess) rememberCleanState(activity);
  activity.assumeIdle();
  // Last, since Node's own modules lose their precompiled form once a flag has changed.
  if (!options.isBenchmarking) tuneForTests();
}

async function work(): Promise<void> {
  const options = readCommand<RunOptions>();
  if (!options) return;
  prepare(options);
  for (let assignment = readCommand<Assignment>(); assignment; assignment = readCommand<Assignment>()) {
    if (!(await serve(options, assignment))) return;
  }
}

work().then(
  () => leave(0),
  (error) => {
    channel.flush();
    writeSync(2, `The worker could not go on: ${error?.stack}\n`);
    leave(70);
  },
);
