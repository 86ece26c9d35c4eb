// Asks a blocked worker where it is spinning, just before it is killed. Only Node's inspector can interrupt a loop.
import type { Failure } from '../../protocol/failure.js';
import { SPIN_KEY } from '../../protocol/messages.js';

/** For a worker: once woken, its inspector takes a free port on loopback, and tells its secret path to stderr alone. */
export const SPIN_FLAGS = ['--inspect-port=127.0.0.1:0', '--inspect-publish-uid=stderr'];

/** A worker that is blocked in a system call never answers. */
const PATIENCE_MS = 500;
const POLL_MS = 5;

export interface Spin {
  /** The node id of the test or hook that was running. */
  id: string;
  known: Pick<Failure, 'file' | 'line' | 'column' | 'stack'>;
}

/** One short text frame of a WebSocket. A client must mask it, and a mask of zeros changes nothing. */
function frameOf(text: string): Buffer {
  return Buffer.concat([Buffer.from([0x81, 0x80 | text.length, 0, 0, 0, 0]), Buffer.from(text)]);
}

/** Node 20 has no WebSocket client, and one question does not need one. */
function ask(port: number, path: string, signal: AbortSignal): Promise<Spin | undefined> {
  const expression = `this[Symbol.for('${SPIN_KEY}')]()`;
  const question = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } });
  const headers = ['Host: 127.0.0.1', 'Connection: Upgrade', 'Upgrade: websocket', 'Sec-WebSocket-Version: 13'];
  return new Promise((resolve) => {
    const socket = process.getBuiltinModule('node:net').connect({ port, host: '127.0.0.1', signal });
    let received = '';
    socket.write([`GET ${path} HTTP/1.1`, ...headers, `Sec-WebSocket-Key: ${'A'.repeat(22)}==`, '\r\n'].join('\r\n'));
    socket.once('data', () => socket.write(frameOf(question)));
    socket.on('data', (bytes) => {
      received += bytes.toString('latin1');
      const answer = /"value":"((?:[\da-f]{2})+)"/.exec(received)?.[1];
      if (!answer) return;
      resolve(JSON.parse(Buffer.from(answer, 'hex').toString()));
      socket.destroy();
    });
    socket.on('error', () => undefined).on('close', () => resolve(undefined));
  });
}

/** `readOutput` gives the end of what the worker has written to stderr. It never rejects. */
export async function findSpin(pid: number, readOutput: () => string): Promise<Spin | undefined> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const before = readOutput();
    // Unlike SIGUSR1, this works on Windows too.
    (process as unknown as { _debugProcess(pid: number): void })._debugProcess(pid);
    while (!signal.aborted) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      const announced = [...readOutput().matchAll(/Debugger listening on ws:\/\/127\.0\.0\.1:(\d+)(\/[\da-f-]{36})/g)];
      // A process that the test started may have announced an inspector of its own.
      const [, port, path] = announced.find(([line]) => !before.includes(line)) ?? [];
      if (path) return await ask(Number(port), path, signal);
    }
  } catch {
    // The worker has ended, or this build of Node has no inspector.
  }
  return undefined;
}

/** A worker's output without what its inspector printed. */
export function withoutInspectorLines(output: string): string {
  return output.replace(/Debugger (listening on|ending on|attached).*\r?\n(For help, see: .*\r?\n)?/g, '');
}
