// The keys of a terminal. It is raw only while a key is awaited: during a run it is as the shell left it, so that
// Ctrl-C reaches the commands and set-ups of that run too. What is typed meanwhile is read afterwards.
import { constants } from 'node:os';
import { emitKeypressEvents, type Key } from 'node:readline';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Between runs the workers are idle, and go when their parent does. Exiting also restores the terminal. */
const leave = (signal: NodeJS.Signals): never => process.exit(128 + constants.signals[signal]);

export class Keyboard {
  /** Without a terminal, stdin is left alone, and no key ever comes. */
  readonly isPresent = !!process.stdin.isTTY;
  private readonly keys: Key[] = [];
  private wake: (() => void) | undefined;

  constructor() {
    if (!this.isPresent) return;
    emitKeypressEvents(process.stdin);
    // A terminal that has gone sends no more keys, which is no reason to fail.
    process.stdin.on('keypress', (_, key: Key) => this.press(key)).on('error', () => undefined);
  }

  private setRaw(isRaw: boolean): void {
    if (this.isPresent) process.stdin.setRawMode(isRaw);
  }

  /** A raw terminal sends no signals, so the keys for them are acted on here. */
  private press(key: Key): void {
    if (key.ctrl && key.name === 'c') leave('SIGINT');
    else if (key.ctrl && key.name === 'z' && process.platform !== 'win32') {
      this.setRaw(false);
      // The whole job stops, npm included, and this call returns when it goes on.
      process.kill(0, 'SIGTSTP');
      this.setRaw(true);
    } else {
      this.keys.push(key);
      this.wake?.();
    }
  }

  /** Does some waiting with the terminal raw, and restores it however that ends. */
  async attend<Result>(wait: () => Promise<Result>): Promise<Result> {
    for (const signal of SIGNALS) process.on(signal, leave);
    this.setRaw(true);
    try {
      return await wait();
    } finally {
      this.setRaw(false);
      for (const signal of SIGNALS) process.off(signal, leave);
    }
  }

  /** The next key, or nothing if `other` comes first. */
  async next(other?: Promise<void>): Promise<Key | undefined> {
    if (this.keys.length === 0) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        other?.then(resolve);
      });
    }
    return this.keys.shift();
  }

  /** Reads a line after a prompt. Escape gives nothing. */
  async ask(prompt: string, write: (text: string) => void): Promise<string | undefined> {
    const typed: string[] = [];
    for (;;) {
      write(`\r\u001b[2K${prompt}${typed.join('')}`);
      const { name, ctrl, sequence = '' } = (await this.next()) as Key;
      if (name === 'return' || name === 'enter' || name === 'escape') {
        write('\n');
        return name === 'escape' ? undefined : typed.join('');
      }
      if (name === 'backspace') typed.pop();
      else if (ctrl && name === 'u') typed.length = 0;
      else if (!/\p{Cc}/u.test(sequence)) typed.push(sequence);
    }
  }
}
