// Finds the hand-written mocks in `__mocks__` folders.
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { isFile, noteDiskRead } from '../../../../compiler/project/read-text.js';
import { unpatched } from '../../../engine/index.js';

const SCRIPT = /^\.(?:[cm]?[jt]s|[jt]sx|json)$/;

function namesIn(folder: string): string[] {
  noteDiskRead('names', folder);
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The file at `path`, or there with a script's extension, or the index of the folder there. */
function findScript(path: string): string | undefined {
  if (isFile(path)) return path;
  for (const stem of [path, join(path, 'index')]) {
    const name = basename(stem);
    const found = namesIn(dirname(stem)).find(
      (entry) => entry.startsWith(name) && SCRIPT.test(entry.slice(name.length)),
    );
    if (found) return join(dirname(stem), found);
  }
  return undefined;
}

/** The mock of a project's file, in the `__mocks__` beside it. */
export function manualMockOfFile(file: string): string | undefined {
  return unpatched(() => {
    const path = join(dirname(file), '__mocks__', basename(file));
    return isFile(path) ? path : findScript(path.slice(0, path.length - extname(path).length));
  });
}

/** The mock of a package or one of Node's modules, in the `__mocks__` of one of `roots`. */
export function manualMockOfPackage(specifier: string, roots: readonly string[]): string | undefined {
  const name = specifier.replace(/^node:/, '');
  return unpatched(() => roots.map((root) => findScript(join(root, '__mocks__', name))).find(Boolean));
}
