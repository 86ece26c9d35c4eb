// Carries out one request to run tests.
import * as vscode from 'vscode';
import { Cancelled, Connection } from '../connection/connection.js';
import { debugLaunch } from '../connection/launch.js';
import { terminalText } from '../plain-text.js';
import type { Project } from '../project.js';
import type { RunParameters } from '../protocol.js';
import { select } from '../tree/selection.js';
import type { Workspace } from '../workspace.js';
import { Pacer } from './pacer.js';
import { Results } from './results.js';

export interface Manner extends Pick<RunParameters, 'flag'> {
  isDebugging?: boolean;
  /** For a continuous run: the projects that have changed, and how. */
  changes?: Map<Project, true | string[]>;
}

class Run {
  private readonly stop = new vscode.CancellationTokenSource();
  private testRun: vscode.TestRun | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly request: vscode.TestRunRequest,
    private readonly manner: Manner,
  ) {}

  /** A change that reaches no test must leave no empty run behind, so a run is made when it has something to show. */
  private readonly open = (): vscode.TestRun => {
    if (this.testRun) return this.testRun;
    this.testRun = this.workspace.controller.createTestRun(this.request);
    this.testRun.token.onCancellationRequested(() => this.stop.cancel());
    return this.testRun;
  };

  private async runProject(project: Project): Promise<void> {
    const { flag, isDebugging, changes } = this.manner;
    const { token } = this.stop;
    const { include } = this.request;
    if (changes?.has(project) === false || include?.every((item) => this.workspace.projectOf(item) !== project)) return;
    await project.settled();
    const selection = select(project.tree, this.request);
    if (!selection || token.isCancellationRequested) return;
    const pacer = new Pacer(token);
    const results = new Results(this.open, project.tree, selection, pacer);
    const debugged = isDebugging ? new Connection(debugLaunch(project.home, this.open())) : undefined;
    try {
      const parameters = { ids: selection.ids, flag, changes: changes?.get(project) };
      const onEvents = results.takeEvents.bind(results);
      await results.finish(await (debugged ?? project.connection).call('run', parameters, { token, onEvents }));
    } catch (error) {
      if (error instanceof Cancelled) return isDebugging ? this.stop.cancel() : undefined;
      const { message } = error as Error;
      this.open().errored(project.tree.item, new vscode.TestMessage(message));
      this.open().appendOutput(terminalText(`${message}\n`));
    } finally {
      await pacer.done();
      await debugged?.close();
    }
  }

  async carryOut(token: vscode.CancellationToken | undefined): Promise<void> {
    if (!this.manner.changes) this.open();
    const forwarding = token?.onCancellationRequested(() => this.stop.cancel());
    const stopped = new Promise((resolve) => this.stop.token.onCancellationRequested(resolve));
    try {
      await this.workspace.settled();
      // Each project already uses every core.
      for (const project of this.workspace.projects) await Promise.race([this.runProject(project), stopped]);
    } finally {
      forwarding?.dispose();
      this.testRun?.end();
    }
  }
}

export function runTests(
  workspace: Workspace,
  request: vscode.TestRunRequest,
  manner: Manner,
  token?: vscode.CancellationToken,
): Promise<void> {
  return new Run(workspace, request, manner).carryOut(token);
}
