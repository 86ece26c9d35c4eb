// `--incremental`: tells the jobs that must run from those whose last pass still holds.

import { join, resolve } from 'node:path';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { compilerIdentity } from '../../../compiler/project/compiler-identity.js';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Inputs, PathInput } from '../../protocol/inputs.js';
import { bearsOn, Fingerprints, shortHash } from '../../protocol/inputs-fingerprint.js';
import type { Assignment, Message } from '../../protocol/messages.js';
import type { Plan, Profile } from '../../protocol/plan.js';
import type { FileOutcome } from '../results/tally.js';
import { RecordStore, type RunRecord } from './record-store.js';

/** An assignment, with the index of its profile in the plan. */
type Job = Assignment & { profile: number };

/** Node and the system read these without `process.env`. */
const HIDDEN_VARIABLES = ['TZ', 'LANG', 'LC_ALL', 'NODE_OPTIONS', 'NODE_PATH', 'NODE_ICU_DATA', 'NODE_ENV'];
/** They stand for the packages that another runner's configuration loads, in a process that is not observed. */
const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

/** Runs some jobs, each for a reason. It returns those that it never began. */
export type RunJobs = (reasons: Map<Job, string>) => Promise<Job[]>;

/** A pass on a retry proves little, and a snapshot that was written has not been compared. */
function isProven({ file, tests }: FileOutcome): boolean {
  const { written = 0, changed = 0, removed = 0 } = file.snapshots ?? {};
  return written + changed + removed === 0 && tests.every(({ status, flaky }) => status !== 'failed' && !flaky);
}

export class Incremental {
  private readonly store: RecordStore;
  private readonly versions = shortHash(`${compilerIdentity()} ${process.platform} ${process.arch}`);
  private readonly inputs = new Map<Job, Inputs>();
  private readonly outcomes = new Map<Job, FileOutcome[]>();
  /** The configurations as they were before any test ran. */
  private readonly configurations: PathInput[][];

  /** `folder` holds the records, and `nodeFlags` are those of every worker. */
  constructor(
    private readonly plan: Pick<Plan, 'root' | 'profiles'>,
    folder: string,
    private readonly nodeFlags: string[],
  ) {
    const { root, profiles } = plan;
    const disk = new Fingerprints();
    this.store = new RecordStore(folder);
    this.configurations = profiles.map(({ sources, options }) =>
      [...sources, ...(options.dialect ? LOCKFILES.map((name) => join(root, name)) : [])].map(
        (path): PathInput => ['content', relativePath(root, path), disk.of('content', path)],
      ),
    );
  }

  private profileOf({ profile }: Job): Profile {
    return this.plan.profiles[profile] as Profile;
  }

  private nameOf({ file, project }: Job): string {
    return JSON.stringify([relativePath(this.plan.root, file), project]);
  }

  private environmentOf(job: Job): NodeJS.ProcessEnv {
    return { ...process.env, ...this.profileOf(job).env };
  }

  private settingsOf(job: Job): string {
    const { options, limit: _, group: __, keepsOrder: ___, ...profile } = this.profileOf(job);
    const bearing = {
      ...options,
      verbose: undefined,
      cacheFolder: undefined,
      listsLoadedFiles: undefined,
      recordsInputs: undefined,
    };
    const { dialect, mayBeHelper, writesOnlyIn } = job;
    const all = [profile, bearing, this.nodeFlags, job.files ?? [job.file], dialect, mayBeHelper, writesOnlyIn];
    const portable = (_: string, value: unknown): unknown =>
      typeof value === 'string' ? value.replaceAll(OWN_FOLDER, '<own>').replaceAll(this.plan.root, '<root>') : value;
    return shortHash(JSON.stringify(all, portable));
  }

  /** Only hashes are stored, since a value may be a secret. */
  private variablesOf(job: Job, names: string[], areListed: boolean): Pick<RunRecord, 'variables' | 'variableNames'> {
    const env = this.environmentOf(job);
    const spellings = new Map(
      process.platform === 'win32' ? Object.keys(env).map((key) => [key.toUpperCase(), key]) : [],
    );
    const valueFor = (name: string): unknown => env[spellings.get(name.toUpperCase()) ?? name];
    return {
      variables: names.map((name) => [name, shortHash(JSON.stringify([name, valueFor(name)]))]),
      variableNames: areListed ? shortHash(Object.keys(env).sort().join('\n')) : undefined,
    };
  }

  /** Why this run of a job can neither use a record nor leave one. */
  private obstacleOf(job: Job): string | undefined {
    const { options, setups, repeat } = this.profileOf(job);
    if (job.ids || job.lines || job.linesByFile || job.names || options.grep)
      return 'only some of its tests are chosen';
    if (options.list || options.isBenchmarking || options.updatesSnapshots || repeat > 1)
      return 'this run does more than test it';
    return setups.length > 0 ? 'it has a global set-up, whose inputs are not observed' : undefined;
  }

  /** What, apart from the disk, is not as it was. */
  private changedSetting(record: RunRecord, job: Job): string | undefined {
    if (record.unobservable) return record.unobservable;
    if (record.versions !== this.versions) return 'the version of Node or everycheck has changed';
    if (record.settings !== this.settingsOf(job)) return 'its settings have changed';
    const names = record.variables.map(([name]) => name);
    const { variables, variableNames } = this.variablesOf(job, names, !!record.variableNames);
    const variable = variables.find(([, value], index) => value !== record.variables[index]?.[1]);
    if (variable) return `the variable ${variable[0]} has changed`;
    return variableNames === record.variableNames ? undefined : 'it lists the variables, and one has come or gone';
  }

  private changedPath(record: RunRecord, disk: Fingerprints): string | undefined {
    const path = record.paths.find(
      ([question, name, answer]) => disk.of(question, resolve(this.plan.root, name)) !== answer,
    );
    return path && `${path[1] || '.'} has changed`;
  }

  /** Compares each job's record with the disk as it is now. */
  private split(jobs: Job[]): { stale: Map<Job, string>; cached: Map<Job, FileOutcome[]> } {
    const [stale, cached, disk] = [new Map<Job, string>(), new Map<Job, FileOutcome[]>(), new Fingerprints()];
    for (const job of jobs) {
      const record = this.store.read(this.nameOf(job));
      const reason =
        this.obstacleOf(job) ?? (record && (this.changedSetting(record, job) ?? this.changedPath(record, disk)));
      if (record && !reason) cached.set(job, record.outcomes);
      else stale.set(job, reason ?? 'it has no record of a pass');
    }
    return { stale, cached };
  }

  /** Has the jobs run that must, and gives the results of the rest. Pass on the messages and outcomes of those that run. */
  async run(jobs: Job[], runJobs: RunJobs): Promise<{ cached: FileOutcome[]; unstarted: Job[] }> {
    const unstarted: Job[] = [];
    let { stale, cached } = this.split(jobs);
    // A file that runs may write what one that was to be passed over reads.
    while (stale.size > 0) {
      unstarted.push(...(unstarted.length > 0 ? stale.keys() : await runJobs(stale)));
      ({ stale, cached } = this.split([...cached.keys()]));
    }
    this.save();
    return { cached: [...cached.values()].flat(), unstarted };
  }

  /** Makes a function that says whether these absolute paths, or any change since its record, could reach a job. */
  reachedBy(changes: string[]): (job: Job) => boolean | undefined {
    const disk = new Fingerprints();
    const isTouched = ([question, name]: PathInput): boolean => {
      const path = resolve(this.plan.root, name);
      return changes.some((change) => bearsOn(change, question, path));
    };
    return (job) => {
      const record = this.store.read(this.nameOf(job));
      if (!record || this.obstacleOf(job) || this.changedSetting(record, job)) return undefined;
      return !!this.changedPath(record, disk) || record.paths.some(isTouched);
    };
  }

  takeMessage(job: Job, message: Message): void {
    if (message.type === 'inputs') this.inputs.set(job, message.inputs);
  }

  takeOutcome(job: Job, outcome: FileOutcome): void {
    this.outcomes.set(job, [...(this.outcomes.get(job) ?? []), outcome]);
  }

  private recordOf(job: Job, outcomes: FileOutcome[]): RunRecord | undefined {
    const inputs = this.inputs.get(job);
    if (!inputs || outcomes.length !== (job.files?.length ?? 1) || !outcomes.every(isProven)) return undefined;
    const { paths, written, variables, listsVariables, unobservable } = inputs;
    return {
      versions: this.versions,
      settings: this.settingsOf(job),
      unobservable: unobservable && `it ${unobservable}`,
      paths: [...(this.configurations[job.profile] as PathInput[]), ...paths, ...written],
      ...this.variablesOf(job, [...HIDDEN_VARIABLES, ...variables], listsVariables),
      outcomes: outcomes.map(({ tests, file: { worker: _, startMs: __, replacedWorkers: ___, ...file } }) => ({
        tests,
        file: { ...file, cached: true },
      })),
    };
  }

  /** Stores a record for each job that passed, and removes that of each that did not. */
  private save(): void {
    for (const [job, outcomes] of this.outcomes)
      if (!this.obstacleOf(job)) this.store.write(this.nameOf(job), this.recordOf(job, outcomes));
    if (this.outcomes.size > 0) this.store.prune();
  }
}
