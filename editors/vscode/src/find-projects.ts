// Finds the projects that use everycheck. It only reads package.json files.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import * as vscode from 'vscode';
import type { Home } from './connection/launch.js';

export const isInside = (folder: string, path: string): boolean => path.startsWith(join(folder, sep));

/** As a dependency, a key or a script's command. The text is searched, since a broken file must be reported too. */
function namesEverycheck(manifest: string): boolean {
  return existsSync(manifest) && /["\s]everycheck["\s]/.test(readFileSync(manifest, 'utf8'));
}

function isInstalledFor(folder: string): boolean {
  const parent = dirname(folder);
  return existsSync(join(folder, 'node_modules/everycheck')) || (parent !== folder && isInstalledFor(parent));
}

async function rootsIn(folder: vscode.WorkspaceFolder): Promise<string[]> {
  const top = folder.uri.fsPath;
  const manifest = join(top, 'package.json');
  if (namesEverycheck(manifest) || (existsSync(manifest) && isInstalledFor(top))) return [top];
  const pattern = new vscode.RelativePattern(folder, '**/package.json');
  const manifests = await vscode.workspace.findFiles(pattern, '**/node_modules/**');
  const roots = manifests.flatMap(({ fsPath }) => (namesEverycheck(fsPath) ? dirname(fsPath) : []));
  // A project runs the packages inside it.
  return roots.filter((root) => !roots.some((outer) => isInside(outer, root)));
}

export async function findProjects(): Promise<Home[]> {
  const homes = (vscode.workspace.workspaceFolders ?? []).map(async (folder) =>
    (await rootsIn(folder)).map((root) => ({ folder, root: vscode.Uri.file(root) })),
  );
  return (await Promise.all(homes)).flat();
}
