// Runs files on a number of workers, replacing each that is lost or left unfit.
import { now } from '../engine/originals.js';
import type { RunEvent } from '../events.js';
import { createFailure } from '../failure.js';
import type { Assignment, Message, RunOptions } from '../protocol.js';
import { type FileOutcome, FileTally } from '../tally.js';
import { supervise } from './watchdog.js';
import { WorkerProcess } from './worker-process.js';

export interface PoolOptions {
  jobs: number;
  /** Give each file a process of its own. */
  isolatesProcess: boolean;
  bail: number | undefined;
  failsOnWarning: boolean;
}

export interface Observer {
  emit(event: RunEvent): void;
  onMessage?(file: string, message: Message): void;
}

export class Pool {
  /** The signal that stopped the run. */
  signal: NodeJS.Signals | undefined;
  private readonly idle: WorkerProcess[] = [];
  private readonly busy = new Set<WorkerProcess>();
  private readonly leaving: Promise<void>[] = [];
  private failedTests = 0;

  constructor(
    readonly runOptions: RunOptions,
    private readonly options: PoolOptions,
  ) {}

  /** Starts workers ahead of their files, since starting takes longer than all else that a run prepares. */
  warm(files: number): void {
    while (this.idle.length < Math.min(files, this.options.jobs)) this.idle.push(new WorkerProcess(this.runOptions));
  }

  interrupt(signal: NodeJS.Signals): void {
    this.signal ??= signal;
    for (const worker of [...this.busy, ...this.idle]) worker.kill();
  }

  private takeWorker(): WorkerProcess {
    const worker = this.idle.pop() ?? new WorkerProcess(this.runOptions);
    return worker.hasEnded ? this.takeWorker() : worker;
  }

  private async runFile(assignment: Assignment, observer: Observer): Promise<FileOutcome> {
    const { bail, isolatesProcess, failsOnWarning } = this.options;
    const tally = new FileTally(this.runOptions.root, assignment.file);
    const onMessage = (message: Message): void => {
      observer.onMessage?.(assignment.file, message);
      const name = message.type === 'begin' && !message.during && tally.testName(message.id);
      if (name) observer.emit({ type: 'test-start', file: tally.name, name });
    };
    const supervision = { onMessage, isPatient: !!this.runOptions.isDebugging };
    for (let settled: string[] | undefined, crashes = 0; ; ) {
      const worker = this.takeWorker();
      this.busy.add(worker);
      const allowed = bail && bail - this.failedTests - crashes;
      const ending = await supervise(worker, { ...assignment, settled, bail: allowed }, tally, supervision);
      this.busy.delete(worker);
      if ('isSpent' in ending) {
        if (ending.isSpent || isolatesProcess) this.leaving.push(worker.dismiss());
        else this.idle.push(worker);
        break;
      }
      if (this.signal) {
        tally.abandon(createFailure('crash', `Interrupted by ${this.signal}.`), ending.output, now());
        tally.skipRest('not run: interrupted');
        break;
      }
      const hasMore = tally.abandon(ending.failure, ending.output, now());
      // Without progress another process would only end the same way.
      if (!hasMore || tally.settled.length <= (settled?.length ?? 0)) break;
      settled = tally.settled;
      crashes++;
    }
    return tally.result(failsOnWarning);
  }

  /** Runs the files in the order given. `unstarted` are those that `--bail` or a signal kept from running. */
  async run(
    assignments: Assignment[],
    observer: Observer,
  ): Promise<{ outcomes: FileOutcome[]; unstarted: Assignment[] }> {
    const outcomes: FileOutcome[] = [];
    let next = 0;
    const isStopped = (): boolean =>
      !!this.signal || this.failedTests >= (this.options.bail ?? Number.POSITIVE_INFINITY);
    const lane = async (): Promise<void> => {
      while (next < assignments.length && !isStopped()) {
        const outcome = await this.runFile(assignments[next++] as Assignment, observer);
        for (const { status } of outcome.tests) if (status === 'failed') this.failedTests++;
        outcomes.push(outcome);
        observer.emit({ type: 'file-end', ...outcome });
      }
    };
    await Promise.all(Array.from({ length: Math.min(this.options.jobs, assignments.length) }, lane));
    return { outcomes, unstarted: assignments.slice(next) };
  }

  /** Sends the workers away, and resolves when none is left. */
  async close(): Promise<void> {
    for (const worker of this.busy) worker.kill();
    await Promise.all([...this.leaving, ...this.idle.splice(0).map((worker) => worker.dismiss())]);
  }
}
