// Settings files, such as package.json, are looked up often and parsed once.
import { dirname, join } from 'node:path';
import { type DiskRead, isFile, isUnchanged, noteDiskRead, recordReads } from './read-text.js';

interface Entry<Value> {
  /** Absent if the folder has no such file. */
  found: { value: Value } | undefined;
  reads: DiskRead[];
  checkedIn: number;
}

const tables: Map<string, unknown>[] = [];
let generation = 0;

/** Has every lookup parse its files again. */
export function forgetSettingsFiles(): void {
  for (const table of tables) table.clear();
}

/** Has every lookup compare its files with the disk when it is next used. */
export function recheckSettingsFiles(): void {
  generation++;
}

/** Makes a lookup of the nearest file called `name` at or above a folder. */
export function createNearest<Value>(
  name: string,
  read: (file: string) => Value,
): (folder: string) => Value | undefined {
  const entries = new Map<string, Entry<Value>>();
  tables.push(entries);

  function entryOf(folder: string): Entry<Value> {
    const known = entries.get(folder);
    if (known && (known.checkedIn === generation || known.reads.every(isUnchanged))) {
      known.checkedIn = generation;
      for (let index = 0; index < known.reads.length; index++) {
        const read = known.reads[index] as DiskRead;
        noteDiskRead(typeof read[1] === 'boolean' ? 'type' : 'content', read[0]);
      }
      return known;
    }
    const file = join(folder, name);
    const [found, reads] = recordReads(() => (isFile(file) ? { value: read(file) } : undefined));
    const entry = { found, reads, checkedIn: generation };
    entries.set(folder, entry);
    return entry;
  }

  return function nearest(folder): Value | undefined {
    const { found } = entryOf(folder);
    if (found) return found.value;
    return dirname(folder) === folder ? undefined : nearest(dirname(folder));
  };
}
