import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { bundlePath } from '../../../compiler/installation.js';
import {
  type Assignment,
  COMMAND_DESCRIPTOR,
  type Message,
  type RunOptions,
  WORKER_FLAG,
} from '../../protocol/messages.js';
import { guardProcess, killTree, releaseProcess } from './reaper.js';
import { Spool } from './spool.js';

const LEAVING_MS = 2000;
const LONGEST_TAIL = 16 * 1024;

/** What a process that runs the project's code is started with. */
export interface Launch {
  env: NodeJS.ProcessEnv;
  nodeFlags: string[];
  /** Flags that only tune a worker. Its tests do not see them, and `nodeFlags` win over them. */
  tuning?: string[] | undefined;
  /** The project's working directory, where it is not the command's. */
  folder?: string | undefined;
}

export interface Listener {
  onMessage(message: Message): void;
  /** The process has ended. `output` is what it wrote that no test had claimed. */
  onExit(cause: string, output: string): void;
}

function parseMessage(line: string): Message | undefined {
  try {
    const message = JSON.parse(line);
    return typeof message.type === 'string' ? message : undefined;
  } catch {
    return undefined;
  }
}

/** The parent's handle on one worker. */
export class WorkerProcess {
  readonly ended: Promise<void>;
  private readonly journal = new Spool();
  private readonly output = new Spool(true);
  private readonly child: ChildProcess;
  private readonly commands: Socket | undefined;
  private listener: Listener | undefined;
  /** Lines that are read but not yet handed over: a worker may be several files ahead of the parent. */
  private backlog: string[] = [];
  private handed = 0;
  private ending: { cause: string; tail: Buffer; size: number } | undefined;
  private claimedOutput = 0;
  private isGarbled = false;

  /** `further` are descriptors that it inherits, after the journal's. */
  constructor(options: RunOptions, { env, nodeFlags, tuning = [], folder }: Launch, further: number[] = []) {
    const flags = [...process.execArgv, ...nodeFlags, ...(options.breaksAtStart ? ['--inspect-brk'] : [])];
    const { descriptor } = this.output;
    this.child = spawn(process.execPath, [...tuning, WORKER_FLAG, ...flags, bundlePath('worker')], {
      stdio: [
        'ignore',
        descriptor,
        options.breaksAtStart ? 'inherit' : descriptor,
        'pipe',
        this.journal.descriptor,
        ...further,
      ],
      // In a group of its own it is spared the terminal's Ctrl-C, and can be ended with all that it started.
      detached: process.platform !== 'win32',
      windowsHide: true,
      // Flags may name files. Otherwise the worker changes its directory for each test file.
      cwd: nodeFlags.length > 0 ? folder : undefined,
      // Functions from Node's compile cache have no counters for their branches.
      env: options.isMeasured ? { ...env, NODE_DISABLE_COMPILE_CACHE: '1' } : env,
    });
    const { pid } = this.child;
    if (pid) guardProcess(pid);
    this.commands = this.child.stdio?.[COMMAND_DESCRIPTOR] as Socket | undefined;
    // A worker that has died is dealt with when its exit is seen.
    this.commands?.on('data', () => this.read()).on('error', () => undefined);
    this.send(options);
    this.ended = new Promise((resolve) => {
      const end = (cause: string): void => resolve(this.finish(cause));
      this.child.on('error', (error) => end(`could not be started: ${error.message}`));
      this.child.on('exit', (code, signal) => end(signal ? `was killed by ${signal}` : `exited with code ${code}`));
    });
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
    this.kill();
    if (this.child.pid) releaseProcess(this.child.pid);
    this.ending = {
      cause: (this.child.exitCode !== 0 && this.journal.obstacle()) || cause,
      ...this.output.tail(LONGEST_TAIL),
    };
    this.commands?.destroy();
    this.journal.close();
    this.output.close();
    this.handOver();
  }

  /** Ends the worker at once, with any processes that it started. */
  kill(): void {
    if (!this.hasEnded) killTree(this.child);
  }

  /** Lets the worker end by itself, so that profiles and coverage of the process are written. */
  dismiss(): Promise<void> {
    this.listener = undefined;
    this.commands?.end();
    const timer = setTimeout(() => this.kill(), LEAVING_MS);
    return this.ended.then(() => clearTimeout(timer));
  }
}
