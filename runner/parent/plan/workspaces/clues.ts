// Signs that a file which has failed in its package's folder was written for the root. Running it there without one
// could do harm, since a test may write or delete by a relative path.
import { existsSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { isFile } from '../../../../compiler/project/read-text.js';
import type { TestResult } from '../../../protocol/events.js';
import type { Failure } from '../../../protocol/failure.js';
import { leadingTo } from '../mentions.js';

const USES_FOLDER = /["'](node:)?(fs|fs\/promises|child_process|worker_threads)["']|\bcwd\(|\bresolve\(/;
const STRING = /(?<=["'`}])[\w.@/][^"'`$\n]*/g;
const WORD = /[^\s"'`,;()[\]{}]+/g;
/** From the name of a function up to a path that is its first argument, perhaps by way of `join(process.cwd(), …)`. */
const TO_PATH = /(?:Sync)?\(\s*(?:[\w.]+\(\s*(?:[\w.]*cwd\(\),\s*)?)?["'`]/;
const pathsGivenTo = (names: string): RegExp =>
  new RegExp(`(?<=\\b(?:${names})${TO_PATH.source})[\\w.@][^"'\`$\\n]*`, 'g');
const READ = pathsGivenTo('readFile');
const HARMED = pathsGivenTo('rm|rmdir|unlink|rename|writeFile|remove|emptyDir|rimraf');

function textsOf({ message, detail, values, causes = [] }: Failure): string[] {
  return [message, detail ?? '', ...values.map(({ value }) => value), ...causes.flatMap(textsOf)];
}

/** The relative paths that a script spells out, and deletes or overwrites. */
export const pathsHarmedBy = (text: string): string[] => text.match(HARMED) ?? [];

export class Clues {
  constructor(
    private readonly home: string,
    private readonly root: string,
  ) {}

  /** Whether a path, or a folder on its way, is there from the root and not from the package. */
  private isOnlyAtRoot(path: string): boolean {
    const parts = path.split(/[\\/]+/).filter((part) => part !== '' && part !== '.');
    if (parts.includes('..')) return false;
    for (let length = 1; length <= parts.length; length++) {
      const start = parts.slice(0, length).join(sep);
      if (!existsSync(join(this.root, start))) return false;
      if (!existsSync(join(this.home, start))) return true;
    }
    return false;
  }

  /** Whether a file that has failed should be tried from the root. `files` are it and what is loaded before it. */
  pointToRoot(files: string[], failed: TestResult[]): boolean {
    const harmsRoot = (text: string): boolean => pathsHarmedBy(text).some((path) => existsSync(join(this.root, path)));
    return (this.areIn(failed) || this.areInCode(files)) && leadingTo({ test: harmsRoot }, files).length === 0;
  }

  /** Whether failures name a path that was missed, or compare a folder with the root. */
  private areIn(failed: TestResult[]): boolean {
    const texts = failed.flatMap(({ failures, output = '' }) => [output, ...failures.flatMap(textsOf)]);
    // A string is shown with its backslashes doubled.
    const text = texts.join('\n').replaceAll('\\\\', '\\');
    const words = text.replaceAll(this.home + sep, '').match(WORD) ?? [];
    return text.includes(`${this.root}'`) || words.some((word) => /[\\/.]/.test(word) && this.isOnlyAtRoot(word));
  }

  /** Whether these scripts, or those that they import, use the working directory and name something of the root's. */
  private areInCode(files: string[]): boolean {
    const namesRoot = (text: string): boolean =>
      !!text.match(STRING)?.some((path) => path === basename(this.root) || this.isOnlyAtRoot(path)) ||
      !!text.match(READ)?.some((path) => !path.startsWith('..') && isFile(join(this.root, path)));
    return leadingTo(USES_FOLDER, files).length > 0 && leadingTo({ test: namesRoot }, files).length > 0;
  }
}
