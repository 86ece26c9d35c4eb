// Runs files on a number of workers, replacing each that is lost or left unfit.

import { now } from '../../platform/originals.js';
import type { RunEvent } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import type { Assignment, Message, RunOptions } from '../../protocol/messages.js';
import { type FileOutcome, FileTally } from '../results/tally.js';
import { kindOf, type Terms, takeBatch } from './queue.js';
import { Reruns } from './reruns.js';
import { supervise } from './watchdog.js';
import { type Launch, WorkerProcess } from './worker-process.js';

export interface PoolOptions {
  jobs: number;
  bail: number | undefined;
  failsOnWarning: boolean;
  launch: Launch;
  /** In a workspace: the terms of each project, by its name. */
  projects?: Map<string, Terms> | undefined;
}

export interface Observer {
  emit(event: RunEvent): void;
  onMessage?(file: string, message: Message): void;
}

/** One of the pool's places for a worker. */
interface Lane {
  worker: WorkerProcess | undefined;
  /** The project whose options its worker has. */
  project?: string | undefined;
  /** How many of the coming files its worker already has. */
  sentAhead: number;
}

export class Pool {
  /** The signal that stopped the run. */
  signal: NodeJS.Signals | undefined;
  /** For files of no project. */
  private readonly plain: Terms;
  private readonly lanes: Lane[] = [];
  private readonly leaving: Promise<void>[] = [];
  private failedTests = 0;

  constructor(
    readonly runOptions: RunOptions,
    private readonly options: PoolOptions,
  ) {
    const { launch, failsOnWarning, jobs } = options;
    this.plain = { options: {}, launch, failsOnWarning, room: { workers: jobs } };
  }

  /** How a project's files are run. Its `launch` may be replaced until its first worker starts. */
  termsOf(project?: string): Terms {
    return (project !== undefined && this.options.projects?.get(project)) || this.plain;
  }

  private optionsOf(project: string | undefined): RunOptions {
    return { ...this.runOptions, ...this.termsOf(project).options };
  }

  private canServe(lane: Lane, project: string | undefined): boolean {
    const kind = (name: string | undefined): string => kindOf(this.termsOf(name), this.runOptions);
    return lane.project === project || kind(lane.project) === kind(project);
  }

  /** The lane's worker, ready for the files of a project. */
  private prepare(lane: Lane, project: string | undefined): WorkerProcess {
    if (!this.canServe(lane, project)) this.retire(lane);
    if (!lane.worker || lane.worker.hasEnded) lane.worker = this.startWorker(lane, project);
    else if (lane.project !== project) lane.worker.send(this.optionsOf(project));
    lane.project = project;
    return lane.worker;
  }

  private lanesFor(files: number): Lane[] {
    const count = Math.min(files, this.options.jobs);
    while (this.lanes.length < count) this.lanes.push({ worker: undefined, sentAhead: 0 });
    return this.lanes.slice(0, count);
  }

  /** Suites keep their ports and databases apart by the number of their worker. */
  private startWorker(lane: Lane, project: string | undefined): WorkerProcess {
    const { launch } = this.termsOf(project);
    const env = { ...launch.env, EVERYCHECK_WORKER: `${this.lanes.indexOf(lane) + 1}` };
    return new WorkerProcess(this.optionsOf(project), { ...launch, env });
  }

  /** Starts workers ahead of their files, since starting takes longer than all else that a run prepares. */
  warm(files: number, project?: string): void {
    for (const lane of this.lanesFor(files)) this.prepare(lane, project);
  }

  interrupt(signal: NodeJS.Signals): void {
    this.signal ??= signal;
    for (const { worker } of this.lanes) worker?.kill();
  }

  /** The lane's worker, once it has been given the first of these files. */
  private dispatch(lane: Lane, assignments: Assignment[]): WorkerProcess {
    if (lane.worker && lane.sentAhead > 0) {
      lane.sentAhead--;
      return lane.worker;
    }
    const worker = this.prepare(lane, assignments[0]?.project);
    worker.send(...assignments);
    lane.sentAhead = assignments.length - 1;
    return worker;
  }

  private retire(lane: Lane): void {
    if (lane.worker) this.leaving.push(lane.worker.dismiss());
    Object.assign(lane, { worker: undefined, sentAhead: 0 });
  }

  private async runFile(
    lane: Lane,
    assignment: Assignment,
    coming: Assignment[],
    observer: Observer,
  ): Promise<FileOutcome> {
    const { bail } = this.options;
    const { project } = assignment;
    const tally = new FileTally(this.runOptions.root, assignment.file);
    const onMessage = (message: Message): void => {
      observer.onMessage?.(assignment.file, message);
      const name = message.type === 'begin' && !message.during && tally.testName(message.id);
      if (name) observer.emit({ type: 'test-start', id: '', file: tally.name, name });
    };
    const supervision = { onMessage, isPatient: !!this.runOptions.isDebugging };
    const replacedWorkers: string[] = [];
    let hasLostWorker = false;
    for (let settled: string[] | undefined, crashes = 0; ; crashes++) {
      const allowed = bail && bail - this.failedTests - crashes;
      const worker = this.dispatch(lane, [
        { ...assignment, settled, suspects: tally.suspects.ids, bail: allowed },
        ...coming,
      ]);
      const ending = await supervise(worker, tally, supervision);
      if (!('mustRestart' in ending) || ending.mustRestart) this.retire(lane);
      if ('mustRestart' in ending) {
        if (ending.mustRestart && !this.optionsOf(project).isolatesProcess)
          replacedWorkers.push(ending.unfitFor ?? 'left it unfit');
        break;
      }
      hasLostWorker = true;
      if (this.signal) {
        tally.abandon(createFailure('crash', `Interrupted by ${this.signal}.`), ending.output, now());
        tally.skipRest('not run: interrupted');
        break;
      }
      replacedWorkers.push(ending.failure.kind === 'timeout' ? 'blocked its process' : 'crashed its process');
      if (tally.suspect(ending.failure)) {
        settled = tally.settled;
        // No test has failed yet.
        crashes--;
        continue;
      }
      const hasMore = tally.abandon(ending.failure, ending.output, now());
      // Without progress another process would only end the same way.
      if (!hasMore || tally.settled.length <= (settled?.length ?? 0)) break;
      settled = tally.settled;
    }
    const outcome = tally.result(this.termsOf(project).failsOnWarning);
    if (project !== undefined) for (const result of [outcome.file, ...outcome.tests]) result.project = project;
    if (hasLostWorker && this.runOptions.coverageFolder) outcome.file.unmeasured = true;
    if (replacedWorkers.length > 0) outcome.file.replacedWorkers = replacedWorkers;
    return outcome;
  }

  private takeBatch(queue: Assignment[], lane: Lane): Assignment[] {
    // Batches shrink towards the end, so that the lanes finish together.
    const most = this.options.bail ? 1 : queue.length / (3 * this.options.jobs);
    const hasRoom = ({ project }: Assignment): boolean => this.termsOf(project).room.workers > 0;
    return takeBatch(queue, most, hasRoom, ({ project }) => this.canServe(lane, project));
  }

  /** Runs the files in the order given. `unstarted` are those that `--bail` or a signal kept from running. */
  async run(
    assignments: Assignment[],
    observer: Observer,
  ): Promise<{ outcomes: FileOutcome[]; unstarted: Assignment[] }> {
    const outcomes: FileOutcome[] = [];
    const queue = [...assignments];
    const isStopped = (): boolean =>
      !!this.signal || this.failedTests >= (this.options.bail ?? Number.POSITIVE_INFINITY);
    const start = now();
    const reruns = new Reruns();
    const conclude = (outcome: FileOutcome): void => {
      for (const { status } of outcome.tests) if (status === 'failed') this.failedTests++;
      outcomes.push(outcome);
      observer.emit({ type: 'file-end', ...outcome });
    };
    const work = async (lane: Lane, index: number): Promise<void> => {
      let batch: Assignment[] = [];
      while (lane.sentAhead > 0 || (batch.length + queue.length > 0 && !isStopped())) {
        if (batch.length === 0) batch = this.takeBatch(queue, lane);
        const assignment = batch.shift();
        // What is left is for the lanes that already run those projects.
        if (!assignment) break;
        const terms = this.termsOf(assignment.project);
        const startMs = Math.round((now() - start) * 1000) / 1000;
        terms.room.workers--;
        const outcome = await this.runFile(lane, assignment, batch, observer);
        terms.room.workers++;
        Object.assign(outcome.file, { worker: index + 1, startMs });
        const next = reruns.settle(assignment, outcome, terms);
        if ('tests' in next) conclude(next);
        else queue.unshift(next);
      }
      queue.push(...batch);
      this.retire(lane);
    };
    await Promise.all(this.lanesFor(assignments.length).map(work));
    for (const first of queue.flatMap((assignment) => reruns.firstOf(assignment) ?? [])) conclude(first);
    return { outcomes, unstarted: queue.filter((assignment) => !reruns.firstOf(assignment)) };
  }

  /** Sends the workers away, and resolves when none is left. */
  async close(): Promise<void> {
    for (const lane of this.lanes) this.retire(lane);
    await Promise.all(this.leaving);
  }
}
