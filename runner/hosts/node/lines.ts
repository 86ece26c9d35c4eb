import { loadCompiler } from '../../../compiler/lazy.js';
import { readText } from '../../../compiler/project/read-text.js';
import { chooseTestsAtLines } from '../../engine/choose-lines.js';
import type { FileRun } from '../../engine/file-run.js';

export function chooseLines(run: FileRun): void {
  chooseTestsAtLines(run, ({ path, name }) => loadCompiler().callSpans(readText(path), name));
}
