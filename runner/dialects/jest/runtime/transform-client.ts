// Puts questions to the thread of the project's transformers, and waits, since `require` cannot await.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import { currentRun, offTheClock } from '../../../engine/index.js';
import { keepForWorker } from '../../../hosts/node/isolation/keep-for-worker.js';
import type { JestOptions } from '../options.js';
import type { Inputs } from './transform-inputs.js';
import type { Answer, Question } from './transform-thread.js';

/** A transformer that takes longer than this over one file is taken to hang. */
const PATIENCE_MS = 180_000;
const SLICE_MS = 20_000;

export class Thread {
  /** All that its tools have read so far. */
  readonly inputs: Inputs = {};
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private readonly port: MessagePort;

  constructor({ projectConfig: config }: JestOptions, env: NodeJS.ProcessEnv) {
    this.port = keepForWorker(() => {
      const { port1, port2: port } = new MessageChannel();
      const workerData = { port, signal: this.signal, config };
      const resourceLimits = { stackSizeMb: 8 };
      const options = { workerData, transferList: [port], env, execArgv: [], resourceLimits };
      // The thread reports its own end, as an answer.
      new Worker(bundlePath('jest-transform'), options).on('error', () => undefined).unref();
      return port1;
    });
  }

  ask(question: Question): Answer {
    // It may have ended since its last answer.
    const unasked: Answer | undefined = receiveMessageOnPort(this.port)?.message;
    if (unasked) return unasked;
    Atomics.store(this.signal, 0, 0);
    this.port.postMessage(question);
    const isBusy = (): boolean => Atomics.wait(this.signal, 0, 0, SLICE_MS) === 'timed-out';
    // The watchdog allows our own work only so long at a time.
    let waited = isBusy() ? SLICE_MS : PATIENCE_MS;
    while (waited < PATIENCE_MS && offTheClock(currentRun(), isBusy)) waited += SLICE_MS;
    const message = `The transformer ${question.transformer.file} gave no answer for ${question.file}.`;
    const answer: Answer = receiveMessageOnPort(this.port)?.message ?? { isFatal: true, error: { message } };
    Object.assign(this.inputs, answer.inputs);
    return answer;
  }
}
