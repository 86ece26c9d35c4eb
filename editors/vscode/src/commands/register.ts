import * as vscode from 'vscode';
import { Cancelled } from '../connection/connection.js';
import { noticeText } from '../plain-text.js';
import { runTests } from '../run/run-tests.js';
import type { Workspace } from '../workspace.js';
import { diagnose } from './diagnose.js';
import { mutate } from './mutate.js';
import { activeTests, itemsOf, type MenuArgument } from './target.js';

function register(name: string, action: (...given: MenuArgument[]) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(`everycheck.${name}`, (...given) =>
    action(...given).catch((error: Error) => {
      if (!(error instanceof Cancelled)) void vscode.window.showErrorMessage(noticeText(error.message));
    }),
  );
}

export function registerCommands(workspace: Workspace, profile: vscode.TestRunProfile): vscode.Disposable[] {
  const output = vscode.window.createOutputChannel('everycheck');
  const marks = vscode.languages.createDiagnosticCollection('everycheck');
  return [
    output,
    marks,
    // After an edit the marks are no longer at their code.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && marks.has(document.uri)) marks.delete(document.uri);
    }),
    register('updateSnapshots', async (...given) => {
      const chosen = itemsOf(given);
      const items = chosen.length > 0 ? chosen : (await activeTests(workspace)).files;
      await runTests(workspace, new vscode.TestRunRequest(items, [], profile), { flag: 'update' });
    }),
    register('diagnose', async (...given) =>
      diagnose(workspace, itemsOf(given)[0] ?? (await activeTests(workspace)).atCursor, output),
    ),
    register('mutate', () => mutate(workspace, marks, output)),
  ];
}
