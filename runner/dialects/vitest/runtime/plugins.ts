// Asks the project's Vite plugins, which the parent runs. A thread does the talking, since the loader cannot wait for a promise.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { currentRun } from '../../../engine/current.js';
import { offTheClock } from '../../../engine/step.js';
import { unpatched } from '../../../engine/unpatched.js';
import { statSync } from '../../../platform/originals.js';
import type { PluginQuestion } from '../options.js';

const PATIENCE_MS = 25_000;

export class Plugins {
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly port: MessagePort;
  private readonly answers = new Map<string, string | undefined>();
  private isStuck = false;

  /** It connects at once, so that Vite starts while this worker loads the environment. */
  constructor(address: string) {
    const { port1, port2: port } = new MessageChannel();
    const workerData = { address, port, signal: this.signal };
    new Worker(bundlePath('vite-relay'), { workerData, transferList: [port], execArgv: [] }).unref();
    this.port = port1;
  }

  private exchange(question: PluginQuestion): string | undefined {
    Atomics.store(this.signal, 0, 0);
    this.port.postMessage(question);
    this.isStuck ||= Atomics.wait(this.signal, 0, 0, PATIENCE_MS) === 'timed-out';
    if (this.isStuck) throw new Error(`The project's Vite plugins gave no answer within ${PATIENCE_MS} ms.`);
    const { answer, error } = receiveMessageOnPort(this.port)?.message ?? {};
    if (error) throw new Error(error);
    return answer;
  }

  private ask(key: string, question: PluginQuestion): string | undefined {
    if (!this.answers.has(key))
      this.answers.set(
        key,
        unpatched(() => offTheClock(currentRun(), () => this.exchange(question))),
      );
    return this.answers.get(key);
  }

  /** A file's code, if a plugin has anything to do with it. */
  codeOf(file: string, ssr: boolean): string | undefined {
    return this.ask(`${ssr}\0${file}\0${statSync(file).ctimeMs}`, { file, ssr });
  }

  /** From that code to the file. */
  mappingsOf(file: string, ssr: boolean): string | undefined {
    return this.ask(`mappings ${ssr}\0${file}\0${statSync(file).ctimeMs}`, { file, ssr, wantsMappings: true });
  }

  /** The file that an import leads to, if a plugin decides that. */
  resolve(specifier: string, importer: string, ssr: boolean): string | undefined {
    return this.ask(`${ssr}\0${specifier}\0\0${importer}`, { specifier, importer, ssr });
  }
}
