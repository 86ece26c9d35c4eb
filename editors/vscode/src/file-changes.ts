// Gathers the changes to the workspace's files into batches.
import { statSync } from 'node:fs';
import * as vscode from 'vscode';

/** One save, or one checkout, is many events. */
const SETTLE_MS = 100;
/** Older Vites write a `timestamp` file whenever they read a configuration, which must not make us read it again. */
const IGNORED =
  /[\\/]\.git[\\/]|\.timestamp-\d|[\\/]node_modules[\\/](?!\.package-lock\.json$|\.modules\.yaml$|everycheck$)/;

export type Change = 'created' | 'changed' | 'deleted';
/** By absolute path. */
export type Changes = Map<string, Change>;

function versionOf(path: string): string {
  try {
    const { mtimeMs, size } = statSync(path);
    return `${mtimeMs} ${size}`;
  } catch {
    return '';
  }
}

export class FileChanges implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[];
  private readonly versions = new Map<string, string>();
  private pending: Changes = new Map();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly take: (changes: Changes) => void) {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    this.subscriptions = [
      watcher,
      watcher.onDidCreate((uri) => this.note(uri, 'created')),
      watcher.onDidChange((uri) => this.note(uri, 'changed')),
      watcher.onDidDelete((uri) => this.note(uri, 'deleted')),
      // VS Code saves before a run, and the watcher would tell of that too late.
      vscode.workspace.onDidSaveTextDocument(({ uri }) => this.note(uri, 'changed')),
    ];
  }

  private note({ fsPath: path }: vscode.Uri, change: Change): void {
    if (IGNORED.test(path)) return;
    const version = versionOf(path);
    // A save is heard of twice.
    if (change === 'changed' && this.versions.get(path) === version) return;
    this.versions.set(path, version);
    if (change !== 'changed' || !this.pending.has(path)) this.pending.set(path, change);
    this.timer ??= setTimeout(() => this.flush(), SETTLE_MS);
  }

  /** Hands over what has been gathered, without waiting for more. */
  flush(): void {
    clearTimeout(this.timer);
    const changes = this.pending;
    [this.pending, this.timer] = [new Map(), undefined];
    if (changes.size > 0) this.take(changes);
  }

  dispose(): void {
    clearTimeout(this.timer);
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
