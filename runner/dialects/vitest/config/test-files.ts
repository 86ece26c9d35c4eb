// The files that Vitest would run.
import { isAbsolute } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { walk } from '../../../../compiler/project/walk.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { textOf } from '../../../parent/plan/mentions.js';
import { type Configuration, DEFAULT_INCLUDE, defaultExcludeOf } from './defaults.js';

/** Whether a file, or a folder that it is in, matches one of the globs, which count from `top`. */
export function matcherOf(globs: string[], top: string): (file: string) => boolean {
  const plain = globs.map((glob) => (isAbsolute(glob) ? relativePath(top, glob) : glob).replace(/^\.\/|\/$/g, ''));
  const patterns = plain.filter(Boolean).flatMap((glob) => (/[*}]$/.test(glob) ? glob : [glob, `${glob}/**`]));
  const isMatch = loadPicomatch()(patterns, { dot: true });
  return (file) => isMatch(relativePath(top, file));
}

export class TestFiles {
  readonly ignores: (file: string) => boolean;
  private found: string[] | undefined;
  private readonly include: string[];

  constructor(
    private readonly test: Configuration,
    private readonly top: string,
    version: number,
  ) {
    const include: string[] = [test.include ?? DEFAULT_INCLUDE].flat();
    const negated = include.filter((glob) => /^![^(]/.test(glob));
    this.include = include.filter((glob) => !negated.includes(glob));
    this.ignores = matcherOf(
      [test.exclude ?? defaultExcludeOf(version), negated.map((glob) => glob.slice(1))].flat(),
      top,
    );
  }

  /** Looks at the disk again. */
  find(): string[] {
    const { test, top, include, ignores } = this;
    const isIncluded = matcherOf(include, top);
    const mayHoldTests = matcherOf(test.includeSource ?? [], top);
    const skips = (name: string, folder: string): boolean => name === 'node_modules' || ignores(folder);
    const files = isFolder(top) ? walk(top, skips, true, () => undefined) : [];
    const hasTests = (file: string): boolean =>
      isIncluded(file) || (mayHoldTests(file) && textOf(file).includes('import.meta.vitest'));
    return files.filter((file) => hasTests(file) && !ignores(file));
  }

  /** Those that were there at first. */
  get initial(): string[] {
    this.found ??= this.find();
    return this.found;
  }
}
