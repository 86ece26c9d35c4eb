import { rmSync } from 'node:fs';
import { relativePath } from '../../../compiler/project/paths.js';
import { createFailure } from '../../protocol/failure.js';
import { runFailure } from './report.js';
import type { FileOutcome } from './tally.js';

/** Snapshot files whose tests are gone fail the run, as under Jest. With `updates` they are removed instead. */
export function settleObsoleteFiles(
  { obsoleteFiles: files, root }: { obsoleteFiles: string[]; root: string },
  updates: boolean,
  note: (text: string) => void,
): FileOutcome[] {
  for (const file of updates ? files : []) {
    rmSync(file, { force: true });
    note(`removed ${relativePath(root, file)}, which belongs to no test file`);
  }
  const complaints = (updates ? [] : files).map((file) =>
    createFailure('policy', `${relativePath(root, file)} belongs to no test file. --update removes it.`),
  );
  return complaints.length > 0 ? [runFailure('obsolete snapshot files', ...complaints)] : [];
}
