import { dirname, join } from 'node:path';
import { isFile } from './read-text.js';

const memories: Map<string, unknown>[] = [];

/** Has every lookup read its files again. */
export function forgetSettingsFiles(): void {
  for (const memory of memories) memory.clear();
}

/** Makes a lookup of the nearest file called `name` at or above a folder, which reads each file once. */
export function createNearest<Value>(
  name: string,
  read: (file: string) => Value,
): (folder: string) => Value | undefined {
  const known = new Map<string, Value | undefined>();
  memories.push(known);
  return function nearest(folder) {
    if (!known.has(folder)) {
      const [file, parent] = [join(folder, name), dirname(folder)];
      known.set(folder, isFile(file) ? read(file) : parent === folder ? undefined : nearest(parent));
    }
    return known.get(folder);
  };
}
