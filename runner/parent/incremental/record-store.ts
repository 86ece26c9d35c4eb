// The folder of `--incremental`. It has a file for each record, and one for each part that several records refer to.
// Their names are the same in every copy of the project, so folders can be merged.

import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { attempt } from '../../platform/attempt.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import { shortHash } from '../../protocol/inputs-fingerprint.js';

const MAX_BYTES = 256 * 2 ** 20;
/** Only such files are ever removed, since the user chooses the folder. */
const OWN_NAME = /^[0-9a-f]{24}\.(record|part)$/;

/** Gzip has a checksum, so a damaged file counts as none. */
function readJson<Data>(path: string): Data | undefined {
  return attempt(() => JSON.parse(gunzipSync(readFileSync(path)).toString())) ?? undefined;
}

/** A read-only or full disk only makes the next run slower. */
function writeJson(path: string, text: string): void {
  attempt(() => writeAtomically(path, gzipSync(text, { level: 1 })));
}

export class RecordStore {
  private readonly partsRead = new Map<string, unknown>();
  private readonly partsWritten = new Map<object, string>();

  constructor(private readonly folder: string) {}

  private pathOf(hash: string, kind: 'record' | 'part'): string {
    // Some disks ignore case.
    return join(this.folder, `${Buffer.from(hash, 'base64url').toString('hex')}.${kind}`);
  }

  read<Data>(name: string): Data | undefined {
    return readJson(this.pathOf(shortHash(name), 'record'));
  }

  /** Without a record, the old one is removed. */
  write(name: string, record: object | undefined): void {
    const path = this.pathOf(shortHash(name), 'record');
    if (record) writeJson(path, JSON.stringify(record));
    else attempt(() => rmSync(path, { force: true }));
  }

  readPart<Data>(id: string): Data | undefined {
    if (!this.partsRead.has(id)) this.partsRead.set(id, readJson(this.pathOf(id, 'part')));
    return this.partsRead.get(id) as Data | undefined;
  }

  /** Gives the part's id, which is a hash of it. One object is written only once. */
  writePart(part: object): string {
    const known = this.partsWritten.get(part);
    if (known) return known;
    const text = JSON.stringify(part);
    const id = shortHash(text);
    writeJson(this.pathOf(id, 'part'), text);
    this.partsWritten.set(part, id);
    return id;
  }

  /** Removes the oldest files while the folder is too large. Another run may be doing the same. */
  prune(maxBytes = MAX_BYTES): void {
    attempt(() => {
      const files = readdirSync(this.folder)
        .filter((name) => OWN_NAME.test(name))
        .map((name) => ({ path: join(this.folder, name), stats: statSync(join(this.folder, name)) }));
      let total = 0;
      for (const { path, stats } of files.sort((left, right) => right.stats.mtimeMs - left.stats.mtimeMs)) {
        total += stats.size;
        if (total > maxBytes) rmSync(path, { force: true });
      }
    });
  }
}
