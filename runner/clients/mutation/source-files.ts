// Which files are mutated.

import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInNodeModules, isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import {
  createExclusion,
  filesIn,
  isFolder,
  isTestCode,
  isTestName,
  isWithin,
  type RunPlan,
  type Settings,
  search,
} from '../../api.js';

/** Files with scripts inside markup. They are not mutated, and the report names them. */
const COMPONENT = /\.(vue|svelte|astro|marko)$/;

const hasCode = (file: string): boolean => isRunnable(file) || COMPONENT.test(file);

export class SourceFiles {
  readonly root: string;
  readonly isExcluded: (file: string) => boolean;
  private readonly workingFolder: string;
  /** Test files, set-up files and configurations. */
  private readonly tests: Set<string>;

  constructor(settings: Settings, { root, files, sources, profiles, setups }: RunPlan) {
    this.root = root;
    this.workingFolder = settings.workingFolder;
    this.isExcluded = createExclusion(settings);
    const testCode = [
      ...files.map(({ file }) => file),
      ...sources,
      ...profiles.flatMap((profile) => profile.sources),
      ...setups.flatMap(({ steps }) => steps.map(({ file }) => file)),
    ];
    this.tests = new Set(testCode.map((file) => resolve(root, file)));
  }

  private isSource(file: string): boolean {
    const name = relativePath(this.root, file);
    const isOfTests = this.tests.has(file) || isTestCode(name);
    return hasCode(file) && !isOfTests && !isInNodeModules(name) && !this.isExcluded(file);
  }

  /** The project's own, among the files that the tests load. */
  among(loaded: Iterable<string>): string[] {
    return [...loaded].filter((file) => isWithin(file, this.root) && this.isSource(file));
  }

  private expand(operand: string): string[] {
    const path = resolve(this.workingFolder, operand);
    if (isFolder(path)) return filesIn(path, this).filter((file) => this.isSource(file));
    if (!isFile(path)) {
      const { files, isMatch } = search(operand, this.workingFolder, this);
      return files.filter((file) => isMatch(file) && this.isSource(file));
    }
    if (!hasCode(path)) throw new UsageError(`${operand} has no JavaScript or TypeScript to mutate`);
    return this.tests.has(path) || isTestName(path) ? [] : [path];
  }

  /** Those that paths and globs stand for. The shell may have put test files among them. */
  named(operands: string[]): string[] {
    const lists = operands.map((operand) => this.expand(operand));
    const isEmpty = lists.every((files) => files.length === 0);
    const idle = operands.find((operand, index) => lists[index]?.length === 0 && (isEmpty || !isFile(operand)));
    if (idle !== undefined)
      throw new UsageError(`no source file matches ${idle}; give the code to mutate, and choose tests with --tests`);
    return [...new Set(lists.flat().map((file) => realpathSync.native(file)))];
  }
}
