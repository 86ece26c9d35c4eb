// Turns the command's paths and globs into files to run.

import { realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isOutputFolder } from '../../../compiler/project/walk.js';
import type { Assignment } from '../../protocol/messages.js';
import type { Settings } from '../config/settings.js';
import { workingFolder } from '../config/working-folder.js';
import { unexplained, withoutCopies } from './copies.js';
import { createExclusion } from './exclusion.js';
import { filesIn, foldersBetween, isFolder, isTestName, type Terrain } from './folders.js';
import { search } from './globs.js';
import { nothingMatches } from './no-match.js';
import { sortForOtherRunners } from './other-runners.js';

const BENCH_NAME = /\.bench\.([cm]?[jt]s|[jt]sx)$/;
const MAX_NAMED = 3;

interface Discovery extends Terrain {
  settings: Settings;
  /** Files that may hold tests and are not taken, each with the reason to think so. */
  leftOut: Map<string, string>;
}

/** The scripts in a folder, and those in its folders for output. `dist` is too large and too plain a case to search. */
function scriptsIn(top: string, discovery: Discovery): { scripts: string[]; outputs: string[] } {
  const outputFolders: string[] = [];
  const scripts = filesIn(top, discovery, (name, folder) => {
    if (name !== 'dist' && isOutputFolder(folder, discovery.root)) outputFolders.push(folder);
    return false;
  });
  return {
    scripts: scripts.filter(isRunnable),
    outputs: outputFolders.flatMap((folder) => filesIn(folder, discovery)),
  };
}

/** The test files that one project has in a folder, with those of a suite for another runner. */
function ownTestsIn(folder: string, discovery: Discovery): string[] {
  const { settings, leftOut } = discovery;
  const leaveOut = (files: string[], reason: string): void => {
    for (const file of files) leftOut.set(file, reason);
  };
  const hasName = settings.command === 'bench' ? (file: string) => BENCH_NAME.test(file) : isTestName;
  const { scripts, outputs } = scriptsIn(folder, discovery);
  const named = withoutCopies(scripts.filter(hasName));
  leaveOut(unexplained(outputs.filter(hasName), named), 'since they lie in a folder for output');
  if (settings.command === 'bench') return named;
  const others = scripts.filter((file) => !isTestName(file));
  const { taken, doubtful } = sortForOtherRunners(folder, named, others, settings);
  leaveOut(doubtful, `though ${settings.globals ? 'Mocha' : 'node --test'} may run them`);
  const ours = [...named, ...taken];
  if (!settings.imported?.testsIn) return ours;
  const isIgnored = settings.imported.ignores;
  // A configuration that is named is mostly one of several, each for a part of the tests.
  const unexpected = settings.config ? [] : ours.filter((file) => !isIgnored?.(file));
  leaveOut(unexpected, `since ${settings.imported.dialect} would not run them`);
  return settings.imported.testsIn(folder, ours);
}

/** Makes a function that searches a folder by the settings of one project of a workspace. */
function searcherOf(discovery: Discovery): (folder: string, settings: Settings) => string[] {
  return (folder, settings) => ownTestsIn(folder, { ...discovery, settings, root: settings.root });
}

function testsIn(folder: string, discovery: Discovery): string[] {
  return discovery.settings.workspace?.testsIn(folder, searcherOf(discovery)) ?? ownTestsIn(folder, discovery);
}

function expandGlob(operand: string, discovery: Discovery): string[] {
  const { top, files, isMatch } = search(operand, workingFolder(), discovery);
  const isIgnored = discovery.settings.imported?.ignores;
  const matched = withoutCopies(files.filter((file) => isRunnable(file) && isMatch(file) && !isIgnored?.(file)));
  // `test/**` says where to look, and not that the helpers there are tests.
  const named = operand.endsWith('**') ? matched.filter(isTestName) : [];
  if (matched.length > 0) return named.length > 0 ? named : matched;
  const folders = [...new Set(files.flatMap((file) => foldersBetween(top, file)))].filter(isMatch);
  return folders.flatMap((folder) => testsIn(folder, discovery));
}

function announceLeftOut({ leftOut, root, isExcluded }: Discovery, found: Map<string, Assignment>): void {
  const missed = [...leftOut.keys()].filter((file) => !found.has(file) && !isExcluded(file));
  for (const reason of new Set(missed.map((file) => leftOut.get(file)))) {
    const names = missed.filter((file) => leftOut.get(file) === reason).map((file) => relativePath(root, file));
    const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
    const list = names.slice(0, MAX_NAMED).join(', ') + more;
    process.stderr.write(`everycheck: not run, ${reason}: ${list}. Name them to run them, or --exclude them.\n`);
  }
}

/** The files that the command's operands stand for, in order. */
export function discover(settings: Settings): Assignment[] {
  const { root, operands, workspace } = settings;
  const isExcludedByRoot = createExclusion(settings);
  const isExcluded = (file: string): boolean => isExcludedByRoot(file) || !!workspace?.excludes(file);
  const discovery: Discovery = { settings, root, isExcluded, leftOut: new Map() };
  const found = new Map<string, Assignment>();
  const add = (path: string, line?: number): void => {
    const file = realpathSync.native(path);
    const known = found.get(file);
    const lines = line === undefined || (known && !known.lines) ? undefined : [...(known?.lines ?? []), line];
    found.set(file, { file, lines });
  };

  for (const operand of operands.length > 0 ? operands : [undefined]) {
    const path = resolve(workingFolder(), operand ?? '.');
    const [, beforeLine = path, line] = isFile(path) ? [] : (/^(.+?):(\d+)(?::\d+)?$/.exec(path) ?? []);
    if (isFile(beforeLine)) {
      // The shell may have put it there, from a glob.
      if (!settings.flags.exclude || !isExcluded(beforeLine))
        add(beforeLine, line === undefined ? undefined : Number(line));
      continue;
    }
    const files = isFolder(path) ? testsIn(path, discovery) : expandGlob(operand as string, discovery);
    if (files.length === 0 && operand !== undefined && !isFolder(path))
      throw nothingMatches(operand, settings, filesIn(workingFolder(), discovery).filter(isRunnable));
    if (files.length === 0 && operand !== undefined && !settings['allow-empty']) {
      throw new UsageError(
        `no ${settings.command} files in ${operand}; name them, as in '${basename(path)}/*.{js,ts}'`,
      );
    }
    for (const file of files) if (!isExcluded(file)) add(file);
  }
  announceLeftOut(discovery, found);
  const runnersOf = (file: string): { name?: string; settings: Settings }[] =>
    workspace?.runnersOf(file, searcherOf(discovery)) ?? [{ settings }];
  return [...found.values()]
    .sort((left, right) => (left.file < right.file ? -1 : 1))
    .flatMap((assignment) =>
      runnersOf(assignment.file).map(({ name, settings: { globals } }) => ({
        ...assignment,
        project: name,
        // Mocha's globs take in the helpers too.
        mayBeHelper: (globals && found.size > 1 && !isTestName(assignment.file)) || undefined,
      })),
    );
}
