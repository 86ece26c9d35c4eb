import { CLEAR_LINE } from '../../reporters/progress.js';
import type { Output } from '../../reporters/terminal.js';
import type { Mutant } from './mutants.js';

const REDRAW_MS = 100;

/** Keeps one line on a terminal up to date. The function that it gives erases the line. */
export function showProgress(output: Output, mutantsNow: () => Mutant[]): () => void {
  if (output.columns === undefined) return () => undefined;
  const timer = setInterval(() => {
    const mutants = mutantsNow();
    const count = (status: string): number => mutants.filter(({ result }) => result.status === status).length;
    const judged = mutants.length - count('Pending');
    const text =
      judged > 0 ? `${judged}/${mutants.length} mutants, ${count('Survived')} survived` : 'Running the tests';
    output.write(CLEAR_LINE + text);
  }, REDRAW_MS);
  return () => {
    clearInterval(timer);
    output.write(CLEAR_LINE);
  };
}
