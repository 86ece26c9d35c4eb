// What the scheduler needs of anything that runs test files: a Node process, or a page in a browser.

import { type Assignment, type Message, type RunOptions, workerKey } from '../../protocol/messages.js';
import type { Spin } from './find-spin.js';

/** The descriptors of a client's own output, for the processes that may write straight to it. */
export interface Terminal {
  stdout: number;
  stderr: number;
}

/** What a process that runs the project's code is started with. */
export interface Launch {
  env: NodeJS.ProcessEnv;
  nodeFlags: string[];
  /** Flags that only tune a worker. Its tests do not see them, and `nodeFlags` win over them. */
  tuning?: string[] | undefined;
  /** The working directory that it starts in. */
  folder?: string | undefined;
  terminal?: Terminal | undefined;
}

export interface WorkerSettings {
  options: RunOptions;
  launch: Launch;
  /** Present if the worker is a page. */
  browser?: { key: string; openPage: StartExecutor } | undefined;
}

export interface Listener {
  onMessage(message: Message): void;
  /** The executor has ended. `output` is what it wrote that no test had claimed. */
  onExit(cause: string, output: string): void;
}

export interface Executor {
  readonly hasEnded: boolean;
  send(...commands: (RunOptions | Assignment)[]): void;
  /** Without a listener, what it says is kept for the next one. */
  listen(listener: Listener | undefined): void;
  /** Takes in what it has said since the last call. */
  read(): void;
  /** An idle one does not keep this process alive. */
  setIdle(isIdle: boolean): void;
  /** Asks it where it is blocked. It is to be ended afterwards. */
  findSpin(): Promise<Spin | undefined>;
  /** Ends it at once. */
  kill(): void;
  /** Lets it end by itself, so that profiles and coverage of its process are written. */
  dismiss(): Promise<void>;
}

export type StartExecutor = (settings: WorkerSettings) => Executor;

const keys = new WeakMap<WorkerSettings, string>();

/** The same text for all settings that one worker can serve in turn. */
export function executorKey(settings: WorkerSettings): string {
  const { options, launch } = settings;
  const { env, nodeFlags, tuning, folder } = launch;
  // Flags may name files. Otherwise a worker changes its directory for each test file.
  const start = (): unknown[] => [env, nodeFlags, tuning, nodeFlags.length > 0 && folder];
  const modes = [
    options.isMeasured,
    options.coverage?.folder,
    options.showsOutput,
    options.isBenchmarking,
    options.cacheFolder,
  ];
  const key = keys.get(settings) ?? settings.browser?.key ?? JSON.stringify([workerKey(options), modes, start()]);
  keys.set(settings, key);
  return key;
}
