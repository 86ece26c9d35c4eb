import type { StdioOptions } from 'node:child_process';
import { join } from 'node:path';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { startsInspector } from '../../../compiler/project/node-flags.js';
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import { NodeProcess } from '../processes/node-process.js';
import type { Launch } from '../schedule/executor.js';
import type { Answer, Request } from './setup-main.js';

const HOST = join(OWN_FOLDER, 'runner', 'parent', 'global-setup', 'setup-main.js');

function failureOf({ message, stack = '' }: Answer['errors'][number]): Failure {
  const frames = stack
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/node:|global-setup.setup-main\.js/.test(line));
  return createFailure('error', message, { stack: frames.map((line) => line.replace(/^\s+at /, '')) });
}

/** The parent's handle on the process of one global set-up. */
export class SetupProcess {
  /** The environment as the set-up left it. */
  env: NodeJS.ProcessEnv;
  private readonly process: NodeProcess;
  /** Resolves when the process has ended, with the failure that this is if it was not asked to. */
  private readonly lost: Promise<Failure>;
  private cause: Failure | undefined;

  /** `onOutput` gets what it prints, unless it has a terminal. */
  constructor({ env, nodeFlags, folder, terminal }: Launch, onOutput: (text: string) => void) {
    this.env = env;
    const flags = nodeFlags.filter((flag) => !startsInspector(flag));
    const stdio: StdioOptions = ['ignore', terminal?.stdout ?? 'pipe', terminal?.stderr ?? 'pipe', 'ipc'];
    this.process = new NodeProcess([...flags, HOST], { stdio, cwd: folder, env });
    const { stdout, stderr } = this.process.child;
    for (const stream of [stdout, stderr]) stream?.setEncoding('utf8').on('data', onOutput);
    this.lost = this.process.ended.then((cause) => this.cause ?? createFailure('crash', `Its process ${cause}.`));
  }

  /** Has a phase run, and gives what went wrong in it or since the last. A `limit` of 0 is none. */
  async ask(request: Request, limit: number): Promise<Failure[]> {
    const giveUp = (): void => this.abort(createFailure('timeout', `Timed out after ${limit} ms.`));
    const timer = limit > 0 ? setTimeout(giveUp, limit) : undefined;
    const answer = new Promise<Answer>((resolve) => this.process.child.once('message', resolve));
    // A process that has gone is dealt with by `lost`.
    this.process.child.send?.(request, () => undefined);
    const result = await Promise.race([answer, this.lost]);
    clearTimeout(timer);
    if (!('errors' in result)) return [{ ...result, during: request.phase }];
    this.env = result.env;
    return result.errors.map((error) => ({ ...failureOf(error), during: request.phase }));
  }

  /** Ends the process, and with it the phase that is running. */
  abort(cause?: Failure): void {
    this.cause ??= cause;
    this.process.kill();
  }

  async close(): Promise<void> {
    this.abort();
    await this.lost;
    // A daemon that it started may hold these open.
    for (const stream of this.process.child.stdio) stream?.destroy();
  }
}
