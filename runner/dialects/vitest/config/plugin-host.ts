// Lets all workers ask one Vite, which starts when the first of them does.
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import type { PluginAnswer, PluginSetup } from '../options.js';

type Ask = (question: unknown, reply: (answer: PluginAnswer) => void) => void;

/** The thread answers in the order of the questions. */
function startThread(setup: PluginSetup): Ask {
  const waiting: Parameters<Ask>[1][] = [];
  let end: PluginAnswer | undefined;
  const giveUp = (reason: string): void => {
    end ??= { error: `The project's Vite plugins have stopped: ${reason}` };
    for (const reply of waiting.splice(0)) reply(end);
  };
  const thread = new Worker(bundlePath('vite-plugins'), { workerData: setup, execArgv: [] })
    .on('message', (answer) => waiting.shift()?.(answer))
    .on('error', (error) => giveUp(String(error)))
    .on('exit', (code) => giveUp(`exit code ${code}`));
  thread.unref();
  return (question, reply) => {
    if (end) return reply(end);
    waiting.push(reply);
    thread.postMessage(question);
  };
}

/** Gives the address of a local socket, in a folder that only this user can enter. It keeps no process alive. */
export function hostPlugins(setup: PluginSetup): string {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const address = process.platform === 'win32' ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, 'vite');
  let ask: Ask | undefined;
  const server = createServer((socket) => {
    ask ??= startThread(setup);
    // A worker may be ended at any time.
    const ignore = (): void => undefined;
    createInterface({ input: socket.unref().on('error', ignore) })
      .on('error', ignore)
      .on('line', (line) => ask?.(JSON.parse(line), (answer) => socket.write(`${JSON.stringify(answer)}\n`)));
  });
  server.listen(address).unref();
  return address;
}
