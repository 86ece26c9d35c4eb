// Loads the code for snapshots on first use, so that a file without them does not pay for it.
import type { FileRun } from '../file-run.js';
import { host, lazyPart } from '../host.js';
import type { TestFile } from '../tree.js';
import { unpatched } from '../unpatched.js';
import { finishers, snapPathOf } from './always-loaded.js';

type Snapshots = typeof import('./index.js');

export const loadSnapshots: () => Snapshots = lazyPart('snapshots');

/** Ends a file's snapshots. A file that took none may still have stored ones, which are now obsolete. */
export function finishSnapshots(run: FileRun): void {
  if (run.options.list || run.options.isBenchmarking) return;
  for (let index = 0; index < run.files.length && !finishers.has(run); index++)
    if (host.storage.has(snapPathOf((run.files[index] as TestFile).path))) loadSnapshots().storeOf(run);
  const finish = finishers.get(run);
  if (finish) unpatched(finish);
}
