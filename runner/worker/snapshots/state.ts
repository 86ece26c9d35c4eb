// What the code that is always loaded has in common with that which is loaded for the first snapshot.
import { basename, dirname, join } from 'node:path';
import type { FileRun } from '../engine/file-run.js';

/** For each file's run that has used snapshots, what is left to do at its end. */
export const finishers: WeakMap<FileRun, () => void> = new WeakMap();

/** Where a loader of ours is at work, it says which bytes of a file are the ones that run. */
export const loadedSources: { bytesOf?: (file: string) => Buffer | undefined } = {};

/** Where a test file's named snapshots are kept. */
export function snapPathOf(testFile: string): string {
  return join(dirname(testFile), '__snapshots__', `${basename(testFile)}.snap`);
}
