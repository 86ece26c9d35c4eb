// What the code that is always loaded has in common with that which is loaded for the first snapshot.
import path from 'node:path';
import type { FileRun } from '../file-run.js';

// Held now, since every file's end needs them, and a test may have replaced them.
const { basename, dirname, sep } = path;

/** For each file's run that has used snapshots, what is left to do at its end. */
export const finishers: WeakMap<FileRun, () => void> = new WeakMap();

/** Where a test file's named snapshots are kept. */
export function snapPathOf(testFile: string): string {
  return `${dirname(testFile)}${sep}__snapshots__${sep}${basename(testFile)}.snap`;
}
