// The extension's end of one child process.
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { CancellationToken } from 'vscode';
import type { RunnerEvent } from '../../../../runner/node.js';
import { type Methods, type Reply, type Request, receive, SetupError, send } from '../protocol.js';

/** Starts a child that connects to `address`. Resolves when it has ended, with the reason. */
export type Launch = (address: string) => Promise<Error>;

export interface CallOptions {
  token?: CancellationToken | undefined;
  onEvents?(events: RunnerEvent[]): void;
}

/** The user has stopped a call, or the extension has. There is nothing to report. */
export class Cancelled extends Error {}

/** A socket, and not stdio, since the debugger starts its child itself. Only this user can reach the folder. */
async function accept(launch: (address: string) => Promise<unknown>): Promise<Socket | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-'));
  const address = process.platform === 'win32' ? `\\\\.\\pipe\\everycheck-${randomUUID()}` : join(folder, 'socket');
  const server = createServer();
  try {
    return await new Promise((resolve, reject) => {
      server.once('connection', resolve).on('error', reject);
      server.listen(address, () => launch(address).then(() => resolve(undefined), reject));
    });
  } finally {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

export class Connection {
  /** Resolves when the child is gone. */
  readonly ended: Promise<void>;
  private readonly socket: Promise<Socket | undefined>;
  private readonly waiting = new Map<number, (reply: Reply | Error) => void>();
  private lastId = 0;
  private endedBy: Error | undefined;

  constructor(launch: Launch) {
    let exit: Promise<Error> | undefined;
    this.socket = accept((address) => (exit = launch(address))).catch((error) => void this.end(error));
    this.ended = this.socket.then(async (socket) => {
      if (socket) receive<Reply>(socket, (reply) => this.waiting.get(reply.id)?.(reply));
      if (exit) this.end(await exit.catch((error) => error));
    });
  }

  get isOpen(): boolean {
    return !this.endedBy;
  }

  private end(reason: Error): void {
    this.endedBy ??= reason;
    for (const take of this.waiting.values()) take(this.endedBy);
  }

  private send(request: Request): void {
    void this.socket.then((socket) => socket && send(socket, request));
  }

  /** Cancelling rejects at once, while the child is still stopping its workers. */
  call<Name extends keyof Methods>(
    method: Name,
    parameters: Methods[Name]['parameters'],
    { token, onEvents }: CallOptions = {},
  ): Promise<Methods[Name]['result']> {
    if (this.endedBy || token?.isCancellationRequested) return Promise.reject(this.endedBy ?? new Cancelled());
    const id = ++this.lastId;
    const cancelling = token?.onCancellationRequested(() => {
      this.send({ id, method: 'cancel' });
      this.waiting.get(id)?.(new Cancelled());
    });
    this.send({ id, method, parameters } as Request);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, (reply) => {
        if ('events' in reply) return onEvents?.(reply.events);
        this.waiting.delete(id);
        cancelling?.dispose();
        if (reply instanceof Error) reject(reply);
        else if ('result' in reply) resolve(reply.result as Methods[Name]['result']);
        else reject(reply.lacks ? new SetupError(reply.error, reply.lacks) : new Error(reply.error));
      });
    });
  }

  /** The child stops its work and leaves. */
  close(): Promise<void> {
    this.end(new Cancelled());
    void this.socket.then((socket) => socket?.destroy());
    return this.ended;
  }
}
