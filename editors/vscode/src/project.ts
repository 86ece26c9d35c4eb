// One project: its child process, and its part of the tree, which it keeps in step with the files.
import { statSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { groupBy } from '../../../runner/protocol/group-by.js';
import { coalesce } from './coalesce.js';
import { Cancelled, Connection } from './connection/connection.js';
import { type Home, plainLaunch } from './connection/launch.js';
import type { Change, Changes } from './file-changes.js';
import { isInside } from './find-projects.js';
import { noticeText } from './plain-text.js';
import { SetupError } from './protocol.js';
import type { FileTests } from './tree/file-tests.js';
import { ProjectTree } from './tree/project-tree.js';

/** A change to one of these may have installed another everycheck. */
const INSTALLATION = /^(\.?package-lock\.json|\.modules\.yaml|pnpm-lock\.yaml|yarn\.lock|everycheck)$/;
const SETTINGS = /^(package\.json|\.mocharc\.\w+|.*(config|workspace|projects)(\.[\w-]+)*\.([cm]?[jt]s|json|yaml))$/;
const SETTINGS_ACTION = 'Open Settings';
const SCRIPT = /\.[cm]?[jt]sx?$/;

export class Project {
  readonly tree: ProjectTree;
  readonly name: string;
  /** Fires with the changed paths, from the root, once the tree has begun to follow them. */
  readonly changes = new vscode.EventEmitter<string[]>();
  private current: Connection | undefined;
  private isClosed = false;
  private needsPlan = false;
  private readonly unlisted = new Set<FileTests>();
  private updating: Promise<void> = Promise.resolve();
  private readonly askForUpdate = coalesce(() => this.update());

  constructor(
    controller: vscode.TestController,
    readonly home: Home,
  ) {
    this.name = join(home.folder.name, relative(home.folder.uri.fsPath, home.root.fsPath));
    this.tree = new ProjectTree(controller, home.root, this.name);
  }

  /** Starts a child process if there is none. */
  get connection(): Connection {
    if (this.isClosed) throw new Cancelled();
    if (!this.current?.isOpen) this.current = new Connection(plainLaunch(this.home));
    return this.current;
  }

  /** The path from the root, with forward slashes, of a file in this project. */
  pathOf(file: string): string | undefined {
    const root = this.home.root.fsPath;
    return isInside(root, file) ? relative(root, file).replaceAll(sep, '/') : undefined;
  }

  filesAt({ fsPath }: vscode.Uri): FileTests[] {
    const path = this.pathOf(fsPath);
    return this.tree.files.filter((file) => file.path === path);
  }

  /** Resolves when the tree has followed all that is known. */
  settled(): Promise<void> {
    return this.updating;
  }

  private schedule(files: FileTests[], needsPlan: boolean): Promise<void> {
    for (const file of files) this.unlisted.add(file);
    this.needsPlan ||= needsPlan;
    if (this.needsPlan || this.unlisted.size > 0) this.updating = this.askForUpdate();
    return this.updating;
  }

  /** Lists the tests of those files that have not been asked for before. */
  want(files: FileTests[]): Promise<void> {
    const fresh = files.filter(({ isWanted }) => !isWanted);
    for (const file of fresh) file.isWanted = true;
    return this.schedule(fresh, false);
  }

  /** Reads the project anew, in a new process. */
  reload(): Promise<void> {
    void this.current?.close();
    return this.schedule(
      this.tree.files.filter(({ isWanted }) => isWanted),
      true,
    );
  }

  private altersPlan(path: string, change: Change): boolean {
    if (SETTINGS.test(basename(path))) return true;
    if (change === 'changed') return !!this.tree.item.error && SCRIPT.test(path);
    // Of a folder that is moved, VS Code names only the folder.
    if (change === 'deleted') return this.tree.files.some((file) => `${file.path}/`.startsWith(`${path}/`));
    return SCRIPT.test(path) || !!statSync(this.tree.uriOf(path).fsPath, { throwIfNoEntry: false })?.isDirectory();
  }

  takeChanges(all: Changes): void {
    if ([...all.keys()].some((file) => INSTALLATION.test(basename(file)))) void this.reload();
    const changes = new Map([...all].map(([file, change]) => [this.pathOf(file) ?? '', change]));
    changes.delete('');
    if (changes.size === 0) return;
    // What keeps a file from loading may lie in another.
    const mayMend = [...changes.keys()].some((path) => SCRIPT.test(path) || SETTINGS.test(basename(path)));
    const edited = this.tree.files.filter(
      ({ isWanted, path, item }) => isWanted && (changes.has(path) || (mayMend && item.error)),
    );
    void this.schedule(
      edited,
      [...changes].some(([path, change]) => this.altersPlan(path, change)),
    );
    this.changes.fire([...changes.keys()]);
  }

  private async plan(): Promise<void> {
    this.tree.item.busy = true;
    try {
      this.tree.setFiles(await this.connection.call('plan', {}));
      this.tree.item.error = undefined;
    } catch (error) {
      if (!(error instanceof Cancelled)) void this.showProblem(error as Error);
    } finally {
      this.tree.item.busy = false;
    }
    void this.want(vscode.window.visibleTextEditors.flatMap(({ document }) => this.filesAt(document.uri)));
  }

  private async list(files: FileTests[]): Promise<void> {
    try {
      const paths = [...new Set(files.map(({ path }) => path))];
      const byFile = groupBy(await this.connection.call('list', { paths }), (test) => this.tree.find(test));
      // Such as a global set-up that has failed.
      const obstacle = byFile.get(undefined)?.find(({ error }) => error);
      for (const file of files) {
        if (obstacle && !byFile.has(file)) file.item.error = `${obstacle.name}: ${obstacle.error}`;
        else file.takeListing(byFile.get(file) ?? []);
      }
    } catch (error) {
      if (!(error instanceof Cancelled)) for (const { item } of files) item.error = (error as Error).message;
    }
  }

  private async update(): Promise<void> {
    if (this.needsPlan) {
      this.needsPlan = false;
      await this.plan();
    }
    if (this.tree.item.error) return;
    const files = this.tree.files.filter((file) => this.unlisted.has(file));
    this.unlisted.clear();
    if (files.length > 0) await this.list(files);
  }

  /** It stays in the tree. A notification comes only for the first of a series, as while a configuration is typed. */
  private async showProblem(error: Error): Promise<void> {
    const isNew = !this.tree.item.error;
    const lacks = error instanceof SetupError && error.lacks;
    const text = lacks
      ? error.message
      : `${error.message}\nMend the configuration and save it, and the tests will appear.`;
    this.tree.item.error = text;
    if (!isNew) return;
    const actions = lacks === 'node' ? [SETTINGS_ACTION, 'Try Again'] : ['Try Again'];
    const action = await vscode.window.showErrorMessage(noticeText(`${this.name}: ${text}`), ...actions);
    if (action === SETTINGS_ACTION)
      await vscode.commands.executeCommand('workbench.action.openSettings', 'everycheck.nodePath');
    else if (action) await this.reload();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.changes.dispose();
    await this.current?.close();
  }
}
