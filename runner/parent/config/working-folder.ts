import { realpathSync } from 'node:fs';

let folder: string | undefined;

/** The working directory by its real path, as modules are known. Windows leaves a junction in `process.cwd()`. */
export function workingFolder(): string {
  folder ??= realpathSync.native(process.cwd());
  return folder;
}
