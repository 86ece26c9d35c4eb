import type { Assignment, Message, RunOptions } from '../../protocol/messages.js';
import type { Executor, Listener } from './executor.js';

/** What a page needs of its server. */
export interface PageServer {
  readonly isStarting: boolean;
  run(options: RunOptions, assignment: Assignment): void;
  close(): void;
}

/** The parent's handle on one page. */
export class BrowserPage implements Executor {
  private listener: Listener | undefined;
  private readonly backlog: Message[] = [];
  private ending: { cause: string; output: string } | undefined;

  constructor(
    private readonly server: PageServer,
    private options: RunOptions,
  ) {}

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  send(...commands: (RunOptions | Assignment)[]): void {
    for (const command of commands) {
      if ('root' in command) this.options = command;
      else this.server.run(this.options, command);
    }
  }

  listen(listener: Listener | undefined): void {
    this.listener = listener;
    this.handOver();
  }

  /** Messages come by themselves. While the server starts, which has a limit of its own, this keeps the watchdog calm. */
  read(): void {
    if (this.server.isStarting) this.take([{ type: 'grant', ms: 0 }]);
  }

  take(messages: Message[]): void {
    if (this.hasEnded) return;
    for (const message of messages) this.backlog.push(message);
    this.handOver();
  }

  private handOver(): void {
    while (this.listener && this.backlog.length > 0) this.listener.onMessage(this.backlog.shift() as Message);
    if (this.ending) this.listener?.onExit(this.ending.cause, this.ending.output);
  }

  end(cause: string, output = ''): void {
    if (this.hasEnded) return;
    this.ending = { cause, output };
    this.server.close();
    this.handOver();
  }

  /** A page does not outlive its run. */
  setIdle(): void {}

  /** Only a debugger that was attached beforehand could interrupt a page, and that would slow every test. */
  async findSpin(): Promise<undefined> {}

  kill(): void {
    this.end('was closed');
  }

  async dismiss(): Promise<void> {
    this.listener = undefined;
    this.kill();
  }
}
