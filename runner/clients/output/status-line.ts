import { now } from '../../platform/originals.js';
import { CLEAR_LINE } from '../../reporters/progress.js';

const TERMINAL_MS = 80;
const LOG_MS = 10_000;

export interface StatusLine {
  show(text: string): void;
  clear(): void;
}

/** Shows progress on stderr: one line that is redrawn on a terminal, and elsewhere a line now and then. */
export function createStatusLine(): StatusLine {
  const { stderr } = process;
  let shownAt = now();
  return {
    show(text) {
      if (now() - shownAt < (stderr.isTTY ? TERMINAL_MS : LOG_MS)) return;
      shownAt = now();
      stderr.write(stderr.isTTY ? CLEAR_LINE + text.slice(0, stderr.columns - 1) : `everycheck: ${text}\n`);
    },
    clear: () => void (stderr.isTTY && stderr.write(CLEAR_LINE)),
  };
}
