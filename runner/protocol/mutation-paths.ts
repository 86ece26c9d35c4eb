// Rules about paths that the parent and the workers of `mutate` share.
import { sep } from 'node:path';

/** Whether a path is a folder, or lies below it. */
export function isAtOrBelow(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The same place below another folder. A path that is not below `from` stays as it is. */
export function rebase(path: string, from: string, to: string): string {
  return isAtOrBelow(path, from) ? to + path.slice(from.length) : path;
}
