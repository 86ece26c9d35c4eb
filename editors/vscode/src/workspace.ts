// The projects of the window, and the events that they follow.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { coalesce } from './coalesce.js';
import { type Changes, FileChanges } from './file-changes.js';
import { findProjects } from './find-projects.js';
import { Project } from './project.js';
import { INSTALL_ADVICE } from './protocol.js';

const IMPORTS_US = /(from|require\(|import)\s*['"]everycheck\/test['"]/;

export class Workspace {
  /** Fires when a project has come or gone. */
  readonly projectsChanged = new vscode.EventEmitter<void>();
  private readonly byRoot = new Map<string, Project>();
  private readonly fileChanges = new FileChanges((changes) => this.takeChanges(changes));
  private readonly subscriptions: vscode.Disposable[];
  private readonly askForSearch = coalesce(() => this.search());
  private searching: Promise<void>;
  private hasAdvised = false;
  private isClosed = false;

  constructor(readonly controller: vscode.TestController) {
    this.subscriptions = [
      this.fileChanges,
      this.projectsChanged,
      vscode.window.onDidChangeVisibleTextEditors(() => this.listVisible()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.findProjects()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('everycheck') && this.reload()),
    ];
    controller.refreshHandler = () => this.reload();
    controller.resolveHandler = async (item) => {
      const project = item && this.projectOf(item);
      const file = project?.tree.fileOf(item);
      if (file) await project?.want([file]);
    };
    this.searching = this.askForSearch();
  }

  get projects(): Project[] {
    return [...this.byRoot.values()];
  }

  projectOf(item: vscode.TestItem): Project | undefined {
    return item.parent ? this.projectOf(item.parent) : this.byRoot.get(item.id);
  }

  /** The innermost project around a file. */
  projectAt({ fsPath }: vscode.Uri): Project | undefined {
    const around = this.projects.filter((project) => project.pathOf(fsPath));
    return around.sort((left, right) => right.home.root.fsPath.length - left.home.root.fsPath.length)[0];
  }

  /** Resolves when the projects are known, and have heard of every change so far. */
  async settled(): Promise<void> {
    this.fileChanges.flush();
    await this.searching;
  }

  private findProjects(): Promise<void> {
    this.searching = this.askForSearch();
    return this.searching;
  }

  private async search(): Promise<void> {
    const homes = new Map((await findProjects()).map((home) => [home.root.toString(), home]));
    if (this.isClosed) return;
    for (const [id, project] of this.byRoot) {
      if (homes.has(id)) continue;
      this.byRoot.delete(id);
      this.controller.items.delete(id);
      void project.close();
    }
    for (const [id, home] of homes) {
      if (this.byRoot.has(id)) continue;
      const project = new Project(this.controller, home);
      this.byRoot.set(id, project);
      this.controller.items.add(project.tree.item);
      void project.reload();
    }
    void vscode.commands.executeCommand('setContext', 'everycheck.hasProjects', homes.size > 0);
    this.projectsChanged.fire();
    void this.listVisible();
  }

  private async reload(): Promise<void> {
    const reloads = this.projects.map((project) => project.reload());
    await Promise.all([this.findProjects(), ...reloads]);
  }

  private takeChanges(changes: Changes): void {
    if ([...changes.keys()].some((path) => /^(\.?package(-lock)?\.json|everycheck)$/.test(basename(path))))
      void this.findProjects();
    for (const project of this.projects) project.takeChanges(changes);
  }

  /** Not every open document is listed, since other extensions open many that nobody sees. */
  private async listVisible(): Promise<void> {
    await this.searching;
    for (const { document } of vscode.window.visibleTextEditors) {
      const { uri, languageId } = document;
      if (uri.scheme !== 'file') continue;
      for (const project of this.projects) void project.want(project.filesAt(uri));
      if (this.hasAdvised || this.projectAt(uri) || !vscode.workspace.getWorkspaceFolder(uri)) continue;
      this.hasAdvised = /^(java|type)script/.test(languageId) && IMPORTS_US.test(document.getText());
      if (this.hasAdvised) void vscode.window.showErrorMessage(`everycheck is not installed. ${INSTALL_ADVICE}`);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const subscription of this.subscriptions) subscription.dispose();
    await Promise.all(this.projects.map((project) => project.close()));
  }
}
