// The files that `node --test` runs, by createTestFileList in Node's lib/internal/test_runner/runner.js.
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isFile } from '../../../../compiler/project/read-text.js';
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { globFiles, isGlob } from '../../common/config/glob.js';
import { NODE_VERSION } from '../options.js';

/** Node 20 walks folders, hidden ones too, and takes every script below one that is called `test`. */
function walk(folder: string, isInTests: boolean): string[] {
  const takesAll = isInTests || basename(folder) === 'test';
  const isTaken = (name: string): boolean =>
    takesAll ? /\.[cm]?js$/.test(name) : /(^test(-.+)?|.+[._-]test)\.[cm]?js$/.test(name);
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    if (isFolder(path)) return name === 'node_modules' ? [] : walk(path, takesAll);
    return isTaken(name) && isFile(path) ? path : [];
  });
}

const search = (glob: string, folder: string): string[] =>
  globFiles(glob, folder, ['**/node_modules/**']).map((file) => resolve(folder, file));

/** The test files in a folder that is given to `node --test`, or that it is run in. */
export function testsInFolder(folder: string, stripsTypes: boolean): string[] {
  if (NODE_VERSION < 21) return walk(folder, false).sort();
  return search(`**/{test,test/**/*,test-*,*[._-]test}.{js,mjs,cjs${stripsTypes ? ',ts,mts,cts' : ''}}`, folder).sort();
}

/** The test files for a script's operands. Node 20 would refuse a glob, and Node 22 and 24 a folder. */
export function testsFor(operands: string[], root: string, stripsTypes: boolean): string[] {
  if (operands.length === 0) return testsInFolder(root, stripsTypes);
  const files = operands.flatMap((operand) => {
    const path = resolve(root, operand);
    if (isFolder(path)) return testsInFolder(path, stripsTypes);
    if (isFile(path)) return path;
    if (isGlob(operand)) return search(operand, root);
    throw new UsageError(`the "test" script gives ${operand} to node --test, which cannot be found`);
  });
  return [...new Set(files)].sort();
}
