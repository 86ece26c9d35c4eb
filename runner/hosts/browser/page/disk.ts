// The project's files, as the server reads them for a frame.
import type { Storage } from '../../../engine/host.js';
import { callNow, setup } from './server.js';

const { files } = setup;

export function isFile(path: string): boolean {
  return path in files ? files[path] !== null : callNow('has', path);
}

export const storage: Storage = {
  has: isFile,
  readText: (path) => (path in files ? (files[path] ?? undefined) : callNow('readText', path)),
  readExactly: (path) => callNow('readExactly', path),
  digestOf: (path) => callNow('digestOf', path),
  write: (path, text) => callNow('writeCache', path, text),
};

// The rest stands in for `node:fs` and compiler/project/read-text.ts, in the code that a dialect shares with Node.

export function readText(path: string): string {
  return storage.readText(path) ?? '';
}

export function readdirSync(path: string): string[] {
  return callNow('namesIn', path);
}

/** The server notes what is read. */
export function noteDiskRead(): void {}
