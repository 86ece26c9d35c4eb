// Packages that fake the file system go beneath `fs`, to the native functions that `process.binding` hands out.
import { shieldFiles } from '../../platform/originals.js';
import { protect, withOriginals } from './essentials.js';

/** From when a test first asks for those, the runner's reads and writes go round its patches. `onExposed` is told too. */
export function followBindings(onExposed: (name: string, binding: object) => void): void {
  const owner = process as unknown as { binding(name: string): object };
  const { binding } = owner;
  let isExposed = false;
  owner.binding = (name) => {
    const found = binding(name);
    if (name === 'fs' && !isExposed) {
      isExposed = true;
      protect(found);
      shieldFiles(withOriginals);
      onExposed("process.binding('fs')", found);
    }
    return found;
  };
}
