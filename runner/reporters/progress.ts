import type { Reporter } from '../protocol/events.js';
import type { Look } from './failure-text.js';
import { type Output, oneLine } from './terminal.js';

const REDRAW_MS = 80;
export const CLEAR_LINE = '\r\u001b[2K';
/** Wrapping is turned off for the line, since wide characters take more room than their count. */
const unwrapped = (text: string): string => `\u001b[?7l${text}\u001b[?7h`;

/** One line on a terminal, redrawn as the run goes and erased at its end. */
export function createProgress(output: Output, { colors }: Look): Reporter {
  const running = new Map<string, string>();
  let [total, done, passed, failed] = [0, 0, 0, 0];
  let timer: NodeJS.Timeout | undefined;

  function draw(): void {
    const counts = `${done}/${total} files, ${passed} passed, ${failed} failed`;
    // The file that began first is the one that the run may be waiting for.
    const [[file, name] = []] = running;
    const current = file ? `  ${oneLine(`${file} > ${name}`)}` : '';
    const room = Math.max(0, (output.columns as number) - counts.length - 1);
    output.write(
      CLEAR_LINE + unwrapped((failed > 0 ? colors.red : colors.green)(counts) + colors.dim(current.slice(0, room))),
    );
  }

  return (event) => {
    if (event.type === 'run-start') {
      [total, done, passed, failed] = [event.files.length, 0, 0, 0];
      timer = setInterval(draw, REDRAW_MS).unref();
    } else if (event.type === 'test-start') running.set(event.file, event.name);
    else if (event.type === 'file-end') {
      running.delete(event.file.file);
      done++;
      passed += event.tests.filter(({ status }) => status === 'passed').length;
      failed += event.tests.filter(({ status }) => status === 'failed').length;
      if (done < total) return;
      clearInterval(timer);
      output.write(CLEAR_LINE);
    } else if (timer) {
      clearInterval(timer);
      output.write(CLEAR_LINE);
    }
  };
}
