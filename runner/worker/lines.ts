import { loadCompiler } from '../../compiler/lazy.js';
import { readText } from '../../compiler/project/read-text.js';
import { session } from './engine/file-run.js';

/** For each `file:LINE`, finds the innermost test or group whose call covers that line. */
export function chooseLines(lines: number[]): void {
  const starts = new Set(session.root.flatten().flatMap(({ lines: own }) => own ?? []));
  const spans = loadCompiler()
    .callSpans(readText(session.assignment.file), session.name)
    .filter(([first]) => starts.has(first));
  session.chosenLines = lines.flatMap((line) => {
    const covering = spans.filter(([first, last]) => first <= line && line <= last).map(([first]) => first);
    // A program without tests is the one test at every line.
    if (covering.length === 0 && session.root.children.length > 0)
      session.channel.send({ type: 'unmatched-line', line });
    return covering.length > 0 ? Math.max(...covering) : [];
  });
}
