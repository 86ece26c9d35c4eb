// A worker: it runs the files that the parent names, one after another, until one leaves it unfit for more.

import { writeSync } from '../../platform/originals.js';
import { type Assignment, type RunOptions, WORKER_FLAG } from '../../protocol/messages.js';
import { channel, readCommand, wakeParent } from './channel.js';
import { Worker } from './worker.js';

type Command = RunOptions | Assignment;

/** Ends the process without the 'exit' event, whose listeners have already had their turn. */
const leave = (process as unknown as { reallyExit(code: number): never }).reallyExit.bind(process);

async function work(): Promise<void> {
  // Processes that tests start inherit the flags, and have no use for ours, of which this is the last.
  process.execArgv.splice(0, process.execArgv.indexOf(WORKER_FLAG) + 1);
  const options = readCommand<RunOptions>();
  if (!options) return;
  const worker = new Worker(options);
  for (let command = readCommand<Command>(); command; command = readCommand<Command>()) {
    if ('root' in command) {
      worker.turnTo(command);
      continue;
    }
    const isFit = await worker.serve(command);
    wakeParent();
    if (!isFit) return;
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
