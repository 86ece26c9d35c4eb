import type { Socket } from 'node:net';
import { bundlePath } from '../../../compiler/installation.js';
import {
  type Assignment,
  COMMAND_DESCRIPTOR,
  type Message,
  type RunOptions,
  WORKER_FLAG,
} from '../../protocol/messages.js';
import { NodeProcess } from '../processes/node-process.js';
import { Spool } from '../processes/spool.js';
import type { Executor, Launch, Listener, StartExecutor } from './executor.js';
import { findSpin, SPIN_FLAGS, type Spin } from './find-spin.js';

const LEAVING_MS = 2000;
const LONGEST_TAIL = 16 * 1024;

function parseMessage(line: string): Message | undefined {
  try {
    const message = JSON.parse(line);
    return typeof message.type === 'string' ? message : undefined;
  } catch {
    return undefined;
  }
}

/** The parent's handle on one worker. */
export class WorkerProcess implements Executor {
  readonly ended: Promise<void>;
  private readonly journal = new Spool();
  private readonly output = new Spool(true);
  private readonly process: NodeProcess;
  private readonly commands: Socket | undefined;
  private readonly showsSpin: boolean;
  private listener: Listener | undefined;
  /** Lines that are read but not yet handed over: a worker may be several files ahead of the parent. */
  private backlog: string[] = [];
  private handed = 0;
  private ending: { cause: string; tail: Buffer; size: number } | undefined;
  private claimedOutput = 0;
  private isGarbled = false;

  constructor(options: RunOptions, { env, nodeFlags, tuning = [], folder, terminal }: Launch) {
    const flags = [...nodeFlags, ...(options.breaksAtStart ? ['--inspect-brk'] : [])];
    const { descriptor } = this.output;
    const stdout = (options.showsOutput && terminal?.stdout) || descriptor;
    // Node says on stderr where a debugger can attach.
    const stderr = ((options.showsOutput || options.breaksAtStart) && terminal?.stderr) || descriptor;
    // A tuned worker runs mutants, which are expected to spin.
    this.showsSpin = stderr === descriptor && !options.isDebugging && tuning.length === 0;
    this.process = new NodeProcess(
      [...tuning, ...(this.showsSpin ? SPIN_FLAGS : []), WORKER_FLAG, ...flags, bundlePath('worker')],
      {
        stdio: ['ignore', stdout, stderr, 'pipe', this.journal.descriptor],
        cwd: folder,
        // Functions from Node's compile cache have no counters for their branches.
        env: options.isMeasured ? { ...env, NODE_DISABLE_COMPILE_CACHE: '1' } : env,
      },
    );
    this.commands = this.process.child.stdio?.[COMMAND_DESCRIPTOR] as Socket | undefined;
    // A worker that has died is dealt with when its exit is seen.
    this.commands?.on('data', () => this.read()).on('error', () => undefined);
    this.send(options);
    this.ended = this.process.ended.then((cause) => this.finish(cause));
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  send(...commands: (RunOptions | Assignment)[]): void {
    this.commands?.write(commands.map((command) => `${JSON.stringify(command)}\n`).join(''));
  }

  /** Without a listener, what the worker says is kept for the next one. */
  listen(listener: Listener | undefined): void {
    this.listener = listener;
    this.handOver();
  }

  /** Takes in what the worker has written since the last call. */
  read(): void {
    if (this.hasEnded) return;
    if (this.handed === this.backlog.length) [this.backlog, this.handed] = [[], 0];
    for (const line of this.journal.readLines()) this.backlog.push(line);
    this.handOver();
  }

  private handOver(): void {
    while (this.listener && !this.isGarbled && this.handed < this.backlog.length) {
      const message = parseMessage(this.backlog[this.handed++] as string);
      if (message?.type === 'output' && message.rawEnd) this.claimedOutput = message.rawEnd;
      if (message) this.listener.onMessage(message);
      else {
        this.isGarbled = true;
        this.kill();
      }
    }
    if (!this.ending) return;
    const { cause, tail, size } = this.ending;
    const output = tail.toString('utf8', Math.max(0, tail.length - (size - this.claimedOutput)));
    this.listener?.onExit(this.isGarbled ? 'wrote to a descriptor that belongs to the runner' : cause, output);
  }

  private finish(cause: string): void {
    if (this.hasEnded) return;
    this.read();
    this.ending = {
      cause: (this.process.child.exitCode !== 0 && this.journal.obstacle()) || cause,
      ...this.output.tail(LONGEST_TAIL),
    };
    this.commands?.destroy();
    this.journal.close();
    this.output.close();
    this.handOver();
  }

  async findSpin(): Promise<Spin | undefined> {
    const { pid } = this.process.child;
    const readOutput = (): string => this.output.tail(LONGEST_TAIL).tail.toString();
    return this.showsSpin && pid && !this.hasEnded
      ? findSpin(pid, () => (this.hasEnded ? '' : readOutput()))
      : undefined;
  }

  setIdle(isIdle: boolean): void {
    for (const handle of [this.process.child, this.commands]) handle?.[isIdle ? 'unref' : 'ref']();
  }

  /** Ends the worker at once, with any processes that it started. */
  kill(): void {
    this.process.kill();
  }

  /** Lets the worker end by itself, so that profiles and coverage of the process are written. */
  dismiss(): Promise<void> {
    this.listener = undefined;
    this.setIdle(false);
    this.commands?.end();
    const timer = setTimeout(() => this.kill(), LEAVING_MS);
    return this.ended.then(() => clearTimeout(timer));
  }
}

export const startWorkerProcess: StartExecutor = ({ options, launch }) => new WorkerProcess(options, launch);
