// Reads stored snapshots from the disk, for the parent and for a Node worker.
import { decodeText } from '../../compiler/project/read-text.js';
import { readFileSync } from '../platform/originals.js';
import { parseSnapshots, type SnapshotFile } from './snapshot-file.js';

/** A file's bytes, or nothing if there is no such file. */
export function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Reads a snapshot file. One that does not exist is empty. */
export function readSnapshots(file: string, name: string): SnapshotFile {
  const bytes = readIfPresent(file);
  return parseSnapshots(bytes ? decodeText(bytes) : '', name);
}
