// Carries a worker's questions to the project's server while that worker waits. It is a bundle of its own, for a thread.
import { connect } from 'node:net';
import { workerData } from 'node:worker_threads';
import type { Answer } from '../options.js';

const { address, port, signal } = workerData;
let received = '';
let failure: Answer | undefined;

function hand(answer: Answer): void {
  port.postMessage(answer);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

const socket = connect(address).setEncoding('utf8');
socket.on('data', (text: string) => {
  received += text;
  if (!text.endsWith('\n')) return;
  hand(JSON.parse(received));
  received = '';
});
socket.on('error', ({ message }) => {
  failure = { error: `The project's Vite cannot be reached: ${message}` };
  hand(failure);
});
port.on('message', (question: unknown) => (failure ? hand(failure) : socket.write(`${JSON.stringify(question)}\n`)));
