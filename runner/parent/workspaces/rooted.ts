// Some packages have tests that were written to be run from the root, and would fail anywhere else.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isScript, relativePath } from '../../../compiler/project/paths.js';
import { filesIn, isWithin } from '../discovery/folders.js';
import { IMPORTS_OURS, textOf } from '../discovery/mentions.js';
import { importsOf } from '../settings/set-up-files.js';
import type { Settings } from '../settings/settings.js';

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
export function isRunByRoot({ reading, root: home }: Settings, root: Settings, taken: string[]): boolean {
  const hasOwn = reading && (reading.sources.length > 0 || !root.reading?.sources.length);
  const isOther = reading && reading.dialect !== root.reading?.dialect;
  return !hasOwn && !isOther && taken.some((file) => isWithin(file, home) && !needsNoDialect(file));
}

/** A path that a package's test code opens, which exists from the root and not from the package. `isStrict` wants one into it. */
export function pathFromRoot(settings: Settings, root: string, isStrict: boolean): string | undefined {
  const home = settings.root;
  const isTestCode = (file: string): boolean => isScript(file) && TEST_CODE.test(relativePath(home, file));
  const files = [...importsOf(settings), ...filesIn(home, { root: home, isExcluded: () => true }).filter(isTestCode)];
  // A string that leads from the root into the package is such a path wherever it stands.
  const inward = `["'\`](?=(?:\\./)?${relativePath(root, home).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}/\\w)`;
  const pattern = new RegExp(`(?:${[...(isStrict ? [] : BEFORE_PATH), inward].join('|')})([\\w.@][^"'\`$\\n]*)`, 'g');
  const paths = new Set(
    files.flatMap((file) => [...textOf(file).matchAll(pattern)].map((match) => match[1] as string)),
  );
  return [...paths].find(
    (path) => !path.startsWith('..') && existsSync(join(root, path)) && !existsSync(join(home, path)),
  );
}
