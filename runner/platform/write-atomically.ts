import { dirname } from 'node:path';
import { mkdirSync, renameSync, rmSync, writeFileSync } from './originals.js';

/** Replaces a file whole, so that another run never reads half of it. */
export function writeAtomically(file: string, contents: string | Uint8Array): void {
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    try {
      writeFileSync(temporary, contents);
    } catch {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(temporary, contents);
    }
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
