// A continuous run: the chosen tests run once, and then those of them that each change reaches.
import * as vscode from 'vscode';
import { coalesce } from '../coalesce.js';
import type { Project } from '../project.js';
import type { Workspace } from '../workspace.js';
import { runTests } from './run-tests.js';

export function runContinuously(
  workspace: Workspace,
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
): void {
  let pending = new Map<Project, true | string[]>();
  const followed = new Map<Project, vscode.Disposable>();
  const askForRun = coalesce(async () => {
    const changes = pending;
    pending = new Map();
    // VS Code takes the runs of one request for parts of one result, in which a failure would outlast its fix.
    const own = new vscode.TestRunRequest(request.include, request.exclude, request.profile, true);
    if (!token.isCancellationRequested) await runTests(workspace, own, { changes }, token);
  });
  const add = (project: Project, paths: true | string[]): void => {
    const earlier = pending.get(project) ?? [];
    pending.set(project, earlier === true || paths === true || [...earlier, ...paths]);
    void askForRun();
  };
  const follow = (): void => {
    for (const project of workspace.projects.filter((known) => !followed.has(known))) {
      followed.set(
        project,
        project.changes.event((paths) => add(project, paths)),
      );
      add(project, true);
    }
  };
  const following = workspace.projectsChanged.event(follow);
  token.onCancellationRequested(() => {
    for (const subscription of [following, ...followed.values()]) subscription.dispose();
  });
  follow();
}
