// Turns the command's paths and globs into files to run.

import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { loadPicomatch } from '../../../compiler/lazy.js';
import { isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isPassedOver, walk } from '../../../compiler/project/walk.js';
import type { Assignment } from '../../protocol/messages.js';
import { SUBCOMMANDS } from '../settings/arguments.js';
import type { Settings } from '../settings/settings.js';
import { suggestion } from '../settings/suggest.js';
import { createExclusion } from './exclusion.js';
import { leftOutMessage, sortForOtherRunners } from './other-runners.js';

const TEST_NAME = /\.(test|spec)\.([cm]?[jt]s|[jt]sx)$/;
const BENCH_NAME = /\.bench\.([cm]?[jt]s|[jt]sx)$/;

function isFolder(path: string): boolean {
  return !isFile(path) && !!statSync(path, { throwIfNoEntry: false })?.isDirectory();
}

/** The test files in a folder, with those of a suite for Mocha or `node --test`. Doubtful ones go to `leftOut`. */
function testsIn(folder: string, settings: Settings, leftOut = new Set<string>()): string[] {
  const files = walk(folder);
  if (settings.command === 'bench') return files.filter((file) => BENCH_NAME.test(file));
  const named = files.filter((file) => TEST_NAME.test(file));
  const others = files.filter((file) => isRunnable(file) && !TEST_NAME.test(file));
  const { taken, doubtful } = sortForOtherRunners(folder, named, others, settings);
  for (const file of doubtful) leftOut.add(file);
  return [...named, ...taken];
}

function expandGlob(operand: string, settings: Settings): string[] {
  const picomatch = loadPicomatch();
  const { base, glob, isGlob } = picomatch.scan(process.platform === 'win32' ? operand.replaceAll('\\', '/') : operand);
  const top = resolve(base);
  if (!isGlob || !isFolder(top)) return [];
  const isMatch = picomatch(glob);
  const files = walk(top, (name) => isPassedOver(name) && !glob.split('/').includes(name));
  const matched = files.filter((file) => isRunnable(file) && isMatch(relativePath(top, file)));
  // `test/**` says where to look, and not that the helpers there are tests.
  const named = glob.endsWith('**') ? matched.filter((file) => TEST_NAME.test(file)) : [];
  if (matched.length > 0) return named.length > 0 ? named : matched;
  const folders = new Set(
    files.flatMap((file) => foldersBetween(top, file)).filter((folder) => isMatch(relativePath(top, folder) || '.')),
  );
  return [...folders].flatMap((folder) => testsIn(folder, settings));
}

function foldersBetween(top: string, path: string): string[] {
  const folder = dirname(path);
  return folder.length > top.length ? [folder, ...foldersBetween(top, folder)] : [];
}

function nothingMatches(operand: string, settings: Settings): UsageError {
  const top = process.cwd();
  const files = walk(top).filter(isRunnable);
  const paths = [...testsIn(top, settings), ...new Set(files.flatMap((file) => foldersBetween(top, file))), ...files];
  const typed = relativePath(top, resolve(operand.replace(/(:\d+)+$/, '')));
  const { bail, shuffle, changed } = settings.flags;
  const mayBeValue = /^\d+$/.test(operand) ? bail === true || shuffle === true : changed === true;
  const hint = mayBeValue
    ? '; a value for --bail, --shuffle or --changed is joined on with ='
    : suggestion(typed, [...SUBCOMMANDS, ...paths.map((path) => relativePath(top, path))]);
  return new UsageError(
    `nothing matches ${operand}${SUBCOMMANDS.includes(operand) ? '; a command comes before its flags' : hint}`,
  );
}

export function discover(settings: Settings): Assignment[] {
  const isExcluded = createExclusion(settings);
  const found = new Map<string, Assignment>();
  const leftOut = new Set<string>();
  const add = (path: string, line?: number): void => {
    const file = realpathSync.native(path);
    const known = found.get(file);
    const lines = line === undefined || (known && !known.lines) ? undefined : [...(known?.lines ?? []), line];
    found.set(file, { file, lines });
  };

  for (const operand of settings.operands.length > 0 ? settings.operands : [undefined]) {
    const path = resolve(operand ?? '.');
    const [, beforeLine = path, line] = isFile(path) ? [] : (/^(.+?):(\d+)(?::\d+)?$/.exec(path) ?? []);
    if (isFile(beforeLine)) {
      // The shell may have put it there, from a glob.
      if (!settings.flags.exclude || !isExcluded(beforeLine))
        add(beforeLine, line === undefined ? undefined : Number(line));
      continue;
    }
    const files = isFolder(path) ? testsIn(path, settings, leftOut) : expandGlob(operand as string, settings);
    if (files.length === 0 && operand !== undefined && !isFolder(path)) throw nothingMatches(operand, settings);
    if (files.length === 0 && operand !== undefined && !settings['allow-empty']) {
      throw new UsageError(
        `no ${settings.command} files in ${operand}; name them, as in '${basename(path)}/*.{js,ts}'`,
      );
    }
    for (const file of files) if (!isExcluded(file)) add(file);
  }
  const missed = [...leftOut].filter((file) => !found.has(file) && !isExcluded(file));
  if (missed.length > 0) process.stderr.write(`everycheck: ${leftOutMessage(missed, settings)}\n`);
  return [...found.values()].sort((left, right) => (left.file < right.file ? -1 : 1));
}
