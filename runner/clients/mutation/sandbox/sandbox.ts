// One worker's copy of the project and its own temporary folder, both put back before each run of a test file.
import { once } from 'node:events';
import { mkdirSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, parse, relative, sep } from 'node:path';
import { Worker } from 'node:worker_threads';
import { bundlePath } from '../../../../compiler/installation.js';
import type { Message } from '../../../protocol/messages.js';
import type { SandboxLayout } from '../../../protocol/mutation.js';
import { isAtOrBelow, rebase } from '../../../protocol/mutation-paths.js';
import { remove, synchronize, undoWrite } from './copy.js';
import type { Entry, FolderEntry } from './file-tree.js';
import { relocation } from './relocate.js';
import { explainWriteError, type RunFolder } from './run-folder.js';

/** Below this many entries, a copy is made sooner than a thread starts. */
const MIN_SIZE_FOR_THREAD = 2000;

/** The home folder, unless it holds a temporary folder, as on Windows. Then all else in it is closed anyway. */
function closedHome(systemTemporary: string[]): string[] {
  try {
    const home = realpathSync.native(homedir());
    return systemTemporary.some((folder) => isAtOrBelow(folder, home)) ? [] : [home];
  } catch {
    return [homedir()];
  }
}

export class Sandbox {
  readonly layout: SandboxLayout;
  readonly layoutFile: string;
  /** Gives settings, or an assignment, as they are in this copy. */
  readonly relocate: <Data>(data: Data) => Data;
  private readonly folder: string;
  private readonly tree: FolderEntry;
  private readonly isLarge: boolean;
  private isMade = false;
  /** The paths that have been written to. Undefined if any may have been. */
  private changed: Set<string> | undefined;
  /** What mutants have created in the system's temporary folders. */
  private readonly created = new Set<string>();

  constructor(run: RunFolder, number: number) {
    const { root, systemTemporary, tree } = run;
    this.folder = join(run.path, `${number}`);
    // The copy keeps the project's whole path, since the folders above it are there too.
    const copy = join(this.folder, 'files', relative(parse(root).root, root));
    this.layout = {
      original: root,
      copy,
      temporary: join(this.folder, 'tmp'),
      cache: join(run.path, `cache-${number}`),
      packageFolders: tree.packageFolders.map((folder) => rebase(folder, root, copy)),
      systemTemporary,
      closed: [root, run.path, ...closedHome(systemTemporary)],
    };
    this.layoutFile = run.store(JSON.stringify(this.layout));
    this.relocate = relocation(root, copy);
    const children = new Map<string, Entry>([
      ['files', tree.top],
      ['tmp', { kind: 'folder', children: new Map() }],
    ]);
    this.tree = { kind: 'folder', children };
    this.isLarge = tree.size >= MIN_SIZE_FOR_THREAD;
    mkdirSync(this.layout.cache);
  }

  /** Notes what a worker writes. A baseline's files in the system's temporary folders stay, as after any run of the tests. */
  take(message: Message, isBaseline: boolean): void {
    if (message.type === 'writing-shared' && message.isNew && !isBaseline) this.created.add(message.path);
    if (message.type !== 'writing') return;
    if (message.path === undefined) this.distrust();
    else this.changed?.add(message.path);
  }

  /** Has the next `restore` compare every file. */
  distrust(): void {
    this.changed = undefined;
  }

  /** Removes what mutants have left outside the sandbox, where other workers would find it. */
  removeShared(): void {
    for (const path of this.created) {
      try {
        remove(path);
      } catch {
        // Another worker's tests are using the same path.
      }
    }
    this.created.clear();
  }

  private async synchronizeWhole(tree: FolderEntry | undefined): Promise<void> {
    const { folder } = this;
    const isCostly = this.isLarge && this.isMade !== !!tree;
    this.isMade = !!tree;
    if (!isCostly) return synchronize(folder, tree);
    await once(new Worker(bundlePath('sandbox-thread'), { workerData: { folder, tree }, execArgv: [] }), 'exit');
  }

  /** Makes the copy, or undoes what has been done to it since the last call. No worker may be running a file in it. */
  async restore(): Promise<void> {
    const { changed, folder, tree } = this;
    this.changed = new Set();
    try {
      if (!changed) await this.synchronizeWhole(tree);
      for (const path of changed ?? []) undoWrite(folder, tree, path);
    } catch (error) {
      throw explainWriteError(error);
    }
  }

  /** Call once its workers have ended. */
  remove(): Promise<void> {
    return this.synchronizeWhole(undefined);
  }

  /** A text with the original paths in place of those of the copy and of the folders above it. */
  withOriginalPaths(text: string): string {
    return text.replaceAll(join(this.folder, 'files') + sep, parse(this.layout.original).root);
  }
}
