// Some packages have tests that were written to be run from the root, and would fail anywhere else.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isScript, relativePath } from '../../../../compiler/project/paths.js';
import { importsOf } from '../../config/set-up-files.js';
import type { Settings } from '../../config/settings.js';
import { filesIn, isWithin } from '../folders.js';
import { IMPORTS_OURS, textOf } from '../mentions.js';
import { pathsHarmedBy } from './clues.js';

const TEST_CODE = /(^|\/)(test|tests|__tests__)\/|\.(test|spec)\./;
const FILE_FUNCTION = /\w+Sync|\w+File|readdir|l?stat|access|open|create\w+Stream|pathToFileURL|fork/;
const PATH_FUNCTION = /(?<=path\.|[^.])(?:resolve|join)/;
/** What comes before a path that counts from the working directory. A test that a path is missing does not count. */
const BEFORE_PATH = [
  `\\b(?<!![\\w.]*)(?:${FILE_FUNCTION.source}|${PATH_FUNCTION.source})\\(\\s*["'\`]`,
  /\bcwd\(\)(?:\s*[,+]\s*["'`]|\})\/?/.source,
];

/** Whether a test file is written for everycheck or `node:test`, and so needs no other runner's configuration. */
export function needsNoDialect(file: string): boolean {
  return IMPORTS_OURS.test(textOf(file));
}

/** Whether a package's tests are run by the root's configuration for another runner. `taken` are those it takes. */
export function isRunByRoot({ imported, root: home }: Settings, root: Settings, taken: string[]): boolean {
  const hasOwn = imported && (imported.sources.length > 0 || !root.imported?.sources.length);
  const isOther = imported && imported.dialect !== root.imported?.dialect;
  return !hasOwn && !isOther && taken.some((file) => isWithin(file, home) && !needsNoDialect(file));
}

/** The scripts of a package that are tests or their helpers, by their names. */
export function testCodeIn(home: string): string[] {
  const files = filesIn(home, { root: home, isExcluded: () => true });
  return files.filter((file) => isScript(file) && TEST_CODE.test(relativePath(home, file)));
}

/** A path that a package's test code opens, which exists from the root and not from the package. `isStrict` wants one into it. */
export function pathFromRoot(settings: Settings, root: string, isStrict: boolean): string | undefined {
  const home = settings.root;
  const files = [...importsOf(settings), ...testCodeIn(home)];
  // A string that leads from the root into the package is such a path wherever it stands.
  const inward = `["'\`](?=(?:\\./)?${relativePath(root, home).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}/\\w)`;
  const pattern = new RegExp(`(?:${[...(isStrict ? [] : BEFORE_PATH), inward].join('|')})([\\w.@][^"'\`$\\n]*)`, 'g');
  const texts = files.map(textOf);
  const paths = new Set(texts.flatMap((text) => [...text.matchAll(pattern)].map((match) => match[1] as string)));
  // A package that clears its own `dist` may not have one yet, and must not clear the root's.
  for (const path of texts.flatMap(pathsHarmedBy)) if (!isWithin(join(root, path), home)) paths.delete(path);
  return [...paths].find(
    (path) => !path.startsWith('..') && existsSync(join(root, path)) && !existsSync(join(home, path)),
  );
}
