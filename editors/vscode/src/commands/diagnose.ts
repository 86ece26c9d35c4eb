// Says why a test fails: by itself, by chance, or by the tests around it.
import * as vscode from 'vscode';
import type { Report } from '../../../../runner/node.js';
import type { Diagnosis } from '../../../../runner/protocol/diagnosis.js';
import { titlesOf } from '../../../../runner/protocol/test-id.js';
import { noticeText } from '../plain-text.js';
import type { FileTests } from '../tree/file-tests.js';
import { childrenOf } from '../tree/selection.js';
import type { Workspace } from '../workspace.js';
import { runCommand } from './run-command.js';

const WIDER = 'Search All Files';
/** package.json may have the others for the command. */
const FLAGS = ['--diagnose', '--watch=false', '--coverage=false'];

function sentenceOf({ name, kind, by, rate = 0 }: Diagnosis): string {
  const others = by.map((test) => `"${test.name}" of ${test.file}`).join(' and ');
  const reasons = {
    broken: 'it fails alone, every time',
    flaky: `it failed in ${Math.round(100 * rate)}% of its runs`,
    polluted: `it passes alone, and fails after ${others}`,
    dependent: `it fails alone, and passes after ${others}`,
  };
  return `"${name}" is ${kind}: ${reasons[kind]}.`;
}

function namesIn(file: FileTests, item: vscode.TestItem): string[] {
  const id = file.testIdOf(item);
  return [...(id ? [titlesOf(id).join(' > ')] : []), ...childrenOf(item).flatMap((child) => namesIn(file, child))];
}

/** The test's whole file runs, since the cause may be a neighbour. The other files run only if the user asks. */
export async function diagnose(
  workspace: Workspace,
  item: vscode.TestItem,
  output: vscode.OutputChannel,
): Promise<void> {
  const project = workspace.projectOf(item);
  const file = project?.tree.fileOf(item);
  if (!project || !file) throw new Error('Choose a test or a test file to diagnose.');
  const names = new Set(namesIn(file, item));
  const isAsked = (test: Diagnosis): boolean => test.file === file.path && (item === file.item || names.has(test.name));
  for (const paths of [[`./${file.path}`], []]) {
    const { diagnoses = [] } = await runCommand<Report>(
      project,
      [...paths, ...FLAGS],
      `Diagnosing ${item.label}`,
      output,
    );
    output.show(true);
    const found = diagnoses.filter(isAsked);
    if (found.length > 0) return void vscode.window.showWarningMessage(noticeText(found.map(sentenceOf).join(' ')));
    const text = noticeText(
      `No cause of failure was found for "${item.label}" in ${paths[0] ? 'its file' : 'the project'}.`,
    );
    if (!(await vscode.window.showInformationMessage(text, ...paths.map(() => WIDER)))) return;
  }
}
