// What the extension and its child process say to each other: lines of JSON over a local socket.
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { ListedTest, PlannedFile, Report, RunChoice, RunnerEvent } from '../../../runner/node.js';

export interface RunParameters extends Pick<RunChoice, 'ids' | 'changes'> {
  /** A setting to turn on for this run alone. */
  flag?: 'coverage' | 'update' | undefined;
}

export interface CommandResult {
  /** The JSON report, unless the command ended before it had one. */
  report: unknown;
  stderr: string;
}

/** All paths count from the project's root. */
export interface Methods {
  plan: { parameters: object; result: PlannedFile[] };
  list: { parameters: { paths: string[] }; result: ListedTest[] };
  run: { parameters: RunParameters; result: Report };
  /** Runs the `everycheck` command, for what `everycheck/node` does not offer. */
  command: { parameters: { words: string[] }; result: CommandResult };
}

export type Call = {
  [Name in keyof Methods]: { method: Name; parameters: Methods[Name]['parameters'] };
}[keyof Methods];
export type Request = { id: number } & (Call | { method: 'cancel' });

export type Reply = { id: number } & (
  | { events: RunnerEvent[] }
  | { result: unknown }
  | { error: string; lacks?: Lack | undefined }
);

export type Lack = 'node' | 'everycheck';

/** The project has no usable Node or everycheck. The message says what to do. */
export class SetupError extends Error {
  constructor(
    message: string,
    readonly lacks: Lack,
  ) {
    super(message);
  }
}

export const NODE_ADVICE = 'Install Node 20.19 or later, or name one in the setting everycheck.nodePath.';
export const INSTALL_ADVICE = 'Add everycheck to the devDependencies in package.json, and run "npm install".';

export function send(socket: Socket, message: Request | Reply): void {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
}

export function receive<Message>(socket: Socket, take: (message: Message) => void): void {
  // An error is followed by `close`, which both sides wait for.
  socket.on('error', () => undefined);
  const lines = createInterface({ input: socket }).on('error', () => undefined);
  lines.on('line', (line) => {
    let message: Message;
    try {
      message = JSON.parse(line);
    } catch {
      // The other side has died in the middle of a line.
      return;
    }
    take(message);
  });
}
