// Runs files on a number of workers, replacing each that is lost or left unfit.

import { now } from '../../platform/originals.js';
import type { RunEvent } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import type { Assignment, Message, RunOptions } from '../../protocol/messages.js';
import { type FileOutcome, FileTally } from '../results/tally.js';
import { supervise } from './watchdog.js';
import { type Launch, WorkerProcess } from './worker-process.js';

export interface PoolOptions {
  jobs: number;
  bail: number | undefined;
  failsOnWarning: boolean;
  launch: Launch;
}

export interface Observer {
  emit(event: RunEvent): void;
  onMessage?(file: string, message: Message): void;
}

/** Waking the parent costs about as much as a small file does, so quick files are handed out several at a time. */
const LARGEST_BATCH = 10;

/** One of the pool's places for a worker. */
interface Lane {
  worker: WorkerProcess | undefined;
  /** How many of the coming files its worker already has. */
  sentAhead: number;
}

export class Pool {
  /** The signal that stopped the run. */
  signal: NodeJS.Signals | undefined;
  /** What workers are started with from now on. */
  launch: Launch;
  private readonly lanes: Lane[] = [];
  private readonly leaving: Promise<void>[] = [];
  private failedTests = 0;

  constructor(
    readonly runOptions: RunOptions,
    private readonly options: PoolOptions,
  ) {
    this.launch = options.launch;
  }

  private lanesFor(files: number): Lane[] {
    const count = Math.min(files, this.options.jobs);
    while (this.lanes.length < count) this.lanes.push({ worker: undefined, sentAhead: 0 });
    return this.lanes.slice(0, count);
  }

  /** Suites keep their ports and databases apart by the number of their worker. */
  private startWorker(lane: Lane): WorkerProcess {
    const env = { ...this.launch.env, EVERYCHECK_WORKER: `${this.lanes.indexOf(lane) + 1}` };
    return new WorkerProcess(this.runOptions, { ...this.launch, env });
  }

  /** Starts workers ahead of their files, since starting takes longer than all else that a run prepares. */
  warm(files: number): void {
    for (const lane of this.lanesFor(files)) lane.worker ??= this.startWorker(lane);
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
    if (!lane.worker || lane.worker.hasEnded) lane.worker = this.startWorker(lane);
    lane.worker.send(...assignments);
    lane.sentAhead = assignments.length - 1;
    return lane.worker;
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
    const { bail, failsOnWarning } = this.options;
    const tally = new FileTally(this.runOptions.root, assignment.file);
    const onMessage = (message: Message): void => {
      observer.onMessage?.(assignment.file, message);
      const name = message.type === 'begin' && !message.during && tally.testName(message.id);
      if (name) observer.emit({ type: 'test-start', file: tally.name, name });
    };
    const supervision = { onMessage, isPatient: !!this.runOptions.isDebugging };
    const replacedWorkers: string[] = [];
    for (let settled: string[] | undefined, crashes = 0; ; crashes++) {
      const allowed = bail && bail - this.failedTests - crashes;
      const worker = this.dispatch(lane, [
        { ...assignment, settled, suspects: tally.suspects.ids, bail: allowed },
        ...coming,
      ]);
      const ending = await supervise(worker, tally, supervision);
      if (!('isSpent' in ending) || ending.isSpent) this.retire(lane);
      if ('isSpent' in ending) {
        if (ending.isSpent && !this.runOptions.isolatesProcess)
          replacedWorkers.push(ending.unfitFor ?? 'left it unfit');
        break;
      }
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
    const outcome = tally.result(failsOnWarning);
    if (replacedWorkers.length > 0) outcome.file.replacedWorkers = replacedWorkers;
    return outcome;
  }

  private takeBatch(queue: Assignment[]): Assignment[] {
    // Batches shrink towards the end, so that the lanes finish together.
    const most = this.options.bail ? 1 : Math.min(LARGEST_BATCH, queue.length / (3 * this.options.jobs));
    let size = 1;
    while (size < most && queue[size - 1]?.isQuick && queue[size]?.isQuick) size++;
    return queue.splice(0, size);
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
    const work = async (lane: Lane): Promise<void> => {
      let batch: Assignment[] = [];
      while (lane.sentAhead > 0 || (batch.length + queue.length > 0 && !isStopped())) {
        if (batch.length === 0) batch = this.takeBatch(queue);
        const outcome = await this.runFile(lane, batch.shift() as Assignment, batch, observer);
        for (const { status } of outcome.tests) if (status === 'failed') this.failedTests++;
        outcomes.push(outcome);
        observer.emit({ type: 'file-end', ...outcome });
      }
      queue.push(...batch);
      this.retire(lane);
    };
    await Promise.all(this.lanesFor(assignments.length).map(work));
    return { outcomes, unstarted: queue };
  }

  /** Sends the workers away, and resolves when none is left. */
  async close(): Promise<void> {
    for (const lane of this.lanes) this.retire(lane);
    await Promise.all(this.leaving);
  }
}
