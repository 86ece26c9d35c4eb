import { resolve } from 'node:path';
import { loadPicomatch } from '../../../compiler/lazy.js';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Settings } from '../config/settings.js';
import { escapeNames } from './globs.js';

/** Whether a file is, or lies in, what one of the patterns names. They count from `folder`. */
export function matcherOf(patterns: string[] | undefined, folder: string): (file: string) => boolean {
  if (!patterns?.length) return () => false;
  const globs = patterns.flatMap((pattern) => {
    const glob = /^\.{0,2}[\\/]|^\w:/.test(pattern)
      ? relativePath(folder, resolve(folder, pattern))
      : pattern.replace(/\/$/, '');
    // As in .gitignore, a folder stands for all in it, and a bare name is matched at any depth.
    const anywhere = pattern.includes('/') ? glob : `**/${glob}`;
    const escaped = escapeNames(anywhere, folder);
    return [escaped, `${escaped}/**`];
  });
  const isMatch = loadPicomatch()(globs, { dot: true });
  return (file) => isMatch(relativePath(folder, file));
}

/** Whether `--exclude`, typed or stored, leaves a file out. */
export function createExclusion({ flags, stored, root, workingFolder }: Settings): (file: string) => boolean {
  const matchers = [matcherOf(flags.exclude, workingFolder), matcherOf(stored.exclude, root)];
  return (file) => matchers.some((matches) => matches(file));
}
