// Carries out the edits that one test file asked for. Each file is replaced whole, or stays as it was.
import fs from 'node:fs';
import { relativePath } from '../../../compiler/project/paths.js';
import { rmSync } from '../../platform/originals.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { EntryTarget, InlineTarget, SnapshotCounts, SnapshotEdit, Target } from '../../protocol/snapshot-edits.js';
import { readIfPresent, readSnapshots } from '../../protocol/snapshot-reading.js';
import { withInlineSnapshots } from './inline.js';
import { ownWrites } from './own-writes.js';
import { printSnapshots } from './print.js';

/** An edit, with the id of the test that asked for it. */
type Request = [id: string, edit: SnapshotEdit];

function spotOf(target: Target): string {
  return target.kind === 'entry' ? ` "${target.key}"` : target.kind === 'inline' ? `:${target.place}` : '';
}

function withEntries(file: string, edits: SnapshotEdit<EntryTarget>[], name: string): Buffer | undefined {
  const stored = readSnapshots(file, name);
  for (const { target, change, text } of edits) {
    if (change === 'removed') stored.entries.delete(target.key);
    else stored.entries.set(target.key, text);
  }
  const { layout } = (edits[0] as SnapshotEdit<EntryTarget>).target;
  return stored.entries.size > 0 ? Buffer.from(printSnapshots(stored, layout)) : undefined;
}

/** What a file is to hold after these edits, or nothing if it is to go. */
function contentsOf(file: string, edits: SnapshotEdit[], name: string): Buffer | undefined {
  const { target, text } = edits[0] as SnapshotEdit;
  if (edits.some((edit) => edit.target.kind !== target.kind)) throw new Error('it is used for two kinds of snapshot');
  if (target.kind === 'file') return Buffer.from(text);
  if (target.kind === 'entry') return withEntries(file, edits as SnapshotEdit<EntryTarget>[], name);
  return withInlineSnapshots(file, readIfPresent(file), edits as SnapshotEdit<InlineTarget>[], name);
}

/** A link stays a link, and a file keeps its permissions. */
function replace(file: string, contents: Buffer | undefined): void {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  const real = stats ? fs.realpathSync(file) : file;
  if (stats) fs.accessSync(real, fs.constants.W_OK);
  if (contents) writeAtomically(real, contents);
  else rmSync(file, { force: true });
  if (contents && stats) fs.chmodSync(real, stats.mode);
  ownWrites.set(file, contents).set(real, contents);
}

/** Saves what it can and counts it, unless there is nothing to count. `fail` hears of each test whose snapshot is not saved. */
export function saveSnapshots(
  root: string,
  requests: Request[],
  fail: (id: string, failure: Failure) => void,
): SnapshotCounts | undefined {
  const counts = { written: 0, changed: 0, obsolete: 0, removed: 0 };
  const refuse = (refused: Request[], message: string): void => {
    for (const id of new Set(refused.map(([asker]) => asker))) fail(id, createFailure('error', message));
  };
  for (const [file, all] of groupBy(requests, ([, { target }]) => target.file)) {
    const name = relativePath(root, file);
    const wanted: Request[] = [];
    const edits: SnapshotEdit[] = [];
    for (const [spot, sameSpot] of groupBy(all, ([, { target }]) => spotOf(target))) {
      const [, edit] = sameSpot[0] as Request;
      if (sameSpot.some(([, { text }]) => text !== edit.text)) {
        refuse(sameSpot, `The snapshot ${name}${spot} was reached with different values, so none was written.`);
      } else if (edit.change === 'obsolete') counts.obsolete++;
      else if (edit.change !== 'same') {
        for (const request of sameSpot) wanted.push(request);
        edits.push(edit);
      }
    }
    try {
      if (edits.length > 0) replace(file, contentsOf(file, edits, name));
      for (const { change } of edits) counts[change as keyof SnapshotCounts]++;
    } catch (error) {
      refuse(wanted, `No snapshot was written to ${name}: ${(error as Error).message}`);
    }
  }
  return Object.values(counts).some(Boolean) ? counts : undefined;
}
