// `node x.test.js`: the same engine, tally and reporter, in the file's own process.

import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadOwnModulesThrough } from '../compiler/lazy.js';
import { nearestPackage } from '../compiler/project/package.js';
import { API_KEY, type Api, createApi } from './engine/api/create-api.js';
import { FileRun } from './engine/file-run.js';
import type { Channel } from './engine/journal.js';
import { runFile } from './engine/run-file.js';
import { finishSnapshots } from './engine/snapshots/load.js';
import { unpatched } from './engine/unpatched.js';
import { NodeActivity } from './hosts/node/engine/activity.js';
import { runExitListeners } from './hosts/node/engine/exit-listeners.js';
import { installNodeHost } from './hosts/node/engine/node-host.js';
import { writeAll } from './hosts/node/write-all.js';
import { createReport, exitStatusOf } from './parent/results/report.js';
import { FileTally } from './parent/results/tally.js';
import { isCi } from './platform/ci.js';
import { nextTurn } from './platform/originals.js';
import { createFailure } from './protocol/failure.js';
import { createPretty } from './reporters/pretty.js';
import { usesColor } from './reporters/terminal.js';

function mainFile(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve(resolve(process.argv[1] as string));
  } catch {
    // The program came from -e or stdin.
    return undefined;
  }
}

/** Settles when the main module has been evaluated. */
async function untilLoaded(file: string | undefined): Promise<void> {
  await nextTurn();
  if (!file || createRequire(import.meta.url).main || process.execArgv.includes('--preserve-symlinks-main')) return;
  // This joins the evaluation that is under way. What it throws also comes as an uncaught error.
  await import(pathToFileURL(file).href).catch(nextTurn);
}

export function runStandalone(): Api {
  const main = mainFile();
  const file = main ?? resolve('[eval]');
  const root = dirname(nearestPackage(dirname(file))?.file ?? file);
  const options = { root, forbidsOnly: isCi(), isCi: isCi() };
  const tally = new FileTally(root, { file });
  const channel: Channel = { send: (message) => unpatched(() => tally.take(message)), flush: () => undefined };
  const activity = new NodeActivity();
  const { exit } = process;
  installNodeHost(activity);
  const run = new FileRun({ options, channel, activity }, { file });
  let isReported = false;

  function report(): void {
    isReported = true;
    const summary = createReport(tally.results(), process.uptime() * 1000);
    createPretty(
      { write: (text) => writeAll(1, text), hasColor: usesColor(!!process.stdout.isTTY) },
      { root },
    )({ type: 'run-end', report: summary });
    process.exitCode = exitStatusOf(summary);
  }

  loadOwnModulesThrough(unpatched);
  process.on('exit', () => {
    if (isReported) return;
    tally.abandon(createFailure('crash', 'The process ended before the tests did.'));
    unpatched(report);
  });
  const earlier = process.listeners('exit');
  const runAddedExitListeners = (): void => {
    const added = process.listeners('exit').filter((listener) => !earlier.includes(listener));
    runExitListeners(run, added);
    for (const listener of added) process.off('exit', listener);
  };
  void runFile(run, () => untilLoaded(main), runAddedExitListeners).then(({ isProgram, isBusy }) => {
    finishSnapshots(run);
    channel.send({ type: 'done', passed: run.journal.takePassed(), isProgram, mustRestart: isBusy });
    unpatched(report);
    if (isBusy) exit();
  });
  const api = createApi(1);
  Object.defineProperty(globalThis, API_KEY, { value: api });
  return api;
}
