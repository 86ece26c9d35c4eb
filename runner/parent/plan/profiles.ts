// Turns settings into the plain data that workers and global set-ups are started with.

import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isCi } from '../../platform/ci.js';
import { DEFAULT_TIMEOUT, type RunOptions } from '../../protocol/messages.js';
import type { GlobalSetup, PlannedSetup, ProcessSettings, Profile } from '../../protocol/plan.js';
import { importsOf, ownSetupsOf, setUpFilesOf } from '../config/set-up-files.js';
import type { Settings } from '../config/settings.js';
import { cacheFolderOf } from './history.js';
import { settingsOf, withinRun } from './package-settings.js';
import { typecheckOf } from './typecheck-settings.js';
import { type Config, lineageOf, type Package } from './workspace.js';

/** A set-up may start a database, so it has the time of this many tests. */
const TESTS_PER_SETUP = 6;
const MIN_SETUP_MS = 3000;

function setupTimeoutOf({ flags, stored, timeout = DEFAULT_TIMEOUT }: Settings): number {
  // Another runner's short limit for tests was never meant for set-ups.
  const ms = flags.timeout ?? stored.timeout ?? (timeout && Math.max(timeout, DEFAULT_TIMEOUT));
  return ms && Math.min(2 ** 31 - 1, Math.max(TESTS_PER_SETUP * ms, MIN_SETUP_MS));
}

function verifyPattern(pattern: string | undefined): string | undefined {
  try {
    return pattern && new RegExp(pattern) && pattern;
  } catch (error) {
    throw new UsageError(`--grep takes a regular expression: ${(error as Error).message}`);
  }
}

function runOptionsOf(settings: Settings, root: string, seed: number | undefined): RunOptions {
  const { timeout, retries, level, list, verbose, release, globals, environment, imported, command } = settings;
  return {
    ...{ root, seed, timeout, retries, level, list, verbose, release, globals, environment },
    shared: settings.share,
    grep: verifyPattern(settings.grep),
    propertySeed: settings.seed,
    forbidsOnly: !(settings['allow-only'] ?? !isCi()),
    isCi: settings.ci ?? isCi(),
    isStrict: settings.strict,
    showsOutput: settings['no-capture'],
    updatesSnapshots: settings.update,
    imports: importsOf(settings),
    dialect: imported && { name: imported.dialect, options: imported.options },
    cacheFolder: settings['no-cache'] ? undefined : cacheFolderOf(root),
    recordsInputs: settings.incremental,
    breaksAtStart: settings['inspect-brk'],
    isBenchmarking: command === 'bench',
    // What V8 has learnt from one file's benchmarks would tilt the next one's.
    isolatesProcess: command === 'bench' || settings.isolate === 'process',
  };
}

function browserChoiceOf(settings: Settings): Profile['browser'] {
  const { 'browser-path': path, headed } = settings;
  if (path === undefined && !headed) return undefined;
  return { path: path && resolve(settings.folderOf('browser-path'), path), isHeaded: headed };
}

function processSettingsOf(config: Config | undefined, cwd: string): ProcessSettings {
  const env = Object.assign({}, ...(config ? lineageOf(config) : []).map(({ imported }) => imported.env));
  return { cwd, env, nodeFlags: config?.imported.nodeFlags ?? [] };
}

/** Collects the profiles and the global set-ups of a plan, each once. */
export class Profiles {
  readonly profiles: Profile[] = [];
  readonly setups: PlannedSetup[] = [];
  private readonly known = new Map<Config | undefined, Map<string, number>>();

  constructor(
    private readonly root: Package,
    /** The root's settings, with those of its main configuration. */
    private readonly run: Settings,
    private readonly seed: number | undefined,
    private readonly note: (text: string) => void,
  ) {}

  private addSetup(setup: GlobalSetup, owner: Package, config: Config | undefined, cwd: string): number {
    const steps = JSON.stringify(setup.steps);
    const index = this.setups.findIndex((known) => JSON.stringify(known.steps) === steps);
    if (index >= 0) return index;
    const project = config?.listed?.name ?? (owner === this.root ? undefined : owner.name);
    const name = project === undefined ? setup.name : `${project}: ${setup.name}`;
    const timeout = setup.timeout ?? setupTimeoutOf(settingsOf(owner, config));
    return this.setups.push({ ...setup, ...processSettingsOf(config, cwd), name, timeout }) - 1;
  }

  /** The root's set-ups come before a package's, and another runner's before our own. */
  private setupsOf(member: Package, config: Config | undefined, cwd: string): number[] {
    const { root } = this;
    const theirs = (config ? lineageOf(config) : []).flatMap((own) =>
      (own.imported.globalSetups ?? []).map(
        (setup) => () => this.addSetup(setup, own.holder, own, own.imported.cwd ?? cwd),
      ),
    );
    const ours = (owner: Package, main: Config | undefined, folder: string): (() => number)[] =>
      ownSetupsOf(owner.settings).map((setup) => () => this.addSetup(setup, owner, main, folder));
    const roots = ours(root, root.configs[0], member === root ? cwd : root.settings.workingFolder);
    const ordered = config?.holder === root ? [...theirs, ...roots] : [...roots, ...theirs];
    return [...new Set([...ordered, ...ours(member, config, cwd)].map((add) => add()))];
  }

  private limitOf(member: Package, config: Config | undefined, { jobs }: Settings): Profile['limit'] {
    const owner = member.settings.jobs === undefined && config ? config.holder : member;
    const key = `${relativePath(this.root.home, owner.home)} ${config?.listed?.name ?? config?.runner ?? ''}`;
    return jobs === undefined ? undefined : { key, workers: jobs };
  }

  private create(member: Package, config: Config | undefined, cwd: string): Profile {
    const { settings, unused } = withinRun(settingsOf(member, config), this.run);
    const name = config?.listed?.name ?? member.name ?? config?.runner;
    if (unused.length > 0) this.note(`${name}: not applied, since the root decides for a run: ${unused.join(', ')}`);
    const asksForIsolation = [this.run.flags.jobs, member.settings.jobs, member.settings.isolate].some(Boolean);
    const typecheck = typecheckOf(settings);
    const options = runOptionsOf(settings, this.root.home, this.seed);
    const lineage = config ? lineageOf(config) : [];
    return {
      ...processSettingsOf(config, cwd),
      options: { ...options, folder: cwd, listsLoadedFiles: typecheck?.rules.kind === 'loaded-files' },
      typecheck,
      browser: browserChoiceOf(settings),
      failsOnWarning: !!settings['fail-on-warn'],
      failsOnFlaky: !!settings['fail-on-flaky'],
      repeat: (!settings.list && settings.repeat) || 1,
      limit: this.limitOf(
        member,
        config,
        asksForIsolation && config?.imported.sharesRegistry ? member.settings : settings,
      ),
      setups: this.setupsOf(member, config, cwd),
      sharesRegistry: config?.imported.sharesRegistry && !asksForIsolation,
      keepsOrder: !!settings.id || config?.imported.keepsOrder || config?.imported.sharesRegistry,
      group: config?.imported.group ?? 0,
      sources: [
        ...setUpFilesOf(settings),
        ...setUpFilesOf(this.root.settings),
        ...lineage.flatMap(({ imported }) => imported.sources),
      ],
    };
  }

  /** The index of the profile for a package's files under a configuration, in a working directory. */
  indexOf(member: Package, config: Config | undefined, cwd: string): number {
    const known = this.known.get(config) ?? new Map<string, number>();
    const key = `${member.home}\0${cwd}`;
    if (!known.has(key)) known.set(key, this.profiles.push(this.create(member, config, cwd)) - 1);
    this.known.set(config, known);
    return known.get(key) as number;
  }
}
