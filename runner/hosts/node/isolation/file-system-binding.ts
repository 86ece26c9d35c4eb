// Packages that fake the file system go beneath `fs`, to the native functions that `process.binding` hands out.

import { remember, unpatched } from '../../../engine/unpatched.js';
import { processInternals } from '../../../platform/node-internals.js';
import { shieldFiles } from '../../../platform/originals.js';

/** Once a test calls `process.binding('fs')`, the runner's own I/O bypasses its patches, and `onExposed` is called. */
export function watchFsBinding(onExposed: () => void): void {
  const { binding } = processInternals;
  let isExposed = false;
  if (!binding) return;
  processInternals.binding = (name) => {
    const found = binding(name);
    if (name === 'fs' && !isExposed) {
      isExposed = true;
      remember(found);
      shieldFiles(unpatched);
      onExposed();
    }
    return found;
  };
}
