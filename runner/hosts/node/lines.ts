import { loadCompiler } from '../../../compiler/lazy.js';
import { readText } from '../../../compiler/project/read-text.js';
import type { FileRun } from '../../engine/file-run.js';

/** For each `file:LINE`, finds the innermost test or group whose call covers that line. */
export function chooseLines(run: FileRun, lines: number[]): void {
  const starts = new Set(run.root.flatten().flatMap(({ lines: own }) => own ?? []));
  const spans = loadCompiler()
    .callSpans(readText(run.assignment.file), run.name)
    .filter(([first]) => starts.has(first));
  run.chosenLines = lines.flatMap((line) => {
    const covering = spans.filter(([first, last]) => first <= line && line <= last).map(([first]) => first);
    // A program without tests is the one test at every line.
    if (covering.length === 0 && run.root.children.length > 0)
      run.journal.channel.send({ type: 'unmatched-line', line });
    return covering.length > 0 ? Math.max(...covering) : [];
  });
}
