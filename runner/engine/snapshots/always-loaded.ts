// The part of the snapshot code that every file needs. The rest is loaded for the first snapshot.
import type { FileRun } from '../file-run.js';
import { host } from '../host.js';

/** For each file's run that has used snapshots, what is left to do at its end. */
export const finishers: WeakMap<FileRun, () => void> = new WeakMap();

/** Where a test file's named snapshots are kept. */
export function snapPathOf(testFile: string): string {
  const { basename, dirname, sep } = host.paths;
  return `${dirname(testFile)}${sep}__snapshots__${sep}${basename(testFile)}.snap`;
}
