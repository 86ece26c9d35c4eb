// Asks the project's server. A thread does the talking, since the loader cannot wait for a promise.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { noteUnobservable } from '../../../../compiler/project/read-text.js';
import { currentRun, offTheClock, unpatched } from '../../../engine/index.js';
import { keepForWorker } from '../../../hosts/node/isolation/keep-for-worker.js';
import { type Answer, type CALLBACKS, type Compiled, type Question, SERVER_VARIABLE } from '../options.js';

/** Less than the watchdog allows for work off the clock. */
const TIMEOUT_MS = 25_000;
export const UNOBSERVED = "needs the project's Vite or a function of its configuration, whose inputs are not observed";

export interface ProcessedStyle {
  css: string;
  classes?: Record<string, string> | undefined;
}

export class ServerClient {
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly answers = new Map<string, unknown>();
  private readonly port: MessagePort;
  private isStuck = false;

  constructor() {
    const { port1, port2: port } = keepForWorker(() => new MessageChannel());
    const workerData = { address: process.env[SERVER_VARIABLE], port, signal: this.signal };
    const options = { workerData, transferList: [port], execArgv: [] };
    keepForWorker(() => new Worker(bundlePath('vitest-server-relay'), options)).unref();
    this.port = port1;
  }

  private exchange(question: Question): unknown {
    Atomics.store(this.signal, 0, 0);
    this.port.postMessage(question);
    this.isStuck ||= Atomics.wait(this.signal, 0, 0, TIMEOUT_MS) === 'timed-out';
    if (this.isStuck) throw new Error(`The project's Vite gave no answer within ${TIMEOUT_MS} ms.`);
    const { value, error }: Answer = receiveMessageOnPort(this.port)?.message ?? {};
    if (error) throw new Error(error);
    return value;
  }

  private ask(question: Question): unknown {
    noteUnobservable(UNOBSERVED);
    return unpatched(() => offTheClock(currentRun(), () => this.exchange(question)));
  }

  private remember<Value>(question: Question): Value {
    noteUnobservable(UNOBSERVED);
    const key = unpatched(() => JSON.stringify(question));
    if (!this.answers.has(key)) this.answers.set(key, this.ask(question));
    return this.answers.get(key) as Value;
  }

  /** A mutant runs in a copy of the project, and the server knows only the original. */
  private original(path: string): string {
    const { root } = currentRun().options;
    const { EVERYCHECK_ORIGINAL_ROOT: original } = process.env;
    return original && path.startsWith(root) ? original + path.slice(root.length) : path;
  }

  compile(file: string, text: string, ssr: boolean): Compiled {
    return this.remember({ about: 'code', file: this.original(file), text, ssr });
  }

  /** The file that an import leads to, if Vite decides that. */
  resolve(specifier: string, importer: string, ssr: boolean): string | undefined {
    return this.remember({
      about: 'import',
      specifier: this.original(specifier),
      importer: this.original(importer),
      ssr,
    });
  }

  styleOf(file: string): ProcessedStyle {
    return this.ask({ about: 'style', file: this.original(file) }) as ProcessedStyle;
  }

  /** Calls a function of the configuration, and says whether it returned anything but false. */
  accepts(about: (typeof CALLBACKS)[number], ...given: unknown[]): boolean {
    return !!this.ask({ about, arguments: given });
  }
}

let client: ServerClient | undefined;

/** A worker has one server for its life, since the address is among its variables. */
export function serverOf(): ServerClient {
  client ??= new ServerClient();
  return client;
}
