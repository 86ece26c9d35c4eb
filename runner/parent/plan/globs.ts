// Brackets are both the syntax of globs and common in names: app/(shop)/[id]. A name that exists wins.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadPicomatch } from '../../../compiler/lazy.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { filesIn, isFolder, type Terrain } from './folders.js';

const BRACKET = /[()[\]{}]/;

const literal = (name: string): string => name.replace(/[()[\]{}*?!+@|]/g, '\\$&');
const segmentsOf = (pattern: string): string[] => pattern.split(process.platform === 'win32' ? /[\\/]/ : '/');

/** The names of all files and folders below a folder. */
function namesBelow(top: string): Set<string> {
  const files = isFolder(top) ? filesIn(top, { root: top, isExcluded: () => true }) : [];
  return new Set(files.flatMap((file) => relativePath(top, file).split('/')));
}

/** A pattern's leading segments that are plain or exist, and a glob for the rest. */
function split(pattern: string, folder: string): { base: string[]; rest: string[] } {
  const segments = segmentsOf(pattern);
  const pathOf = (count: number): string => resolve(folder, segments.slice(0, count).join('/'));
  const isName = (segment: string, index: number): boolean =>
    !/[*?]/.test(segment) && (!BRACKET.test(segment) || existsSync(pathOf(index + 1)));
  const first = segments.findIndex((segment, index) => !isName(segment, index));
  const length = first < 0 ? segments.length : first;
  let names: Set<string> | undefined;
  const rest = segments.slice(length).map((segment) => {
    if (BRACKET.test(segment) && !segment.includes('*')) {
      names ??= namesBelow(pathOf(length));
      if (names.has(segment)) return literal(segment);
    }
    // Parentheses that offer no choice, and follow no operator, are no syntax.
    return segment.replace(/(?<![@?!+*\\])\(([^|()]*)\)/g, '\\($1\\)');
  });
  return { base: segments.slice(0, length), rest };
}

/** A pattern that counts from `folder`, with the names in it escaped. */
export function escapeNames(pattern: string, folder: string): string {
  const { base, rest } = split(pattern, folder);
  return [...base.map((name) => (BRACKET.test(name) ? literal(name) : name)), ...rest].join('/');
}

export interface Search {
  /** Where the pattern's fixed beginning leads. */
  top: string;
  /** All files below it. */
  files: string[];
  isMatch(path: string): boolean;
}

/** Looks where a glob that counts from `folder` could match. */
export function search(pattern: string, folder: string, terrain: Terrain): Search {
  const { base, rest } = split(pattern, folder);
  const top = resolve(folder, base.map((name) => `${name}/`).join(''));
  if (rest.length === 0 || !isFolder(top)) return { top, files: [], isMatch: () => false };
  const matches = loadPicomatch()(rest.join('/'));
  const files = filesIn(top, terrain, (name) => rest.includes(name));
  return { top, files, isMatch: (path) => matches(relativePath(top, path) || '.') };
}
