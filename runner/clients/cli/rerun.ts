import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Settings } from '../../api.js';
import { flagsWith, wordsOf } from '../../api.js';
import type { Report } from '../../protocol/events.js';
import { RUN_FILE } from '../../protocol/events.js';

const MAX_FILES = 4;
/** A word as a shell must be given it. */
export function quote(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The command that runs a report's failed tests again. */
export function rerunCommand(
  { tests, seed }: Report,
  { command, flags, root, workingFolder, runnerWords, 'no-cache': noCache }: Settings,
  testFiles: Set<string>,
): string | undefined {
  const failed = tests.filter(({ status, file }) => status === 'failed' && file !== RUN_FILE);
  // A source file with a type error has a failed entry too, and is checked whichever tests run.
  const names = failed.map(({ file }) => file).filter((file) => testFiles.has(file));
  const files = [...new Set(names.map((file) => relativePath(workingFolder, resolve(root, file))))];
  const [first] = failed;
  if (!first) return undefined;
  const isOneTest =
    failed.length === 1 &&
    seed === undefined &&
    first.name !== first.file &&
    /^[ -~]*$/.test(first.name) &&
    first.failures.every(({ during, kind }) => !during && kind !== 'policy');
  const words = [
    ...(command === 'bench' ? [command] : []),
    ...(files.length > MAX_FILES && command === 'test' && !noCache ? ['--failed'] : files),
    ...(isOneTest ? ['--grep', `^${first.name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`] : []),
    ...wordsOf(
      flags,
      flagsWith(({ bearsOn }) => bearsOn === 'verdicts'),
    ),
    ...(runnerWords?.words ?? []),
    ...(seed === undefined ? [] : [`--shuffle=${seed}`]),
  ];
  return `npx everycheck ${words.map(quote).join(' ')}`;
}
