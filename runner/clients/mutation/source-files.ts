// Which files are mutated.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInNodeModules, isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { setUpFilesOf } from '../../parent/config/set-up-files.js';
import type { Settings } from '../../parent/config/settings.js';
import { workingFolder } from '../../parent/config/working-folder.js';
import { createExclusion } from '../../parent/plan/exclusion.js';
import { filesIn, isFolder, isTestName, isWithin } from '../../parent/plan/folders.js';
import { search } from '../../parent/plan/globs.js';
import { sourcesOf } from '../../parent/plan/workspaces/suite.js';

/** Files with scripts inside markup. They are not mutated, and the report names them. */
const COMPONENT = /\.(vue|svelte|astro|marko)$/;
const TEST_CODE = /(^|\/)(test|tests|__tests__|__mocks__)\/|\.bench\.\w+$/;

const hasCode = (file: string): boolean => isRunnable(file) || COMPONENT.test(file);

export class SourceFiles {
  readonly root: string;
  readonly isExcluded: (file: string) => boolean;
  private readonly tests: Set<string>;

  constructor(settings: Settings, testFiles: string[]) {
    this.root = settings.root;
    this.isExcluded = createExclusion(settings);
    const all = [settings, ...(settings.workspace?.projects ?? []).map((project) => project.settings)];
    this.tests = new Set([...testFiles, ...all.flatMap(setUpFilesOf), ...sourcesOf(settings)]);
  }

  private isSource(file: string): boolean {
    const name = relativePath(this.root, file);
    const isTestCode = this.tests.has(file) || isTestName(name) || TEST_CODE.test(name);
    return hasCode(file) && !isTestCode && !isInNodeModules(name) && !this.isExcluded(file);
  }

  /** The project's own, among the files that the tests load. */
  among(loaded: Iterable<string>): string[] {
    return [...loaded].filter((file) => isWithin(file, this.root) && this.isSource(file));
  }

  private expand(operand: string): string[] {
    const path = resolve(workingFolder(), operand);
    if (isFolder(path)) return filesIn(path, this).filter((file) => this.isSource(file));
    if (!isFile(path)) {
      const { files, isMatch } = search(operand, workingFolder(), this);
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
