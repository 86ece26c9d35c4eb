import picocolors from 'picocolors';
import type { Reporter } from '../protocol/events.js';
import { createPretty, type PrettyOptions } from './pretty.js';
import type { Output } from './terminal.js';

/** With the count of files after them, the marks fit 80 columns. */
const MARKS_PER_LINE = 60;

/** A mark for each test as its file ends, and then the report of `pretty`. Nothing is redrawn, so it suits a log. */
export function createDot(output: Output, options: PrettyOptions): Reporter {
  const colors = picocolors.createColors(output.hasColor);
  const marks = { passed: '.', failed: colors.red('F'), skipped: colors.yellow('s') };
  const pretty = createPretty({ ...output, columns: undefined }, options);
  let [files, done, marked] = [0, 0, 0];
  // Many logs show a line only once it has ended.
  const lineEnd = (): string => `${colors.dim(`  ${done}/${files} files`)}\n`;

  return (event) => {
    if (event.type === 'run-start') files = event.files.length;
    else if (event.type === 'file-end') {
      done++;
      const line = event.tests.map(({ status }) => marks[status] + (++marked % MARKS_PER_LINE === 0 ? lineEnd() : ''));
      output.write(line.join(''));
    } else if (event.type === 'run-end' && marked > 0) output.write(marked % MARKS_PER_LINE === 0 ? '\n' : '\n\n');
    pretty(event);
  };
}
