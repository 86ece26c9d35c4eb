// What a command is to work on.
import * as vscode from 'vscode';
import type { Project } from '../project.js';
import { INSTALL_ADVICE } from '../protocol.js';
import { childrenOf } from '../tree/selection.js';
import type { Workspace } from '../workspace.js';

/** A menu of the tree or the gutter gives its items, a failure's button gives its test, and the palette nothing. */
export type MenuArgument = vscode.TestItem | { test: vscode.TestItem | undefined } | undefined;

export function itemsOf(given: MenuArgument[]): vscode.TestItem[] {
  return given.flatMap((argument) => (argument && 'test' in argument ? argument.test : argument) ?? []);
}

/** The active editor, saved, and its project. It throws what the user is to be told. */
export async function activeFile(workspace: Workspace): Promise<{ editor: vscode.TextEditor; project: Project }> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== 'file') throw new Error('Open a file of the project first.');
  if (editor.document.isDirty) await editor.document.save();
  await workspace.settled();
  const project = workspace.projectAt(editor.document.uri);
  if (!project) throw new Error(`This file is in no project that uses everycheck. ${INSTALL_ADVICE}`);
  await project.settled();
  const { error } = project.tree.item;
  if (error) throw new Error(`${error}`);
  return { editor, project };
}

/** The items of the active test file, and the last test or group that begins at the cursor or above it. */
export async function activeTests(
  workspace: Workspace,
): Promise<{ files: vscode.TestItem[]; atCursor: vscode.TestItem }> {
  const { editor, project } = await activeFile(workspace);
  const files = project.filesAt(editor.document.uri);
  if (!files[0]) throw new Error('This is no test file. Open one, or use the menu of a test in the Testing view.');
  await project.want(files);
  const lineOf = (item: vscode.TestItem): number => item.range?.start.line ?? Number.POSITIVE_INFINITY;
  const innermost = (item: vscode.TestItem): vscode.TestItem => {
    const above = childrenOf(item).filter((child) => lineOf(child) <= editor.selection.active.line);
    const [nearest] = above.sort((left, right) => lineOf(right) - lineOf(left));
    return nearest ? innermost(nearest) : item;
  };
  return { files: files.map(({ item }) => item), atCursor: innermost(files[0].item) };
}
