// What the steps from counts to reports hand on.
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { hashText } from '../../protocol/hash.js';
import { textWithMark } from '../../protocol/original-ranges.js';

export class Gathering {
  /** What the user is to know, a line each. */
  readonly notes: string[] = [];
  /** The files as they were when they ran. */
  private readonly texts = new Map<string, string>();

  constructor(private readonly signal?: AbortSignal) {}

  /** Lets a signal's handler run, and throws if it has cancelled the run. */
  async pause(): Promise<void> {
    if (!this.signal) return;
    await setImmediate();
    this.signal.throwIfAborted();
  }

  keepText(file: string, text: string): void {
    this.texts.set(file, text);
  }

  textOf(file: string): string {
    return this.texts.get(file) ?? textWithMark(readFileSync(file));
  }

  /** By this, `merge` knows that a shard has measured the same file. */
  hashOf(file: string): string {
    return hashText(this.textOf(file)).toString(36);
  }
}
