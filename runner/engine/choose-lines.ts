import type { FileRun } from './file-run.js';
import type { TestFile } from './tree.js';

/** The first and last line of each call in a file. */
type SpansOf = (file: TestFile) => [first: number, last: number][];

/** For each `file:LINE`, finds the innermost test or group whose call covers that line. */
export function chooseTestsAtLines(run: FileRun, spansOf: SpansOf): void {
  for (const file of run.files) {
    if (!file.lines) continue;
    const nodes = run.root.flatten().filter((node) => node.parent && node.file === file);
    const starts = new Set(nodes.flatMap(({ site }) => site?.lines ?? []));
    const spans = spansOf(file).filter(([first]) => starts.has(first));
    file.lines = file.lines.flatMap((line) => {
      const covering = spans.filter(([first, last]) => first <= line && line <= last).map(([first]) => first);
      // A program without tests is the one test at every line.
      if (covering.length === 0 && run.root.children.length > 0)
        run.journal.channel.send({ type: 'unmatched-line', line, file: file.path });
      return covering.length > 0 ? Math.max(...covering) : [];
    });
  }
}
