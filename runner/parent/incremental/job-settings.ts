// What a job's result depends on that no worker has to observe: versions, settings and the values of variables.

import { join, resolve } from 'node:path';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { compilerIdentity } from '../../../compiler/project/compiler-identity.js';
import { relativePath } from '../../../compiler/project/paths.js';
import type { PathInput } from '../../protocol/inputs.js';
import { Fingerprints, shortHash } from '../../protocol/inputs-fingerprint.js';
import type { Assignment } from '../../protocol/messages.js';
import type { Plan, Profile } from '../../protocol/plan.js';

/** An assignment, with the index of its profile in the plan. */
export type Job = Assignment & { profile: number };

export interface VariableHashes {
  /** A hash of each value, by its name. The value itself may be a secret. */
  variables: [name: string, value: string][];
  /** A hash of all the names, if they were listed. */
  variableNames?: string | undefined;
}

/** Node and the system read these without `process.env`. */
const HIDDEN_VARIABLES = 'TZ LANG LC_ALL LC_MESSAGES NODE_OPTIONS NODE_PATH NODE_ICU_DATA NODE_ENV'.split(' ');
/** They stand for the packages that another runner's configuration loads, in a process that is not observed. */
const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];
/** Like `--jobs`, these keys of another runner's configuration differ by machine and bear on no verdict. */
const MACHINE_KEYS = new Set(['maxWorkers', 'cacheDirectory']);
const PRELOADS = /(?:^|[\s"])(-r|--require|--import|--(?:experimental-)?loader|--experimental-config-file)(?=[=\s])/;
const ENV_FILE = /^--env-file(?:-if-exists)?(?:=(.*))?$/;

function envFilesOf(flags: string[]): string[] {
  return flags.flatMap((flag, index) => {
    const match = ENV_FILE.exec(flag);
    return (match && (match[1] ?? flags[index + 1])) ?? [];
  });
}

/** A machine has a time zone even where `TZ` is not set. */
const zoneOffsets = (): number[] => [0, 6].map((month) => new Date(2020, month).getTimezoneOffset());

export class JobSettings {
  /** A hash of the versions of Node and everycheck, and of the platform. */
  readonly versions = shortHash(`${compilerIdentity()} ${process.platform} ${process.arch}`);
  /** By profile, as they were before any test ran. */
  private readonly configurations: PathInput[][];
  /** A dialect's options are large, so they are hashed once for each profile. */
  private readonly profileDigests = new Map<Profile, string>();

  /**
   * `nodeFlags` are those of every worker. `preparedEnvOf` gives the variables of a job's worker, and is absent if the
   * global set-ups have not run.
   */
  constructor(
    private readonly plan: Pick<Plan, 'root' | 'profiles'>,
    private readonly nodeFlags: string[],
    private readonly preparedEnvOf?: ((job: Job) => NodeJS.ProcessEnv) | undefined,
  ) {
    const { root, profiles } = plan;
    const disk = new Fingerprints();
    this.configurations = profiles.map(({ sources, options, cwd, nodeFlags: own }) =>
      [
        ...sources,
        ...(options.dialect ? LOCKFILES.map((name) => join(root, name)) : []),
        ...envFilesOf([...nodeFlags, ...own]).map((name) => resolve(cwd, name)),
      ].map((path): PathInput => ['content', relativePath(root, path), disk.of('content', path)]),
    );
  }

  private profileOf({ profile }: Job): Profile {
    return this.plan.profiles[profile] as Profile;
  }

  private environmentOf(job: Job): NodeJS.ProcessEnv {
    return this.preparedEnvOf?.(job) ?? { ...process.env, ...this.profileOf(job).env };
  }

  private hashOf(data: unknown): string {
    const portable = (key: string, value: unknown): unknown => {
      if (MACHINE_KEYS.has(key)) return undefined;
      if (typeof value !== 'string') return value;
      return value.replaceAll(OWN_FOLDER, '<own>').replaceAll(this.plan.root, '<root>');
    };
    return shortHash(JSON.stringify(data, portable));
  }

  private digestOfProfile(profile: Profile): string {
    const { options, limit: _limit, group: _group, keepsOrder: _keepsOrder, ...rest } = profile;
    const {
      verbose: _verbose,
      cacheFolder: _cache,
      listsLoadedFiles: _lists,
      recordsInputs: _records,
      ...bearing
    } = options;
    const digest = this.profileDigests.get(profile) ?? this.hashOf([rest, bearing, this.nodeFlags, zoneOffsets()]);
    this.profileDigests.set(profile, digest);
    return digest;
  }

  /** A hash of the job's settings and of `others`, which is the same in every copy of the project. */
  digestOf(job: Job, others?: unknown): string {
    const { file, files = [file], dialect, mayBeHelper, writesOnlyIn } = job;
    return this.hashOf([this.digestOfProfile(this.profileOf(job)), files, dialect, mayBeHelper, writesOnlyIn, others]);
  }

  configurationsOf({ profile }: Job): PathInput[] {
    return this.configurations[profile] as PathInput[];
  }

  /** For the variables that a job has read. */
  variablesOf(job: Job, names: string[], areListed: boolean): VariableHashes {
    const env = this.environmentOf(job);
    const spellings = new Map(
      process.platform === 'win32' ? Object.keys(env).map((key) => [key.toUpperCase(), key]) : [],
    );
    const valueFor = (name: string): unknown => env[spellings.get(name.toUpperCase()) ?? name];
    const all = [...new Set([...HIDDEN_VARIABLES, ...names])];
    return {
      variables: all.map((name) => [name, shortHash(JSON.stringify([name, valueFor(name)]))]),
      variableNames: areListed ? shortHash(Object.keys(env).sort().join('\n')) : undefined,
    };
  }

  /** Says which variable is not as it was. */
  changedVariable(job: Job, before: VariableHashes): string | undefined {
    const names = before.variables.map(([name]) => name);
    const { variables, variableNames } = this.variablesOf(job, names, !!before.variableNames);
    const variable = variables.find(([, value], index) => value !== before.variables[index]?.[1]);
    if (variable) return `the variable ${variable[0]} has changed`;
    return variableNames === before.variableNames ? undefined : 'it lists the variables, and one has come or gone';
  }

  /** Why this run of a job can neither use a record nor leave one. */
  obstacleOf(job: Job): string | undefined {
    const { options, setups, repeat, nodeFlags } = this.profileOf(job);
    if (job.ids || job.lines || job.linesByFile || job.names || options.grep)
      return 'only some of its tests are chosen';
    if (options.list || options.isBenchmarking || options.updatesSnapshots || repeat > 1)
      return 'this run does more than test it';
    if (setups.length > 0 && !this.preparedEnvOf) return 'its global set-up has not run';
    const { NODE_OPTIONS, NODE_V8_COVERAGE, NYC_CONFIG } = this.environmentOf(job);
    if (NODE_V8_COVERAGE || NYC_CONFIG) return 'c8 or nyc is measuring this run';
    const preload = PRELOADS.exec([NODE_OPTIONS, ...this.nodeFlags, ...nodeFlags].join(' '))?.[1];
    return preload && `Node's ${preload} loads code before anything is observed`;
  }
}
