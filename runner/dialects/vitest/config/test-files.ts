// The files that Vitest would run, and their order (node/project.ts).
import { isAbsolute, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { DEFAULT_INCLUDE, DEFAULT_TYPE_TESTS, defaultExcludeOf } from './defaults.js';
import { loadLibraries } from './libraries.js';
import type { ResolvedProject } from './resolve-project.js';

/** Whether a file, or a folder that it is in, matches one of the globs, which count from `top`. */
export function matcherOf(globs: string[], top: string): (file: string) => boolean {
  const plain = globs.map((glob) => (isAbsolute(glob) ? relativePath(top, glob) : glob).replace(/^\.\/|\/$/g, ''));
  const patterns = plain.filter(Boolean).flatMap((glob) => (/[*}]$/.test(glob) ? glob : [glob, `${glob}/**`]));
  const isMatch = loadPicomatch()(patterns, { dot: true });
  return (file) => isMatch(relativePath(top, file));
}

export class TestFiles {
  /** The folder that the globs count from. */
  private readonly top: string;
  private readonly exclude: string[];

  /** `cwd` is the folder that Vitest runs in. */
  constructor(
    private readonly project: ResolvedProject,
    private readonly cwd: string,
  ) {
    const { test, root, origin } = project;
    this.top = test.dir ? resolve(cwd, test.dir) : root;
    this.exclude = [test.exclude ?? defaultExcludeOf(origin.release.version), test.cliExclude ?? []].flat();
  }

  private glob(include: string[], ignore: string[]): string[] {
    const found = loadLibraries().globSync(include, { cwd: this.top, ignore, dot: true, expandDirectories: false });
    return found.map((file) => resolve(this.top, file)).sort();
  }

  find(): string[] {
    const { include = DEFAULT_INCLUDE, includeSource = [], typecheck } = this.project.test;
    if (typecheck?.enabled && typecheck.only) return [];
    const inSource = this.glob(includeSource, this.exclude).filter((file) =>
      readText(file).includes('import.meta.vitest'),
    );
    return [...new Set([...this.glob(include, this.exclude), ...inSource])];
  }

  /** The files that are checked and not run. */
  findTypeTests(): string[] {
    const { test, origin } = this.project;
    const { enabled, include = DEFAULT_TYPE_TESTS, exclude } = test.typecheck ?? {};
    return enabled ? this.glob(include, exclude ?? defaultExcludeOf(origin.release.version)) : [];
  }

  /** As in tinyglobby, a negated pattern among the excluded ones brings nothing back. */
  createExclusion(): (file: string) => boolean {
    const isNegated = (glob: string): boolean => /^![^(]/.test(glob);
    const negated = [this.project.test.include ?? []].flat().filter(isNegated);
    const globs = [...this.exclude.filter((glob) => !isNegated(glob)), ...negated.map((glob) => glob.slice(1))];
    return matcherOf(globs, this.top);
  }

  isChosenBy(filter: string, file: string): boolean {
    const name = relativePath(this.top, file).toLowerCase();
    const asPath = relativePath(this.top, resolve(this.cwd, filter)) + (filter.endsWith('/') ? '/' : '');
    return [filter, asPath].some((text) => name.includes(text.toLowerCase()));
  }

  /** The files as the project's own sequencer orders them. It gets the little that is known before a run. */
  async sort(files: string[]): Promise<string[]> {
    const { test, root, name } = this.project;
    const config = { ...test, root, name };
    const project = { name, config, getName: () => name };
    const cache = { getFileTestResults: () => undefined, getFileStats: () => undefined };
    // Before Vitest 3, a file came as a pair.
    const specifications = files.map((moduleId) => Object.assign([project, moduleId], { project, moduleId }));
    try {
      const sorted: { moduleId: string }[] = await new test.sequence.sequencer({ config, cache }).sort(specifications);
      return sorted.map(({ moduleId }) => moduleId);
    } catch (error) {
      throw new ConfigurationError(`Vitest's option "sequence.sequencer" failed: ${(error as Error).message}`);
    }
  }
}
