import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { isFile, noteDiskRead } from './read-text.js';
import { UsageError } from './usage-error.js';

/** Whether a folder is where a package's tools write. Deeper down, the same names are those of sources. */
export function isOutputFolder(folder: string, root: string): boolean {
  if (!/[\\/](dist|build|coverage)$/.test(folder)) return false;
  return dirname(folder) === root || isFile(join(dirname(folder), 'package.json'));
}

/** The folders that hold no sources. They are entered only when a path names them. */
export function isPassedOver(folder: string, root: string): boolean {
  return /[\\/](\.[^\\/]*|node_modules)$/.test(folder) || isOutputFolder(folder, root);
}

function targetOf(link: string): Stats | undefined {
  try {
    return statSync(link);
  } catch (error) {
    // A link that leads nowhere, or in a circle, hides no file.
    if (/^(ENOENT|ENOTDIR|ELOOP)$/.test((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

function refuse(path: string, error: Error): never {
  throw new UsageError(`cannot read ${path}: ${error.message}`);
}

/** The files below a folder, in a fixed order. Links to files count; links to folders are entered with `followsLinks`. */
export function walk(
  top: string,
  skips: (name: string, folder: string) => boolean,
  followsLinks = false,
  onUnreadable: (path: string, error: Error) => void = refuse,
): string[] {
  const files: string[] = [];
  const read = <Result>(path: string, reader: (path: string) => Result): Result | undefined => {
    try {
      return reader(path);
    } catch (error) {
      onUnreadable(path, error as Error);
      return undefined;
    }
  };
  const entriesOf = (folder: string): Dirent[] => readdirSync(folder, { withFileTypes: true });
  const visit = (folder: string, linksTaken: string[]): void => {
    noteDiskRead('names', folder);
    for (const entry of read(folder, entriesOf) ?? []) {
      // macOS keeps a file's attributes under such a name, on disks and in archives that have no place for them.
      if (entry.name.startsWith('._')) continue;
      const path = folder.endsWith(sep) ? folder + entry.name : folder + sep + entry.name;
      const kind = entry.isSymbolicLink() ? read(path, targetOf) : entry;
      if (kind?.isFile()) files.push(path);
      else if (!kind?.isDirectory() || skips(entry.name, path)) continue;
      else if (kind === entry) visit(path, linksTaken);
      else if (followsLinks && !linksTaken.includes(realpathSync(path)))
        visit(path, [...linksTaken, realpathSync(path)]);
    }
  };
  visit(top, [realpathSync(top)]);
  return files.sort();
}
