// The process that the extension starts in a project, with that project's Node. It lives as long as its socket.
import { realpathSync } from 'node:fs';
import { connect } from 'node:net';
import type { RunnerEvent } from '../../../../runner/node.js';
import { type Call, type Request, receive, SetupError, send } from '../protocol.js';
import { Service } from './service.js';

/** The time that global teardowns have, once the editor is gone. */
const LEAVING_MS = 10_000;

const socket = connect(process.argv[2] as string);
const service = new Service(realpathSync.native(process.cwd()));
const calls = new Map<number, { controller: AbortController; ended: Promise<void> }>();

async function answer(id: number, call: Call, signal: AbortSignal): Promise<void> {
  const events: RunnerEvent[] = [];
  const flush = (): void => {
    if (events.length > 0) send(socket, { id, events: events.splice(0) });
  };
  const emit = (event: RunnerEvent): void => {
    if (events.push(event) === 1) setImmediate(flush);
  };
  try {
    send(socket, { id, result: await service.answer(call, signal, emit).finally(flush) });
  } catch (error) {
    send(socket, { id, error: (error as Error).message, lacks: error instanceof SetupError ? error.lacks : undefined });
  }
}

receive<Request>(socket, (request) => {
  const { id } = request;
  if (request.method === 'cancel') return calls.get(id)?.controller.abort();
  const controller = new AbortController();
  calls.set(id, { controller, ended: answer(id, request, controller.signal).finally(() => calls.delete(id)) });
});

socket.on('close', async () => {
  setTimeout(() => process.exit(), LEAVING_MS);
  for (const { controller } of calls.values()) controller.abort();
  await Promise.allSettled([service.close(), ...[...calls.values()].map(({ ended }) => ended)]);
  process.exit();
});
