// The extension's entry. VS Code loads it only in a trusted workspace: see `capabilities` in package.json.
import * as vscode from 'vscode';
import { registerCommands } from './commands/register.js';
import { runContinuously } from './run/continuous.js';
import { loadDetailedCoverage } from './run/coverage.js';
import { type Manner, runTests } from './run/run-tests.js';
import { Workspace } from './workspace.js';

let active: Workspace | undefined;

function start({ subscriptions }: vscode.ExtensionContext): Workspace {
  const controller = vscode.tests.createTestController('everycheck', 'everycheck');
  const workspace = new Workspace(controller);
  const addProfile = (label: string, kind: vscode.TestRunProfileKind, manner: Manner): vscode.TestRunProfile =>
    controller.createRunProfile(
      label,
      kind,
      (request, token) =>
        request.continuous ? runContinuously(workspace, request, token) : runTests(workspace, request, manner, token),
      true,
    );
  const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
  const run = addProfile('Run', Run, {});
  run.supportsContinuousRun = true;
  addProfile('Debug', Debug, { isDebugging: true });
  addProfile('Coverage', Coverage, { flag: 'coverage' }).loadDetailedCoverage = loadDetailedCoverage;
  subscriptions.push(controller, ...registerCommands(workspace, run));
  return workspace;
}

export function activate(context: vscode.ExtensionContext): void {
  const startNow = (): void => {
    active = start(context);
  };
  // A user's settings can have it loaded all the same.
  if (vscode.workspace.isTrusted) startNow();
  else context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(startNow));
}

export async function deactivate(): Promise<void> {
  await active?.close();
}
