import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { sep } from 'node:path';

/** The folders that hold no sources. They are entered only when a path names them. */
export function isPassedOver(name: string): boolean {
  return name.startsWith('.') || /^(node_modules|dist|build|coverage)$/.test(name);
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

/** The files below a folder, in a fixed order. Links to files count; links to folders are entered with `followsLinks`. */
export function walk(top: string, skips: (name: string) => boolean = isPassedOver, followsLinks = false): string[] {
  const files: string[] = [];
  const visit = (folder: string, linksTaken: string[]): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = folder.endsWith(sep) ? folder + entry.name : folder + sep + entry.name;
      const kind = entry.isSymbolicLink() ? targetOf(path) : entry;
      if (kind?.isFile()) files.push(path);
      else if (!kind?.isDirectory() || skips(entry.name)) continue;
      else if (kind === entry) visit(path, linksTaken);
      else if (followsLinks && !linksTaken.includes(realpathSync(path)))
        visit(path, [...linksTaken, realpathSync(path)]);
    }
  };
  visit(top, [realpathSync(top)]);
  return files.sort();
}
