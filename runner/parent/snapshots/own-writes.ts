// Remembers what snapshots wrote, so that watch mode does not take it for the user's change and run for ever.
import { readFileSync } from '../../platform/originals.js';

/** The last contents that each file was given. Nothing stands for its removal. */
export const ownWrites: Map<string, Buffer | undefined> = new Map();

/** Whether a file is as the saving of snapshots left it. */
export function isOwnWrite(file: string): boolean {
  if (file.endsWith(`.${process.pid}.tmp`)) return true;
  if (!ownWrites.has(file)) return false;
  const written = ownWrites.get(file);
  let isSame: boolean;
  try {
    const bytes = readFileSync(file);
    isSame = !!written?.equals(bytes);
  } catch {
    isSame = !written;
  }
  // Changing it back is a change too.
  if (!isSame) ownWrites.delete(file);
  return isSame;
}
