// What a server of the run reads, such as the project's Vite with its plugins, cannot be observed. But a file knows
// of it only through its answers. So the questions are stored, and a record holds if they get the same answers now.

import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { AnswerInput } from '../../protocol/inputs.js';
import { hashOfAnswer, withRoot } from '../../protocol/inputs-fingerprint.js';

const TIMEOUT_MS = 25_000;

export class ServerQuestions {
  private readonly connections = new Map<string, { socket: Socket; lines: AsyncIterator<string> }>();
  /** By the address and the question. Undefined if the server gave none. */
  private readonly answers = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  private open(address: string): { socket: Socket; lines: AsyncIterator<string> } {
    const socket = connect(address);
    const reader = createInterface({ input: socket });
    socket.on('error', () => undefined).on('close', () => reader.close());
    reader.on('error', () => undefined);
    return { socket, lines: reader[Symbol.asyncIterator]() };
  }

  private async ask(address: string, question: string): Promise<string | undefined> {
    const connection = this.connections.get(address) ?? this.open(address);
    this.connections.set(address, connection);
    const { socket, lines } = connection;
    if (socket.destroyed) return undefined;
    const timer = setTimeout(() => socket.destroy(), TIMEOUT_MS);
    socket.write(`${withRoot(question, this.root)}\n`);
    const { value } = await lines.next().catch(() => ({ value: undefined }));
    clearTimeout(timer);
    return value && hashOfAnswer(value, this.root);
  }

  /** Whether every question gets its answer again. They are asked in order, since a plugin may remember the last. */
  async haveSameAnswers(inputs: AnswerInput[], env: NodeJS.ProcessEnv): Promise<boolean> {
    for (const [server, question, answer] of inputs) {
      const address = env[server];
      if (!address) return false;
      const key = `${address}\0${question}`;
      if (!this.answers.has(key)) this.answers.set(key, await this.ask(address, question));
      if (this.answers.get(key) !== answer) return false;
    }
    return true;
  }

  close(): void {
    for (const { socket } of this.connections.values()) socket.destroy();
  }
}
