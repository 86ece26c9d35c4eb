import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { FileResult } from '../../protocol/events.js';
import type { Failure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import type { SnapshotCounts, SnapshotEdit } from '../../protocol/snapshot-edits.js';

const loadSaving = lazily<typeof import('./save.js')>(bundlePath('save-snapshots'));

/** What one test file's workers have asked to be written, kept until the last of them is done. */
export class PendingSnapshots {
  private edits: [id: string, edit: SnapshotEdit][] = [];

  constructor(private readonly root: string) {}

  take(message: Message): void {
    if (message.type === 'snapshot') this.edits.push([message.id, message.edit]);
    if (message.type === 'retry' || message.type === 'repeat')
      this.edits = this.edits.filter(([id]) => !`${id}.`.startsWith(`${message.id}.`));
  }

  /** Writes the edits of one test file, and gives the field of its result. A test whose snapshot is not saved fails. */
  save(isOfFile: (id: string) => boolean, fail: (id: string, failure: Failure) => void): Pick<FileResult, 'snapshots'> {
    const edits = this.edits.filter(([id]) => isOfFile(id));
    const snapshots = edits.length > 0 && loadSaving().saveSnapshots(this.root, edits, fail);
    return snapshots ? { snapshots } : {};
  }
}

/** The field of the report that sums those of the files, if any has one. */
export function sumSnapshots(files: FileResult[]): Pick<FileResult, 'snapshots'> {
  const all = files.flatMap(({ snapshots }) => snapshots ?? []);
  const sum = (key: keyof SnapshotCounts): number => all.reduce((total, counts) => total + counts[key], 0);
  if (all.length === 0) return {};
  return {
    snapshots: { written: sum('written'), changed: sum('changed'), obsolete: sum('obsolete'), removed: sum('removed') },
  };
}
