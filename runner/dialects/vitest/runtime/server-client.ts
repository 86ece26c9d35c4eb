// Asks the project's server. A thread does the talking, since the loader cannot wait for a promise.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { type Exchange, noteExchange, noteUnobservable } from '../../../../compiler/project/read-text.js';
import { currentRun, offTheClock, unpatched } from '../../../engine/index.js';
import { keepForWorker } from '../../../hosts/node/isolation/keep-for-worker.js';
import { type Answer, type CALLBACKS, type Compiled, type Question, SERVER_VARIABLE } from '../options.js';

/** Less than the watchdog allows for work off the clock. */
const TIMEOUT_MS = 25_000;

export interface ProcessedStyle {
  css: string;
  classes?: Record<string, string> | undefined;
}

export type ViteExchange = Exchange & { answer: Answer };

/** What the server said. It becomes an input of the running file. */
export function answerOf<Value>(exchange: ViteExchange): Value {
  noteExchange(exchange);
  if (exchange.answer.error) throw new Error(exchange.answer.error);
  return exchange.answer.value as Value;
}

export class ServerClient {
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly exchanges = new Map<string, ViteExchange>();
  private readonly port: MessagePort;
  private isStuck = false;

  constructor() {
    const { port1, port2: port } = keepForWorker(() => new MessageChannel());
    const workerData = { address: process.env[SERVER_VARIABLE], port, signal: this.signal };
    const options = { workerData, transferList: [port], execArgv: [] };
    keepForWorker(() => new Worker(bundlePath('vitest-server-relay'), options)).unref();
    this.port = port1;
  }

  private send(question: Question): Answer {
    Atomics.store(this.signal, 0, 0);
    this.port.postMessage(question);
    this.isStuck ||= Atomics.wait(this.signal, 0, 0, TIMEOUT_MS) === 'timed-out';
    if (this.isStuck) throw new Error(`The project's Vite gave no answer within ${TIMEOUT_MS} ms.`);
    return receiveMessageOnPort(this.port)?.message ?? {};
  }

  private ask(question: Question): ViteExchange {
    const answer = unpatched(() => offTheClock(currentRun(), () => this.send(question)));
    // A file's text is an input of its own, and the server can read it.
    return { server: SERVER_VARIABLE, question: { ...question, text: undefined }, answer };
  }

  private remember(question: Question): ViteExchange {
    const key = unpatched(() => JSON.stringify(question));
    const exchange = this.exchanges.get(key) ?? this.ask(question);
    if (!exchange.answer.error) this.exchanges.set(key, exchange);
    return exchange;
  }

  /** A mutant runs in a copy of the project, and the server knows only the original. */
  private original(path: string): string {
    const { root } = currentRun().options;
    const { EVERYCHECK_ORIGINAL_ROOT: original } = process.env;
    return original && path.startsWith(root) ? original + path.slice(root.length) : path;
  }

  compile(file: string, text: string, ssr: boolean): Compiled {
    return answerOf(this.remember({ about: 'code', file: this.original(file), text, ssr }));
  }

  /** Its answer is the file that an import leads to, if Vite decides that. */
  resolve(specifier: string, importer: string, ssr: boolean): ViteExchange {
    return this.remember({
      about: 'import',
      specifier: this.original(specifier),
      importer: this.original(importer),
      ssr,
    });
  }

  styleOf(file: string): ProcessedStyle {
    return answerOf(this.ask({ about: 'style', file: this.original(file) }));
  }

  /** Calls a function of the configuration, and says whether it returned anything but false. */
  accepts(about: (typeof CALLBACKS)[number], ...given: unknown[]): boolean {
    noteUnobservable(`had the configuration's ${about} called`);
    return !!answerOf(this.ask({ about, arguments: given }));
  }
}

let client: ServerClient | undefined;

/** A worker has one server for its life, since the address is among its variables. */
export function serverOf(): ServerClient {
  client ??= new ServerClient();
  return client;
}
