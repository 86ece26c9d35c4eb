// Mutates the open file, and marks the mutants that no test notices.
import * as vscode from 'vscode';
import { type MutantResult, type MutationReport, totalsOf } from '../../../../runner/protocol/mutation-report.js';
import { noticeText, oneLine } from '../plain-text.js';
import type { Workspace } from '../workspace.js';
import { runCommand } from './run-command.js';
import { activeFile } from './target.js';

const MAX_CODE_LENGTH = 80;

function excerpt(code: string): string {
  const text = oneLine(code);
  return text.length > MAX_CODE_LENGTH ? `${text.slice(0, MAX_CODE_LENGTH)}…` : text;
}

function markOf(
  { location, status, replacement, mutatorName }: MutantResult,
  document: vscode.TextDocument,
): vscode.Diagnostic[] {
  if (status !== 'Survived' && status !== 'NoCoverage') return [];
  const { start, end } = location;
  const range = new vscode.Range(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
  const change = `${excerpt(document.getText(range))}  →  ${excerpt(replacement)}`;
  const mark =
    status === 'Survived'
      ? new vscode.Diagnostic(range, `Mutant survived: ${change}`, vscode.DiagnosticSeverity.Warning)
      : new vscode.Diagnostic(range, `No test reaches this mutant: ${change}`, vscode.DiagnosticSeverity.Information);
  return [Object.assign(mark, { source: 'everycheck', code: mutatorName })];
}

export async function mutate(
  workspace: Workspace,
  marks: vscode.DiagnosticCollection,
  output: vscode.OutputChannel,
): Promise<void> {
  const { editor, project } = await activeFile(workspace);
  const { document } = editor;
  const { uri, version } = document;
  if (project.filesAt(uri).length > 0) throw new Error('This is a test file. Open the source that it tests.');
  const path = project.pathOf(uri.fsPath) as string;
  marks.delete(uri);
  const words = ['mutate', `./${path}`, '--changed=false', '--allow-empty'];
  const report = await runCommand<MutationReport>(project, words, `Mutating ${path}`, output);
  if (document.version !== version) throw new Error(`${path} was edited while it was mutated. Mutate it again.`);
  marks.set(uri, report.files[path]?.mutants.flatMap((mutant) => markOf(mutant, document)) ?? []);
  const { Killed, Timeout, Survived, NoCoverage, score } = totalsOf(report);
  const counts = `${Killed + Timeout} killed, ${Survived} survived, ${NoCoverage} not covered`;
  void vscode.window.showInformationMessage(
    noticeText(`Mutants of ${path}: ${score === undefined ? 'none' : counts}.`),
  );
}
