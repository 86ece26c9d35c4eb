// What a sandbox holds: the project's files, and links that stand for its installed packages and its surroundings.
import { type Dirent, lstatSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';

export interface FolderEntry {
  kind: 'folder';
  children: Map<string, Entry>;
}

export interface FileEntry {
  kind: 'file';
  source: string;
  size: number;
  mode: number;
  mtimeMs: number;
}

export interface LinkEntry {
  kind: 'link';
  /** Relative if it leads to a place in the project, so that in a copy it leads to the same place in that copy. */
  target: string;
  /** Where the original leads. */
  source: string;
}

export type Entry = FolderEntry | FileEntry | LinkEntry;

/** Package managers leave one of these. A `node_modules` without any is test data, and is copied like any folder. */
const INSTALL_MARKS = /^\.(package-lock\.json|modules\.yaml|yarn-integrity|yarn-state\.yml|pnpm|bin)$/;
/** What tools write to in `node_modules`. A copy starts without them, so that they are made anew there. */
const TOOL_CACHES = /^\.(cache|tmp|vite(st|-temp)?)$/;

const folderOf = (children: [string, Entry | undefined][]): FolderEntry => ({
  kind: 'folder',
  children: new Map(children.filter((child): child is [string, Entry] => child[1] !== undefined)),
});

/** What cannot be read is left out, as it is closed to the tests in the original too. */
function list(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** The tree of a sandbox's files, from the root of the file system down to the project and all that is in it. */
export class FileTree {
  readonly top: FolderEntry;
  /** The `node_modules` folders in the project that hold installed packages. */
  readonly packageFolders: string[] = [];
  /** How many of the project's entries are copied. */
  size = 0;

  /** `temporary` are the system's temporary folders. `skipped` is the folder of the sandboxes. */
  constructor(
    private readonly root: string,
    private readonly temporary: string[],
    private readonly skipped: string,
  ) {
    this.top = this.surround(root, this.copied(root));
  }

  private link(path: string, source: string): LinkEntry {
    const target = isAtOrBelow(source, this.root) ? relative(dirname(path), source) || '.' : source;
    return { kind: 'link', target, source };
  }

  private copiedLink(path: string): LinkEntry {
    const text = readlinkSync(path);
    const named = resolve(dirname(path), text);
    if (!isAbsolute(text) && isAtOrBelow(named, this.root)) return { kind: 'link', target: text, source: named };
    return this.link(path, realPathOf(path) ?? named);
  }

  /** A link for each package. That of a workspace's own package leads into the copy. */
  private packages(folder: string, entries: Dirent[]): FolderEntry {
    const entryOf = (entry: Dirent): Entry | undefined => {
      const path = join(folder, entry.name);
      if (TOOL_CACHES.test(entry.name)) return undefined;
      if (entry.name.startsWith('@')) return this.packages(path, list(path));
      const source = realPathOf(path);
      if (source === undefined) return undefined;
      const isInstalled = /(^|[\\/])node_modules[\\/]/.test(relative(this.root, source));
      return isInstalled ? { kind: 'link', target: source, source } : this.link(path, source);
    };
    return folderOf(entries.map((entry) => [entry.name, entryOf(entry)]));
  }

  private copiedEntry(folder: string, entry: Dirent): Entry | undefined {
    const path = join(folder, entry.name);
    // Through a link or a worktree's pointer, a `git` that a mutant starts would change the user's repository.
    if (entry.name === '.git' || path === this.skipped) return undefined;
    if (entry.name === 'node_modules' && !entry.isFile()) {
      const entries = list(path);
      if (folder === this.root || entry.isSymbolicLink() || entries.some(({ name }) => INSTALL_MARKS.test(name))) {
        this.packageFolders.push(path);
        return this.packages(path, entries);
      }
    }
    if (entry.isDirectory()) return this.copied(path);
    if (entry.isSymbolicLink()) return this.copiedLink(path);
    const stats = entry.isFile() ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
    return stats && { kind: 'file', source: path, size: stats.size, mode: stats.mode, mtimeMs: stats.mtimeMs };
  }

  private copied(folder: string): FolderEntry {
    const entries = list(folder);
    this.size += entries.length;
    return folderOf(entries.map((entry) => [entry.name, this.copiedEntry(folder, entry)]));
  }

  /** Puts the folders above around an entry, with links to their other entries, so that `../tsconfig.json` is found. */
  private surround(path: string, inner: FolderEntry): FolderEntry {
    const folder = dirname(path);
    if (folder === path) return inner;
    const isEveryones = this.temporary.includes(folder) || dirname(folder) === folder;
    const entryOf = (name: string): Entry | undefined => {
      const own = join(folder, name);
      if (own === path) return inner;
      // The loader maps a package that leads back into the project to the copy.
      const isLeftOut = (isEveryones && name !== 'node_modules') || name === '.git' || own === this.skipped;
      return isLeftOut ? undefined : { kind: 'link', target: own, source: own };
    };
    const names = [relative(folder, path), ...list(folder).map(({ name }) => name)];
    return this.surround(folder, folderOf(names.map((name) => [name, entryOf(name)])));
  }
}
