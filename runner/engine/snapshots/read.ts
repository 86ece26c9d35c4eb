import type { FileRun } from '../file-run.js';
import { unpatched } from '../unpatched.js';

/** Reads stored snapshots out of the reach of a test's mocks, and has watch mode follow their file. */
export function readFor<Contents>(run: FileRun, file: string, read: () => Contents): Contents {
  if (run.options.isWatching) run.journal.channel.send({ type: 'loaded', file });
  return unpatched(read);
}
