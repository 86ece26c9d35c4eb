import { decodeText, isFile } from '../../../../compiler/project/read-text.js';
import type { Storage } from '../../../engine/host.js';
import { statSync } from '../../../platform/originals.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { hashText } from '../../../protocol/hash.js';
import { readIfPresent } from '../../../protocol/snapshot-reading.js';

export const storage: Storage = {
  has: isFile,
  readText(file) {
    const bytes = readIfPresent(file);
    return bytes && decodeText(bytes);
  },
  readExactly: (file) => readIfPresent(file)?.toString(),
  digestOf(file, loaded) {
    // Without a loader of ours, a file is taken to be the one that runs if it is older than the process.
    const isOlder = (): boolean => (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) <= performance.timeOrigin;
    const bytes = loaded ?? (isOlder() ? readIfPresent(file) : undefined);
    return hashText(bytes ? Buffer.from(bytes).toString('latin1') : '');
  },
  write: writeAtomically,
};
