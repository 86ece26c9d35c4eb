// One file for each job that passed. Its name is the same in every copy of the project, so folders can be merged.

import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { writeAtomically } from '../../platform/write-atomically.js';
import type { PathInput } from '../../protocol/inputs.js';
import { shortHash } from '../../protocol/inputs-fingerprint.js';
import type { FileOutcome } from '../results/tally.js';

/** What a job depended on when it passed, and its results. */
export interface RunRecord {
  /** A hash of the versions of Node and everycheck. */
  versions: string;
  settings: string;
  /** Why it must run whatever has changed. */
  unobservable?: string | undefined;
  paths: PathInput[];
  /** A hash of each value, by its name. */
  variables: [name: string, value: string][];
  /** A hash of all the names, if they were listed. */
  variableNames?: string | undefined;
  outcomes: FileOutcome[];
}

const MAX_BYTES = 256 * 2 ** 20;
const SUFFIX = '.record';

export class RecordStore {
  constructor(private readonly folder: string) {}

  private pathOf(name: string): string {
    // Some disks ignore case.
    return join(this.folder, Buffer.from(shortHash(name), 'base64url').toString('hex') + SUFFIX);
  }

  /** Gzip has a checksum, so a damaged record counts as none. */
  read(name: string): RunRecord | undefined {
    try {
      return JSON.parse(gunzipSync(readFileSync(this.pathOf(name))).toString());
    } catch {
      return undefined;
    }
  }

  /** Without a record, the old one is removed. */
  write(name: string, record: RunRecord | undefined): void {
    try {
      if (record) writeAtomically(this.pathOf(name), gzipSync(JSON.stringify(record), { level: 1 }));
      else rmSync(this.pathOf(name), { force: true });
    } catch {
      // A read-only or full disk only makes the next run slower.
    }
  }

  /** Removes the oldest records while the folder is too large. */
  prune(maxBytes = MAX_BYTES): void {
    try {
      const files = readdirSync(this.folder)
        .filter((name) => name.endsWith(SUFFIX))
        .map((name) => ({ path: join(this.folder, name), stats: statSync(join(this.folder, name)) }));
      let total = 0;
      for (const { path, stats } of files.sort((left, right) => right.stats.mtimeMs - left.stats.mtimeMs)) {
        total += stats.size;
        if (total > maxBytes) rmSync(path, { force: true });
      }
    } catch {
      // There is no folder yet, or another run is pruning it.
    }
  }
}
