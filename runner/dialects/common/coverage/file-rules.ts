// Which files another tool would measure. The worker asks as it loads one, and the parent for those that none loaded.
import { isAbsolute } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';

export interface FileRules {
  /** `instrumentsSource` is as in the loading style. */
  measures(file: string, instrumentsSource?: boolean): boolean;
  /** The folders in which the files that no test loaded are reported too. */
  searched: string[];
  /** Whether such a file is reported, if `measures` is not all that counts. */
  countsUnloaded?(file: string): boolean;
}

export type PathTest = (path: string) => boolean;

export const withSlashes = (file: string): string => file.replaceAll('\\', '/');

export function isInside(folder: string, file: string): boolean {
  const path = relativePath(folder, file);
  return !path.startsWith('../') && !isAbsolute(path);
}

/** Whether any of the globs matches a path. Dots are nothing special. */
export function anyGlob(globs: string[], options?: { contains: boolean }): PathTest {
  const given = globs.filter(Boolean);
  if (given.length === 0) return () => false;
  const isMatch = loadPicomatch()(given, { dot: true, ...options });
  return (path) => isMatch(path);
}

export interface Selection {
  root: string;
  include?: string[] | undefined;
  exclude: string[];
  extensions?: string[] | undefined;
  /** Globs are matched against the whole path, and files outside the root count. */
  allowExternal?: boolean | undefined;
  excludeNodeModules?: boolean | undefined;
}

/** The rule of the package `test-exclude`, which nyc and Vitest before version 4 use. */
export function testExcludeRule(selection: Selection): PathTest {
  const { root, include = [], exclude, extensions = [], allowExternal, excludeNodeModules = true } = selection;
  // A glob also stands for all that lies in the folders it matches.
  // Picomatch would drop a leading `./` or a NUL, with which a glob matches no file in that package.
  const matcherOf = (globs: string[]): PathTest =>
    anyGlob(
      globs
        .filter((glob) => !glob.startsWith('./') && !glob.includes('\0'))
        .flatMap((glob) => (glob.endsWith('/**') ? glob : [glob, `${glob.replace(/\/$/, '')}/**`])),
    );
  const plain = (globs: string[]): string[] => globs.filter((glob) => !glob.startsWith('!'));
  const negated = (globs: string[]): string[] =>
    globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const isIncluded = include.length > 0 ? matcherOf(plain(include)) : () => true;
  const packages = excludeNodeModules ? ['**/node_modules/**'] : [];
  const isExcluded = matcherOf([...plain(exclude), ...negated(include), ...packages]);
  const isSpared = matcherOf(negated(exclude));
  return (file) => {
    if (extensions.length > 0 && !extensions.some((extension) => file.endsWith(extension))) return false;
    if (!allowExternal && !isInside(root, file)) return false;
    const path = allowExternal ? withSlashes(file) : relativePath(root, file);
    return isIncluded(path) && (!isExcluded(path) || isSpared(path));
  };
}
