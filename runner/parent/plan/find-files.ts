// Turns the command's paths and globs into the files that may hold tests.

import { existsSync, realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isRunnable, relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isOutputFolder, isPassedOver } from '../../../compiler/project/walk.js';
import { groupBy } from '../../protocol/group-by.js';
import { manifestIn, type Settings } from '../config/settings.js';
import { unexplained, withoutCopies } from './copies.js';
import { createExclusion } from './exclusion.js';
import { sortExtraNames } from './extra-names.js';
import { filesIn, foldersBetween, isFolder, isTestName, isWithin, type Terrain } from './folders.js';
import { search } from './globs.js';
import { nothingMatches } from './no-match.js';
import type { Candidate } from './place-file.js';
import type { Scripts } from './scripts.js';
import { isTypeTestName } from './typecheck-settings.js';
import { type Config, leavesOf, type Package, type Workspace } from './workspace.js';

const BENCH_NAME = /\.bench\.([cm]?[jt]s|[jt]sx)$/;
const MAX_NAMED = 3;

export interface FoundFile extends Candidate {
  /** Its own path was given, and not a glob. */
  isExplicit: boolean;
  lines: number[] | undefined;
}

export class FileFinder implements Terrain {
  readonly root: string;
  /** Files that may hold tests and are not taken, each with the reason. */
  readonly leftOut = new Map<string, string>();
  readonly unreadable = new Map<string, string>();
  private readonly settings: Settings;
  private readonly configs: Config[];
  private readonly found = new Map<string, FoundFile>();
  /** By configuration, the files that its runner would run. */
  private readonly taken = new Map<Config, Set<string>>();
  private readonly run = new Map<string, Config[]>();
  private readonly ranks = new Map<Config, Map<string, number>>();
  private readonly isExcludedByRoot: (file: string) => boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly scripts: Scripts,
  ) {
    this.settings = workspace.root.settings;
    this.root = this.settings.root;
    this.configs = leavesOf(workspace.configs);
    this.isExcludedByRoot = createExclusion(this.settings);
    for (const config of this.configs) this.taken.set(config, new Set(this.realTestsIn(config.holder.home, config)));
  }

  readonly isExcluded = (file: string): boolean =>
    this.isExcludedByRoot(file) || this.workspace.packageOf(file).excludes(file);

  readonly onUnreadable = (path: string, cause: string): void => void this.unreadable.set(path, cause);

  /** The tests and the type tests that a configuration has in a folder. */
  private realTestsIn(folder: string, config: Config): string[] {
    const { imported, holder } = config;
    const tests = imported.testsIn?.(folder).map((file) => realpathSync.native(file)) ?? [];
    const typeTests = (holder.settings.typecheck !== false && imported.typecheck?.typeTests) || [];
    for (const file of typeTests.length > 0 ? tests : []) this.run.set(file, [...(this.run.get(file) ?? []), config]);
    return [...tests, ...typeTests.filter((file) => folder === holder.home || isWithin(file, folder))];
  }

  /** Whether a configuration that has type tests also runs this file. */
  isRunBy(config: Config, file: string): boolean {
    return !!this.run.get(file)?.includes(config);
  }

  /** A folder, and the packages of it that a walk from there would not enter. */
  private topsOf(folder: string): string[] {
    const isHidden = (home: string): boolean =>
      isWithin(home, folder)
        ? foldersBetween(folder, join(home, '*')).some((path) => isPassedOver(path, this.root))
        : folder === this.root && home !== folder;
    return [folder, ...this.workspace.packages.map(({ home }) => home).filter(isHidden)];
  }

  /** The files that are tests by their names. `dist` is too large and too plain a case to be searched for more. */
  private namedIn(folder: string): string[] {
    const isTypeTest = (file: string): boolean =>
      isTypeTestName(file) && !!this.workspace.packageOf(file).settings.typecheck;
    const hasName = (file: string): boolean =>
      this.settings.command === 'bench' ? BENCH_NAME.test(file) : isTestName(file) || isTypeTest(file);
    const outputFolders: string[] = [];
    const noteOutput = (name: string, path: string): boolean => {
      if (name !== 'dist' && isOutputFolder(path, this.root)) outputFolders.push(path);
      return false;
    };
    const all = this.topsOf(folder).flatMap((top) => filesIn(top, this, noteOutput).filter(isRunnable));
    const named = withoutCopies(all.filter(hasName));
    const outputs = outputFolders.flatMap((path) => filesIn(path, this)).filter(hasName);
    for (const file of unexplained(outputs, named)) this.leftOut.set(file, 'since they lie in a folder for output');
    if (this.settings.command === 'bench') return named;
    const byPackage = groupBy(all, (file) => this.workspace.packageOf(file));
    return [...named, ...[...byPackage].flatMap(([member, own]) => this.extraNamesIn(folder, member, own))];
  }

  private extraNamesIn(folder: string, member: Package, own: string[]): string[] {
    const { settings, configs, home } = member;
    if (configs.some(({ runner }) => runner === 'node-test')) return [];
    // The root's `globals` add the scripts of its own test folder, and of no package's.
    const mayAdd = configs.length === 0 && (member === this.workspace.root || !!manifestIn(home).everycheck);
    const hasGlobals = mayAdd && !!settings.globals;
    const found = { folder, named: own.filter(isTestName), others: own.filter((file) => !isTestName(file)) };
    const { taken, doubtful } = sortExtraNames(found, settings, hasGlobals, this.scripts);
    for (const file of doubtful) this.leftOut.set(file, `though ${hasGlobals ? 'Mocha' : 'node --test'} may run them`);
    return taken;
  }

  private testsIn(folder: string): string[] {
    const theirs = this.configs.flatMap((config) => {
      const taken = this.taken.get(config) as Set<string>;
      const { home } = config.holder;
      if (!isWithin(folder, home))
        return folder === home || folder === this.root || isWithin(home, folder) ? [...taken] : [];
      // Mocha takes a folder that is named for one more place to look.
      const within = this.realTestsIn(folder, config);
      for (const file of within) taken.add(file);
      return within;
    });
    return [...theirs, ...this.namedIn(folder)];
  }

  /** The files that an operand chooses where it is no path, for a runner that takes it for a filter. */
  private filteredBy(operand: string): string[] {
    if (existsSync(resolve(this.settings.workingFolder, operand.replace(/(:\d+)+$/, '')))) return [];
    return [...this.taken].flatMap(([{ imported }, files]) =>
      [...files].filter((file) => imported.isChosenBy?.(operand, file)),
    );
  }

  private addMatches(operand: string): number {
    const { top, files, isMatch } = search(operand, this.settings.workingFolder, this);
    const isIgnored = (file: string): boolean => !!this.workspace.packageOf(file).configs[0]?.imported.ignores?.(file);
    const matched = withoutCopies(files.filter((file) => isRunnable(file) && isMatch(file) && !isIgnored(file)));
    // `test/**` says where to look, and not that the helpers there are tests.
    const named = operand.endsWith('**') ? matched.filter(isTestName) : [];
    if (matched.length > 0) return this.addAll(named.length > 0 ? named : matched, true);
    const folders = [...new Set(files.flatMap((file) => foldersBetween(top, file)))].filter(isMatch);
    return this.addAll(
      folders.flatMap((folder) => this.testsIn(folder)),
      false,
    );
  }

  private add(path: string, isNamed: boolean, isExplicit = false, line?: number): void {
    const file = realpathSync.native(path);
    const known = this.found.get(file);
    const lines = line === undefined || (known && !known.lines) ? undefined : [...(known?.lines ?? []), line];
    const takers = this.configs.filter((config) => this.taken.get(config)?.has(file));
    this.found.set(file, {
      file,
      lines,
      takers,
      isNamed: isNamed || !!known?.isNamed,
      isExplicit: isExplicit || !!known?.isExplicit,
    });
  }

  private addAll(files: string[], isNamed: boolean): number {
    for (const file of new Set(files)) if (!this.isExcluded(file)) this.add(file, isNamed);
    return files.length;
  }

  private addOperand(operand: string): void {
    const { settings } = this;
    const path = resolve(settings.workingFolder, operand);
    const [, file = path, line] = isFile(path) ? [] : (/^(.+?):(\d+)(?::\d+)?$/.exec(path) ?? []);
    if (isFile(file)) {
      // The shell may have put it there, from a glob.
      if (!settings.flags.exclude || !this.isExcluded(file))
        this.add(file, true, true, line ? Number(line) : undefined);
    } else if (isFolder(path)) {
      if (this.addAll(this.testsIn(realpathSync.native(path)), false) > 0 || settings['allow-empty']) return;
      throw new UsageError(
        `no ${settings.command} files in ${operand}; name them, as in '${basename(path)}/*.{js,ts}'`,
      );
    } else if (this.addAll(this.filteredBy(operand), false) === 0 && this.addMatches(operand) === 0) {
      throw nothingMatches(operand, settings, filesIn(settings.workingFolder, this).filter(isRunnable));
    }
  }

  /** The files in order of their paths. */
  find(): FoundFile[] {
    const { operands, workingFolder, id } = this.settings;
    if (operands.length === 0) this.addAll(this.testsIn(workingFolder), false);
    for (const operand of operands) this.addOperand(operand);
    // A test that is chosen by its id still needs the hooks and globals of the files that share its registry.
    for (const [{ imported }, files] of id ? this.taken : [])
      if (imported.sharesRegistry && [...this.found.keys()].some((file) => files.has(file)))
        this.addAll([...files], false);
    for (const file of this.leftOut.keys())
      if (this.found.has(file) || this.isExcluded(file)) this.leftOut.delete(file);
    return [...this.found.values()].sort((left, right) => (left.file < right.file ? -1 : 1));
  }

  /** Where a file stands in the order in which a configuration's runner would start it. */
  rankIn(config: Config, file: string): number {
    // Mocha loads the paths that it is given in their order.
    const isTyped = config.imported.sharesRegistry && this.settings.operands.length > 0 && !this.settings.id;
    const ordered = (): string[] => [...((isTyped ? this.found.keys() : this.taken.get(config)) ?? [])];
    const ranks = this.ranks.get(config) ?? new Map(ordered().map((own, index) => [own, index]));
    this.ranks.set(config, ranks);
    return ranks.get(file) ?? ranks.size;
  }

  /** What the user is to know of the files and folders that are left out. */
  notes(): string[] {
    const nameOf = (path: string): string => relativePath(this.root, path);
    const unread = [...this.unreadable].map(
      ([path, cause]) => `cannot read ${nameOf(path)} (${cause}), so it is left out; --exclude it to say so`,
    );
    const unrun = [...groupBy([...this.leftOut], ([, reason]) => reason)].map(([reason, entries]) => {
      const names = entries.slice(0, MAX_NAMED).map(([file]) => nameOf(file));
      const more = entries.length > MAX_NAMED ? ` and ${entries.length - MAX_NAMED} more` : '';
      return `not run, ${reason}: ${names.join(', ')}${more}. Name them to run them, or --exclude them.`;
    });
    return [...unread, ...unrun];
  }
}
