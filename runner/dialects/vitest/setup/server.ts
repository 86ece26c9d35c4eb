// Lets all workers ask one Vite, and call the functions of one configuration. Each message is a line of JSON.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { type Answer, type Question, SERVER_VARIABLE, type ServerSetup } from '../options.js';

type Ask = (question: Question, reply: (answer: Answer) => void) => void;

/** In a thread, Vite loads without this process's hooks for modules. It answers in the order of the questions. */
function startThread(setup: ServerSetup): Ask {
  const waiting: Parameters<Ask>[1][] = [];
  let end: Answer | undefined;
  const giveUp = (reason: string): void => {
    end ??= { error: `The project's Vite has stopped: ${reason}` };
    for (const reply of waiting.splice(0)) reply(end);
  };
  // The variables that a plugin sets are for the workers too.
  const thread = new Worker(bundlePath('vitest-server'), { workerData: setup, execArgv: [], env: SHARE_ENV })
    .on('message', (answer) => waiting.shift()?.(answer))
    .on('error', (error) => giveUp(String(error)))
    .on('exit', (code) => giveUp(`exit code ${code}`));
  // It keeps this process alive only while a question is open.
  thread.on('message', () => waiting.length === 0 && thread.unref()).unref();
  return (question, reply) => {
    if (end) return reply(end);
    waiting.push(reply);
    thread.ref();
    thread.postMessage(question);
  };
}

async function untilStarted(ask: Ask): Promise<void> {
  const { error } = await new Promise<Answer>((resolve) => ask({ about: 'start' }, resolve));
  if (error) throw new Error(error);
}

/** Listens on a local socket, in a folder that only this user can enter, and leaves its address for the workers. */
export async function serve(setup: ServerSetup): Promise<() => void> {
  const ask = startThread(setup);
  if (setup.work.starting) await untilStarted(ask);
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  const address = process.platform === 'win32' ? `\\\\.\\pipe\\${basename(folder)}` : join(folder, 'vite');
  const server = createServer((socket) => {
    // A worker may be ended at any time.
    const ignore = (): void => undefined;
    createInterface({ input: socket.unref().on('error', ignore) })
      .on('error', ignore)
      .on('line', (line) => ask(JSON.parse(line), (answer) => socket.write(`${JSON.stringify(answer)}\n`)));
  });
  await once(server.listen(address).unref(), 'listening');
  process.env[SERVER_VARIABLE] = address;
  return remove;
}
