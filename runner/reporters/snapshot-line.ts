import type { SnapshotCounts } from '../protocol/snapshot-edits.js';

/** The summary's line on snapshots. */
export function snapshotLine({ written, changed, removed, obsolete }: SnapshotCounts): string {
  const parts = Object.entries({ written, changed, removed, obsolete })
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${count} ${word}`);
  return `Snapshots: ${parts.join(', ')}${obsolete > 0 ? ' (--update removes obsolete ones)' : ''}`;
}
