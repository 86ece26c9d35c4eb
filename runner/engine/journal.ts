import type { Message } from '../protocol/messages.js';
import { SafeSet } from './unpatched.js';

/** Where messages go. What has been flushed survives a crash. */
export interface Channel {
  send(message: Message): void;
  flush(): void;
  /** Hands over what was written straight to the descriptors of stdout and stderr since the last call. */
  collectOutput?(owner: { id: string; write(text: string, rawEnd: number): void }): void;
}

/** What one file has told the parent, and what it still has to. */
export class Journal {
  /** Checks that passed since the last message which carried the count. */
  passed = 0;
  /** Checks that passed before that. */
  private taken = 0;
  outputLength = 0;
  /** The number of the last failure that was sent. */
  serial = 0;
  /** The attempts that have yet to send their count of omitted failures. */
  readonly behind = new SafeSet<{ sendOmitted(): void }>();

  constructor(readonly channel: Channel) {}

  get totalPassed(): number {
    return this.taken + this.passed;
  }

  get hasPassedCheck(): boolean {
    return this.totalPassed > 0;
  }

  /** Empties the file's count, or that of a test which keeps its own. */
  takePassed(counter: { passed: number } = this): number {
    const { passed } = counter;
    this.taken += passed;
    counter.passed = 0;
    return passed;
  }
}
