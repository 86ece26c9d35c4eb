// The way in. All else of snapshots is a bundle of its own, which a file without them never loads.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { isFile } from '../../../compiler/project/read-text.js';
import type { FileRun } from '../file-run.js';
import { unpatched } from '../unpatched.js';
import { finishers, snapPathOf } from './state.js';

type Snapshots = typeof import('./index.js');

export const loadSnapshots: () => Snapshots = lazily<Snapshots>(bundlePath('snapshots'));

/** Ends a file's snapshots. A file that took none may still have stored ones, which are now obsolete. */
export function finishSnapshots(run: FileRun): void {
  if (run.options.list || run.options.isBenchmarking) return;
  if (!finishers.has(run) && isFile(snapPathOf(run.assignment.file))) loadSnapshots().storeOf(run);
  const finish = finishers.get(run);
  if (finish) unpatched(finish);
}
