// The project's files, as discovery and coverage see them.
import { statSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { isPassedOver, walk } from '../../../compiler/project/walk.js';

/** Whether a file's name says that it holds tests. */
export function isTestName(file: string): boolean {
  return /\.(test|spec)\.([cm]?[jt]s|[jt]sx)$/.test(file);
}

/** A path without what an import may leave out or spell otherwise. */
export function stemOf(file: string): string {
  return file.replace(/\.([cm]?[jt]s|[jt]sx|json)$/, '').replace(/[\\/]index$/, '');
}

/** Whether there is a folder at a path. */
export function isFolder(path: string): boolean {
  try {
    return !!statSync(path, { throwIfNoEntry: false })?.isDirectory();
  } catch {
    // A part of the path is a file, or the name is too long to exist.
    return false;
  }
}

/** Whether a path lies below a folder. */
export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The folders below `top` that hold a path, innermost first. */
export function foldersBetween(top: string, path: string): string[] {
  const folder = dirname(path);
  return folder.length > top.length ? [folder, ...foldersBetween(top, folder)] : [];
}

/** The project whose folders are searched. */
export interface Terrain {
  root: string;
  isExcluded(path: string): boolean;
  onUnreadable?(path: string, cause: string): void;
}

/** The files below a folder. `enters` may let in a folder that is passed over. */
export function filesIn(
  top: string,
  { root, isExcluded, onUnreadable }: Terrain,
  enters?: (name: string, folder: string) => boolean,
): string[] {
  const skips = (name: string, folder: string): boolean => isPassedOver(folder, root) && !enters?.(name, folder);
  return walk(top, skips, false, (path, error) => {
    if (!isExcluded(path)) onUnreadable?.(path, (error as NodeJS.ErrnoException).code ?? error.message);
  });
}

/** Whether a path, counted from its package, is by its name that of a test or of a test's helper. */
export function isTestCode(name: string): boolean {
  return /(^|\/)(test|tests|__tests__|__mocks__)\/|\.(test|spec|bench)\./.test(name);
}

/** The scripts of a package that are tests or their helpers. */
export function testCodeIn(home: string): string[] {
  const files = filesIn(home, { root: home, isExcluded: () => true });
  return files.filter((file) => isScript(file) && isTestCode(relativePath(home, file)));
}
