import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { startsInspector } from '../../../compiler/project/node-flags.js';
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import { guardProcess, killTree, releaseProcess } from '../schedule/reaper.js';
import type { Launch } from '../schedule/worker-process.js';
import type { Answer, Request } from './host.js';

const HOST = join(OWN_FOLDER, 'runner', 'parent', 'global-setup', 'host.js');

function failureOf({ message, stack = '' }: Answer['errors'][number]): Failure {
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line) && !/node:|global-setup.host\.js/.test(line));
  return createFailure('error', message, { stack: frames.map((line) => line.replace(/^\s+at /, '')) });
}

/** The parent's handle on the process of one global set-up. */
export class SetupProcess {
  /** The environment as the set-up left it. */
  env: NodeJS.ProcessEnv;
  private readonly child: ChildProcess;
  /** Resolves when the process has ended, with the failure that this is if it was not asked to. */
  private readonly lost: Promise<Failure>;
  private cause: Failure | undefined;

  constructor({ env, nodeFlags, folder }: Launch, keepsOffStdout: boolean) {
    this.env = env;
    const flags = [...process.execArgv, ...nodeFlags].filter((flag) => !startsInspector(flag));
    this.child = spawn(process.execPath, [...flags, HOST], {
      stdio: ['ignore', keepsOffStdout ? 2 : 1, 2, 'ipc'],
      // In a group of its own it is spared the terminal's Ctrl-C.
      detached: process.platform !== 'win32',
      windowsHide: true,
      cwd: folder,
      env,
    });
    if (this.child.pid) guardProcess(this.child.pid);
    this.lost = new Promise((resolve) => {
      const end = (cause: string): void => resolve(this.cause ?? createFailure('crash', `Its process ${cause}.`));
      this.child.on('error', (error) => end(`failed: ${error.message}`));
      this.child.on('exit', (code, signal) => end(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    });
  }

  /** Has a phase run, and gives what went wrong in it or since the last. A `limit` of 0 is none. */
  async ask(request: Request, limit: number): Promise<Failure[]> {
    const giveUp = (): void => this.abort(createFailure('timeout', `Timed out after ${limit} ms.`));
    const timer = limit > 0 ? setTimeout(giveUp, limit) : undefined;
    const answer = new Promise<Answer>((resolve) => this.child.once('message', resolve));
    // A process that has gone is dealt with by `lost`.
    this.child.send?.(request, () => undefined);
    const result = await Promise.race([answer, this.lost]);
    clearTimeout(timer);
    if (!('errors' in result)) return [{ ...result, during: request.phase }];
    this.env = result.env;
    return result.errors.map((error) => ({ ...failureOf(error), during: request.phase }));
  }

  /** Ends the process, and with it the phase that is running. */
  abort(cause?: Failure): void {
    this.cause ??= cause;
    killTree(this.child);
  }

  async close(): Promise<void> {
    this.abort();
    await this.lost;
    if (this.child.pid) releaseProcess(this.child.pid);
  }
}
