// The packages of a run, and the configurations of other runners that they hold. A lone package is a workspace of one.

import type { RunnerName } from '../config/flags.js';
import type { Evidence, ImportedConfig } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';
import { isWithin } from './folders.js';

export interface Package {
  home: string;
  /** Undefined outside a workspace. */
  name: string | undefined;
  /** Our own flags and keys, without any other runner's configuration. */
  settings: Settings;
  /** Whether `--project` leaves it in. */
  isChosen: boolean;
  /** Whether its own `exclude` key leaves a file out. */
  excludes(file: string): boolean;
  /** The configurations that it holds, the main one first. */
  configs: Config[];
}

/** Another runner's configuration, or one entry of its list of projects. */
export interface Config {
  runner: RunnerName;
  /** Undefined if nothing shows the runner but a test file that imports it. */
  evidence: Evidence | undefined;
  imported: ImportedConfig;
  holder: Package;
  /** For an entry of a list: its name, its folder, and the configuration with the list. */
  listed?: { name: string; package: Package; isChosen: boolean; parent: Config } | undefined;
  /** The entries of its list, which run the files in its place. */
  projects?: Config[] | undefined;
}

/** Whether a package chose this runner, and does not merely depend on it. */
export function isConfigured({ evidence }: Config): boolean {
  return evidence !== undefined && evidence.kind !== 'dependency';
}

/** The configurations that run files: each that has no list, and the entries of each list. */
export function leavesOf(configs: Config[]): Config[] {
  return configs.flatMap((config) => (config.projects ? leavesOf(config.projects) : config));
}

/** A configuration and those that list it, outermost first. */
export function lineageOf(config: Config): Config[] {
  return config.listed ? [...lineageOf(config.listed.parent), config] : [config];
}

export class Workspace {
  /** Innermost first, and the root last. */
  readonly packages: Package[];

  constructor(
    readonly root: Package,
    others: Package[],
  ) {
    this.packages = [...others.toSorted((left, right) => right.home.length - left.home.length), root];
  }

  /** The innermost package that holds a path, or else the root. */
  packageOf(path: string): Package {
    return this.packages.find(({ home }) => isWithin(path, home)) ?? this.root;
  }

  get configs(): Config[] {
    return this.packages.flatMap(({ configs }) => configs);
  }
}
