// Node reads each package.json, and follows each link, once for a process. These say when its memory may be out of date.
import { dirname, join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { splitSpecifier } from '../../../../compiler/project/package-targets.js';
import { lstatSync } from '../../../platform/originals.js';

const WORKER_START = Date.now() - process.uptime() * 1000;

/** Unlike the time of modification, no tool can set this one back. */
function changeTimeOf(path: string): number | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.ctimeMs;
  } catch {
    // A part of the path is a file.
    return undefined;
  }
}

/** Whether a path exists, and has not changed since this worker began. */
export function isOlderThanWorker(path: string): boolean {
  return (changeTimeOf(path) ?? WORKER_START) < WORKER_START;
}

/** Whether the package that a bare specifier leads to was installed, linked or edited since this worker began. */
export function isRecentPackage(specifier: string, importer: string): boolean {
  const [name] = splitSpecifier(specifier);
  const own = nearestPackage(dirname(importer));
  if (own && (name[0] === '#' || name === own.contents.name)) return !isOlderThanWorker(own.file);
  for (let path = importer; dirname(path) !== path; path = dirname(path)) {
    const installed = join(dirname(path), 'node_modules', name);
    const changed = changeTimeOf(installed);
    if (changed !== undefined)
      return Math.max(changed, changeTimeOf(join(installed, 'package.json')) ?? 0) >= WORKER_START;
  }
  return false;
}
