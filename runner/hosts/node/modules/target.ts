import { OWN_FOLDER } from '../../../../compiler/installation.js';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import type { FileRun } from '../../../engine/file-run.js';
import type { LoadingStyle } from './style.js';

/** What a specifier refers to. */
export interface Target {
  /** A `file` is compiled and evaluated here, and an `asset` stands for a file that is not code. A `url` is Node's to load. */
  kind: 'file' | 'asset' | 'builtin' | 'served' | 'url';
  /** A file's path, or else the specifier. */
  path: string;
  /** A query or fragment, which makes another instance of the same file. */
  suffix: string;
  /** Whether the importer honours `__esModule`, as TypeScript that `tsc` makes CommonJS of does. */
  usesInterop: boolean;
}

export function createTarget(kind: Target['kind'], path: string, suffix = '', usesInterop = false): Target {
  return { kind, path, suffix, usesInterop };
}

/** Whether a file is part of this package. Node loads those, once. */
export function isOwnFile(file: string): boolean {
  return file.startsWith(OWN_FOLDER);
}

/** Whether a file belongs to an installed package, and so runs as it is written, by Node's rules alone. */
export function isPackageFile({ options, assignment }: FileRun, file: string): boolean {
  if (isOwnFile(file)) return true;
  if (!isInNodeModules(file) || isTypeScript(file) || file === assignment.file) return false;
  return !isInNodeModules(options.root) || isInNodeModules(relativePath(options.root, file));
}

/** Whether a file is loaded in the style of the project's runner, as packages are not unless that runner says so. */
export function followsStyle(run: FileRun, style: LoadingStyle, file: string): boolean {
  return !isPackageFile(run, file) || !!style.treatsAsProject?.(file);
}

export function codedError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** The name of one of Node's modules, in the form that tells it from a package's. */
export function builtinName(specifier: string): string {
  return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
}
