// Writes a tree of entries to the disk, and later makes the disk match it again.
import fs, { type Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Entry, FileEntry, FolderEntry, LinkEntry } from './file-tree.js';

/** Where no link can be made, a file of up to this size is copied in its place. */
const MAX_UNLINKED_BYTES = 2 ** 20;
/** Setting a time rounds it. */
const TIME_TOLERANCE_MS = 0.01;
const OWNER_ACCESS = 0o700;

const statsOf = (path: string): Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false });
const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

function unlock(folder: string, { mode }: Stats): void {
  if ((mode & OWNER_ACCESS) !== OWNER_ACCESS) fs.chmodSync(folder, 0o755);
}

/** Removes whatever is at a path, also from folders that a test has made read-only. It follows no link. */
export function remove(path: string): void {
  const stats = statsOf(path);
  if (stats?.isDirectory()) removeFolder(path, stats);
  else if (stats) fs.unlinkSync(path);
}

function removeFolder(path: string, stats: Stats): void {
  unlock(path, stats);
  for (const entry of fs.readdirSync(path, { withFileTypes: true })) {
    if (entry.isFile()) fs.unlinkSync(join(path, entry.name));
    else remove(join(path, entry.name));
  }
  fs.rmdirSync(path);
}

/** Windows lets anyone make a junction to a folder, but a link to a file takes a privilege. */
function writeWindowsLink(path: string, { target, source }: LinkEntry): void {
  try {
    const stats = fs.statSync(source);
    if (stats.isDirectory()) fs.symlinkSync(target, path, 'junction');
    else if (stats.size <= MAX_UNLINKED_BYTES) fs.copyFileSync(source, path);
    else fs.symlinkSync(target, path, 'file');
  } catch {
    // Much that surrounds a project is locked. If the tests need it, they fail with no mutant, and say so.
  }
}

/** Never a hard link, through which a child process would write to the original. Some file systems share the blocks. */
function writeFile(path: string, { source, mtimeMs }: FileEntry): void {
  try {
    fs.copyFileSync(source, path, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL);
    fs.utimesSync(path, mtimeMs / 1000, mtimeMs / 1000);
  } catch (error) {
    // The original has gone since it was listed, or cannot be read.
    if (!/^(ENOENT|EACCES|EPERM|EBUSY)$/.test(codeOf(error))) throw error;
  }
}

function isIntact(path: string, entry: Entry, stats: Stats): boolean {
  if (entry.kind === 'folder') return stats.isDirectory();
  if (entry.kind === 'link')
    return stats.isSymbolicLink() && (process.platform === 'win32' || fs.readlinkSync(path) === entry.target);
  const isAsOld = Math.abs(stats.mtimeMs - entry.mtimeMs) < TIME_TOLERANCE_MS;
  return stats.mode === entry.mode && stats.size === entry.size && isAsOld;
}

function create(path: string, entry: Entry): void {
  if (entry.kind === 'folder') {
    fs.mkdirSync(path);
    for (const [name, child] of entry.children) create(path + sep + name, child);
  } else if (entry.kind === 'file') writeFile(path, entry);
  else if (process.platform === 'win32') writeWindowsLink(path, entry);
  else fs.symlinkSync(entry.target, path);
}

/** Makes an entry anew if it differs. Returns whether it is a folder that was kept, whose contents may still differ. */
function keepsFolder(path: string, entry: Entry): entry is FolderEntry {
  const stats = statsOf(path);
  if (stats && isIntact(path, entry, stats)) {
    if (entry.kind === 'folder') unlock(path, stats);
    return entry.kind === 'folder';
  }
  remove(path);
  create(path, entry);
  return false;
}

function removeExtras(path: string, { children }: FolderEntry): void {
  for (const name of fs.readdirSync(path)) if (!children.has(name)) remove(join(path, name));
}

/** Makes what is at a path, and all below it, match an entry. Without one, nothing is to be there. */
export function synchronize(path: string, entry: Entry | undefined): void {
  if (!entry) remove(path);
  else if (keepsFolder(path, entry)) {
    removeExtras(path, entry);
    for (const [name, child] of entry.children) synchronize(path + sep + name, child);
  }
}

/** Undoes a write to `changed`, which is at or below `path`. Any folder on the way may have become a link. */
export function undoWrite(path: string, entry: Entry, changed: string): void {
  // Its size and time may have been put back.
  if (entry.kind === 'file') remove(path);
  const [name] = relative(path, changed).split(sep);
  if (!name) synchronize(path, entry);
  else if (keepsFolder(path, entry)) {
    const child = entry.children.get(name);
    if (child) undoWrite(join(path, name), child, changed);
    else removeExtras(path, entry);
  }
}
