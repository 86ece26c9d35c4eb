// `--incremental`: tells the jobs that must run from those whose last pass still holds.

import { isAbsolute, relative, resolve } from 'node:path';
import { isInNodeModules, relativePath } from '../../../compiler/project/paths.js';
import type { JobCounts, RanSource } from '../../protocol/coverage-counts.js';
import type { AnswerInput, Inputs, PathInput } from '../../protocol/inputs.js';
import { bearsOn, Fingerprints } from '../../protocol/inputs-fingerprint.js';
import type { Message } from '../../protocol/messages.js';
import type { Plan } from '../../protocol/plan.js';
import type { FileOutcome } from '../results/tally.js';
import { ServerQuestions } from './ask-again.js';
import { type Job, JobSettings, type VariableHashes } from './job-settings.js';
import { RecordStore } from './record-store.js';

export { JobSettings, RecordStore };

/** What a job depended on when it passed, and its results. */
interface RunRecord extends VariableHashes {
  versions: string;
  settings: string;
  /** Where the project lay. */
  root: string;
  /** Why it must run whatever has changed. */
  unobservable?: string | undefined;
  paths: PathInput[];
  /** The ids of the parts that hold its packages' paths. */
  packages: string[];
  answers: AnswerInput[];
  outcomes: FileOutcome[];
  /** Each source is the id of a part. */
  coverage?: { counts: JobCounts['counts']; sources: [key: string, part: string][] } | undefined;
}

/** What is known only in a run, and not yet to `--changed`. */
export interface RunFacts {
  /** The variables of a job's worker, after the global set-ups. */
  environmentOf(job: Job): NodeJS.ProcessEnv;
  /** Whether a job failed when it last ran, with or without `--incremental`. */
  hasFailed(job: Job): boolean;
  coverage:
    | {
        /** All that decides what is counted. */
        settingsOf(job: Job): unknown;
        countsOf(job: Job): JobCounts;
        restore(job: Job, counts: JobCounts): void;
      }
    | undefined;
}

/** Runs some jobs, each for a reason. It returns those that it never began. */
export type RunJobs = (reasons: Map<Job, string>) => Promise<Job[]>;

/** A pass on a retry proves little, and a snapshot that was written has not been compared. */
function isProven({ file, tests }: FileOutcome): boolean {
  const { written = 0, changed = 0, removed = 0 } = file.snapshots ?? {};
  return written + changed + removed === 0 && tests.every(({ status, flaky }) => status !== 'failed' && !flaky);
}

/** The jobs that must run, each with the reason, and those whose record holds. */
type Split = { stale: Map<Job, string>; cached: Map<Job, RunRecord> };

const DAMAGED = 'its record is damaged';

export class Incremental {
  private readonly store: RecordStore;
  private readonly settings: JobSettings;
  private readonly inputs = new Map<Job, Inputs>();
  private readonly packages = new Map<string, PathInput[]>();
  private readonly outcomes = new Map<Job, FileOutcome[]>();

  /** `folder` holds the records, and `nodeFlags` are those of every worker. */
  constructor(
    private readonly plan: Pick<Plan, 'root' | 'profiles'>,
    folder: string,
    nodeFlags: string[],
    private readonly facts?: RunFacts,
  ) {
    this.store = new RecordStore(folder);
    this.settings = new JobSettings(plan, nodeFlags, facts?.environmentOf);
  }

  /** Measured code is other code, so runs with and without coverage keep separate records. */
  private nameOf({ file, project }: Job): string {
    return JSON.stringify([relativePath(this.plan.root, file), project, !!this.facts?.coverage]);
  }

  private digestOf(job: Job): string {
    return this.settings.digestOf(job, this.facts?.coverage?.settingsOf(job));
  }

  /** What, apart from the disk, is not as it was. */
  private changedSetting(record: RunRecord, job: Job): string | undefined {
    if (record.versions !== this.settings.versions) return 'the version of Node or everycheck has changed';
    if (record.unobservable) return record.unobservable;
    if (record.settings !== this.digestOf(job)) return 'its settings have changed';
    return this.settings.changedVariable(job, record);
  }

  /** Makes a function that says which of a record's paths is not as it was. Use it while the disk stands still. */
  private createPathCheck(): (record: RunRecord) => string | undefined {
    const { root } = this.plan;
    const disk = new Fingerprints();
    const changedIn = (paths: PathInput[], oldRoot = root): string | undefined => {
      const isChanged = ([question, name, answer]: PathInput): boolean =>
        disk.of(question, resolve(root, name)) !== answer ||
        // The test may have found this path from its own folder, which has moved.
        (oldRoot !== root && isAbsolute(name) && disk.of(question, resolve(root, relative(oldRoot, name))) !== answer);
      const path = paths.find(isChanged);
      return path && `${path[1] || '.'} has changed`;
    };
    const ofParts = new Map<string, string | undefined>();
    const changedInPart = (id: string): string | undefined => {
      const paths = this.store.readPart<PathInput[]>(id);
      if (!ofParts.has(id)) ofParts.set(id, paths ? changedIn(paths) : DAMAGED);
      return ofParts.get(id);
    };
    return (record) => changedIn(record.paths, record.root) ?? record.packages.map(changedInPart).find(Boolean);
  }

  /** Compares each job's record with the disk as it is now. */
  private split(jobs: Job[]): Split {
    const [stale, cached, changedPath] = [new Map<Job, string>(), new Map<Job, RunRecord>(), this.createPathCheck()];
    const lacksSource = ({ coverage }: RunRecord): boolean =>
      !!coverage?.sources.some(([, id]) => !this.store.readPart(id));
    for (const job of jobs) {
      const record = this.facts?.hasFailed(job) ? undefined : this.store.read<RunRecord>(this.nameOf(job));
      const reason =
        this.settings.obstacleOf(job) ??
        (record &&
          (this.changedSetting(record, job) ?? changedPath(record) ?? (lacksSource(record) ? DAMAGED : undefined)));
      if (record && !reason) cached.set(job, record);
      else stale.set(job, reason ?? 'it has no record of a pass');
    }
    return { stale, cached };
  }

  /** Like `split`, but also has the servers of the run repeat their answers. */
  private async splitFully(jobs: Job[]): Promise<Split> {
    const { stale, cached } = this.split(jobs);
    const servers = new ServerQuestions(this.plan.root);
    for (const [job, { answers }] of cached) {
      if (answers.length === 0 || (await servers.haveSameAnswers(answers, this.facts?.environmentOf(job) ?? {})))
        continue;
      cached.delete(job);
      stale.set(job, "the project's Vite makes something else of one of its modules");
    }
    servers.close();
    return { stale, cached };
  }

  private restoreCoverage(job: Job, { coverage }: RunRecord): void {
    if (!coverage) return;
    const sources = coverage.sources.map(([key, id]): [string, RanSource] => [
      key,
      this.store.readPart(id) as RanSource,
    ]);
    this.facts?.coverage?.restore(job, { counts: coverage.counts, sources });
  }

  /** Has the jobs run that must, and gives the results of the rest. Pass on the messages and outcomes of those that run. */
  async run(jobs: Job[], runJobs: RunJobs): Promise<{ cached: FileOutcome[]; unstarted: Job[] }> {
    const unstarted: Job[] = [];
    let { stale, cached } = await this.splitFully(jobs);
    // A file that runs may write what one that was to be passed over reads.
    while (stale.size > 0) {
      unstarted.push(...(unstarted.length > 0 ? stale.keys() : await runJobs(stale)));
      ({ stale, cached } = this.split([...cached.keys()]));
    }
    for (const [job, record] of cached) this.restoreCoverage(job, record);
    this.save();
    return { cached: [...cached.values()].flatMap(({ outcomes }) => outcomes), unstarted };
  }

  /** Makes a function that says whether these absolute paths, or any change since its record, could reach a job. */
  reachedBy(changes: string[]): (job: Job) => boolean | undefined {
    const changedPath = this.createPathCheck();
    const isTouched = ([question, name]: PathInput): boolean => {
      const path = resolve(this.plan.root, name);
      return changes.some((change) => bearsOn(change, question, path));
    };
    return (job) => {
      const record = this.store.read<RunRecord>(this.nameOf(job));
      if (!record || this.settings.obstacleOf(job) || this.changedSetting(record, job)) return undefined;
      const packages = record.packages.flatMap((id) => this.store.readPart<PathInput[]>(id) ?? []);
      return (
        !!changedPath(record) ||
        record.paths.some(isTouched) ||
        (changes.some(isInNodeModules) && packages.some(isTouched))
      );
    };
  }

  takeMessage(job: Job, message: Message): void {
    if (message.type !== 'inputs') return;
    this.inputs.set(job, message.inputs);
    for (const { id, paths } of message.inputs.packages) if (paths) this.packages.set(id, paths);
  }

  takeOutcome(job: Job, outcome: FileOutcome): void {
    this.outcomes.set(job, [...(this.outcomes.get(job) ?? []), outcome]);
  }

  private storeCoverage(job: Job): RunRecord['coverage'] {
    const { counts, sources = [] } = this.facts?.coverage?.countsOf(job) ?? {};
    return counts && { counts, sources: sources.map(([key, source]) => [key, this.store.writePart(source)]) };
  }

  private recordOf(job: Job, outcomes: FileOutcome[]): RunRecord | undefined {
    const inputs = this.inputs.get(job);
    if (!inputs || outcomes.length !== (job.files?.length ?? 1) || !outcomes.every(isProven)) return undefined;
    const { paths, answers, written, variables, listsVariables, unobservable } = inputs;
    const packages = inputs.packages.map(({ id }) => this.packages.get(id));
    if (!packages.every((list) => !!list)) return undefined;
    return {
      versions: this.settings.versions,
      settings: this.digestOf(job),
      root: this.plan.root,
      unobservable: unobservable && `it ${unobservable}`,
      paths: [...this.settings.configurationsOf(job), ...paths, ...written],
      answers,
      packages: packages.map((list) => this.store.writePart(list)),
      ...this.settings.variablesOf(job, variables, listsVariables),
      outcomes: outcomes.map(({ tests, file: { worker: _, startMs: __, replacedWorkers: ___, ...file } }) => ({
        tests,
        file: { ...file, cached: true },
      })),
      coverage: this.storeCoverage(job),
    };
  }

  /** Stores a record for each job that passed, and removes that of each that did not. */
  private save(): void {
    for (const [job, outcomes] of this.outcomes) {
      if (!this.settings.obstacleOf(job)) this.store.write(this.nameOf(job), this.recordOf(job, outcomes));
      else if (!outcomes.every(isProven)) this.store.write(this.nameOf(job), undefined);
    }
    if (this.outcomes.size > 0) this.store.prune();
  }
}
