// Reads the root, its packages, and their configurations for other runners.

import { join, resolve } from 'node:path';
import { loadPicomatch } from '../../../compiler/lazy.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { isFile } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { RunnerName } from '../config/flags.js';
import type { Evidence, ImportedConfig } from '../config/imported-config.js';
import { manifestIn, type Settings } from '../config/settings.js';
import { suggestion } from '../config/suggest.js';
import { type ChosenRunner, chooseRunners } from './choose-runners.js';
import { createExclusion, matcherOf } from './exclusion.js';
import { isFolder, isWithin, testCodeIn } from './folders.js';
import { packagesOf } from './list-packages.js';
import { inherit } from './package-settings.js';
import { type Config, isConfigured, type Package, Workspace } from './workspace.js';

/** Reads one runner's configuration for the package that `settings` are of. */
export type ConfigReader = (runner: RunnerName, settings: Settings) => Promise<ImportedConfig>;

export class WorkspaceReader {
  private readonly root: Package;
  private readonly packages = new Map<string, Package>();
  /** The folder that each name of a project stands for. */
  private readonly names = new Map<string, string>();
  private readonly listedNames = new Set<string>();
  /** The words of `--project` that have chosen something. */
  private readonly used = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly readConfig: ConfigReader,
    private readonly note: (text: string) => void,
  ) {
    this.root = { home: settings.root, name: undefined, settings, isChosen: true, excludes: () => false, configs: [] };
  }

  /** The name that is wanted, or else the folder's path, or else that with a number. */
  private claimName(wanted: unknown, home: string, isFree: (name: string) => boolean): string {
    const path = relativePath(this.root.home, home) || '.';
    const name = [wanted, path].find((text): text is string => typeof text === 'string' && !!text && isFree(text));
    const chosen = name ?? `${path} (${this.names.size})`;
    this.names.set(chosen, home);
    return chosen;
  }

  private nameOfPackage(home: string): string {
    return this.claimName(manifestIn(home).name, home, (name) => (this.names.get(name) ?? home) === home);
  }

  private isChosen(name: string, home: string): boolean {
    const { project, folderOf } = this.settings;
    const matching = project?.filter(
      (word) =>
        word === name ||
        (home !== this.root.home && resolve(folderOf('project'), word) === home) ||
        (word.includes('*') && loadPicomatch().isMatch(name, word, { bash: true })),
    );
    for (const word of matching ?? []) this.used.add(word);
    return !matching || matching.length > 0;
  }

  private get paths(): string[] {
    const { operands, workingFolder } = this.settings;
    return operands.map((operand) => resolve(workingFolder, operand.replace(/(:\d+)+$/, '')));
  }

  /** Whether the root excludes all of a folder, and the command does not ask for it. Its settings are never read. */
  private isLeftOut(home: string): boolean {
    const isNamed = this.paths.some((path) => isWithin(join(path, '*'), home));
    return !this.settings.project && !isNamed && createExclusion(this.settings)(join(home, '*'));
  }

  /** Whether the paths on the command line may lead into a folder. A glob may lead anywhere. */
  private isInSight(home: string): boolean {
    const leadsThere = (path: string): boolean =>
      path === home || isWithin(path, home) || isWithin(home, path) || !(isFile(path) || isFolder(path));
    return this.paths.length === 0 || this.paths.some(leadsThere);
  }

  private packageAt(home: string, outer: Package): Package {
    const known = home === this.root.home ? this.root : this.packages.get(home);
    if (known) return known;
    const name = this.nameOfPackage(home);
    const settings = inherit(outer.settings, home);
    const isChosen = this.isChosen(name, home) || (outer !== this.root && outer.isChosen);
    const added = { home, name, settings, isChosen, excludes: matcherOf(settings.stored.exclude, home), configs: [] };
    this.packages.set(home, added);
    return added;
  }

  private addProjects(parent: Config): void {
    parent.projects = parent.imported.projects?.flatMap(({ name: wanted, root: home, imported }) => {
      if (!imported || (home !== this.root.home && this.isLeftOut(home))) return [];
      const isFree = (name: string): boolean => !this.listedNames.has(name) && (this.names.get(name) ?? home) === home;
      const name = this.claimName(wanted ?? manifestIn(home).name, home, isFree);
      this.listedNames.add(name);
      const { holder } = parent;
      const isInChosen = parent.listed?.isChosen ?? (holder !== this.root && holder.isChosen);
      const isChosen = this.isChosen(name, home) || isInChosen;
      const listed = { name, package: this.packageAt(home, holder), isChosen, parent };
      const config = { ...parent, imported, listed, projects: undefined };
      for (const text of imported.notes ?? []) this.note(`${name}: ${text}`);
      this.addProjects(config);
      return config;
    });
  }

  /** Reads one more configuration of a package. */
  async addConfig(holder: Package, runner: RunnerName, evidence?: Evidence): Promise<Config> {
    const prefix = holder === this.root ? '' : `${holder.name}: `;
    const { runnerWords } = holder.settings;
    const settings = {
      ...holder.settings,
      dialect: runner,
      runnerWords: runnerWords?.runner === runner ? runnerWords : undefined,
    };
    const imported = await this.readConfig(runner, settings).catch((error) => {
      if (error instanceof UsageError) error.message = prefix + error.message;
      throw error;
    });
    for (const text of imported.notes ?? []) this.note(prefix + text);
    const config = { runner, evidence, imported, holder };
    this.addProjects(config);
    holder.configs.push(config);
    return config;
  }

  /** Whether the root's configuration runs the tests of a package that merely depends on the same runner. */
  private isRunByRoot({ runner, evidence }: ChosenRunner, home: string): boolean {
    const config = this.root.configs.find((own) => own.runner === runner && isConfigured(own));
    if (!config || evidence.kind !== 'dependency') return false;
    const { dependencies, devDependencies } = manifestIn(home);
    const hasOwnDependency = runner in Object.assign({}, dependencies, devDependencies);
    return !hasOwnDependency || !!config.imported.testsIn?.(home).length;
  }

  private async readPackage(member: Package): Promise<void> {
    try {
      for (const chosen of chooseRunners(member.settings))
        if (!this.isRunByRoot(chosen, member.home)) await this.addConfig(member, chosen.runner, chosen.evidence);
    } catch (error) {
      if (!(error instanceof UsageError) || testCodeIn(member.home).length > 0) throw error;
      this.note(error.message);
      this.note(`${member.name}: passed over, since it has no tests`);
    }
  }

  private verifyProjects(): void {
    const { project, root } = this.settings;
    if (project && this.names.size === 0)
      throw new UsageError(`--project needs a workspace, and ${root} has no packages or projects`);
    const unknown = project?.find((word) => !this.used.has(word));
    if (unknown === undefined) return;
    const hint = suggestion(unknown, this.names.keys()) || `; there are ${[...this.names.keys()].join(', ')}`;
    throw new UsageError(`no project is called ${unknown}${hint}`);
  }

  async read(): Promise<Workspace> {
    const { root, settings } = this;
    for (const { runner, evidence } of chooseRunners(settings)) await this.addConfig(root, runner, evidence);
    // A runner's list of projects says which packages it runs, so no other configurations are looked for.
    const hasList = root.configs.some(({ projects }) => projects?.some(({ listed }) => listed?.package !== root));
    const homes = settings.command === 'test' ? packagesOf(root.home) : [];
    for (const home of homes.filter((folder) => !this.isLeftOut(folder))) {
      const member = this.packageAt(home, root);
      if (!hasList && member.isChosen && this.isInSight(home)) await this.readPackage(member);
    }
    if (homes.length > 0 || this.names.size > 0) {
      root.name = this.nameOfPackage(root.home);
      root.isChosen = this.isChosen(root.name, root.home);
    }
    this.verifyProjects();
    return new Workspace(root, [...this.packages.values()]);
  }
}
