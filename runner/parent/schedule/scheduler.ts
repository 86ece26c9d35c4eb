// Runs jobs in a number of slots, and replaces each worker that is lost or left unfit.

import { resolve } from 'node:path';
import { now } from '../../platform/originals.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Message } from '../../protocol/messages.js';
import type { Plan, Profile } from '../../protocol/plan.js';
import { failFlaky, joinRepeats } from '../results/flaky.js';
import { type FileOutcome, FileTally, type TestEvent } from '../results/tally.js';
import type { WorkerSettings } from './executor.js';
import type { Job } from './jobs.js';
import { Limits } from './limits.js';
import type { Slot } from './slot.js';
import { type Ending, supervise } from './watchdog.js';

/** Waking the parent costs about as much as a small file does, so quick files are handed out several at a time. */
const MAX_BATCH = 10;

export interface Observer {
  onTestEvent?(event: TestEvent): void;
  onMessage?(job: Job, message: Message): void;
  onOutcome?(outcome: FileOutcome, job: Job): void;
}

export interface Schedule {
  plan: Plan;
  slots: Slot[];
  settingsOf(job: Job, slot: Slot): WorkerSettings;
  signal: AbortSignal;
  /** A slot that has nothing more to do keeps its worker. */
  keepsWorkers: boolean;
}

export interface AttemptOptions {
  onMessage(message: Message): void;
  /** Ends the worker. */
  signal?: AbortSignal | undefined;
  /** Jobs that the worker is given now, to run after this one. */
  ahead?: Job[];
}

/** The failure of what was running when a run was stopped. A client gives a signal's name as the reason. */
export function interruptionOf({ reason }: AbortSignal): Failure {
  return createFailure('crash', typeof reason === 'string' ? `Interrupted by ${reason}.` : 'The run was cancelled.');
}

const nounOf = ({ browser }: Job): string => (browser ? 'page' : 'process');

export class Scheduler {
  readonly limits = new Limits();
  /** By slot, how many of its coming jobs its worker already has. */
  private readonly sentAhead = new Map<Slot, number>();
  private readonly startedAt = now();
  private failedTests = 0;

  constructor(private readonly schedule: Schedule) {}

  profileOf({ profile }: Job): Profile {
    return this.schedule.plan.profiles[profile] as Profile;
  }

  /** One worker's go at a job. A worker that it loses or leaves unfit is sent away. */
  async attempt(
    slot: Slot,
    job: Job,
    tally: FileTally,
    { onMessage, signal, ahead = [] }: AttemptOptions,
  ): Promise<Ending> {
    const settings = this.schedule.settingsOf(job, slot);
    const sent = this.sentAhead.get(slot) ?? 0;
    const worker = (sent > 0 && slot.current) || slot.prepare(settings);
    if (sent === 0) worker.send(job, ...ahead);
    this.sentAhead.set(slot, sent > 0 ? sent - 1 : ahead.length);
    const kill = (): void => worker.kill();
    const signals = [this.schedule.signal, signal];
    for (const each of signals) each?.addEventListener('abort', kill);
    if (signals.some((each) => each?.aborted)) kill();
    const isPatient = !!settings.options.isDebugging;
    const ending = await supervise(worker, tally, { onMessage, isPatient, noun: nounOf(job) });
    for (const each of signals) each?.removeEventListener('abort', kill);
    if ('failure' in ending || ending.mustRestart) {
      this.sentAhead.delete(slot);
      void slot.retire(settings);
    }
    return ending;
  }

  /** Runs a job to its end. After a hang or a crash, the rest of it goes to a new worker. */
  private async complete(slot: Slot, job: Job, ahead: Job[], observer: Observer): Promise<FileOutcome[]> {
    const { plan, signal } = this.schedule;
    const { options } = this.schedule.settingsOf(job, slot);
    const tally = new FileTally(plan.root, job, observer.onTestEvent);
    const onMessage = (message: Message): void => observer.onMessage?.(job, message);
    const replacedWorkers: string[] = [];
    let hasLostWorker = false;
    for (let settled: string[] | undefined, crashes = 0; ; ) {
      const bail = plan.bail && plan.bail - this.failedTests - crashes;
      const rest = { ...job, settled, suspects: tally.suspects.ids, bail };
      const ending = await this.attempt(slot, rest, tally, { onMessage, ahead });
      if (!('failure' in ending)) {
        if (ending.unfitFor) replacedWorkers.push(ending.unfitFor);
        break;
      }
      hasLostWorker = true;
      if (signal.aborted) {
        tally.abandon(interruptionOf(signal), ending.output, now());
        tally.skipRest('not run: interrupted');
        break;
      }
      replacedWorkers.push(
        `${ending.failure.kind === 'timeout' ? 'blocked' : job.browser ? 'lost' : 'crashed'} its ${nounOf(job)}`,
      );
      // Tests that were running together are first run again, one at a time.
      if (!tally.suspect(ending.failure)) {
        const hasMore = tally.abandon(ending.failure, ending.output, now());
        // Without progress another process would only end the same way.
        if (!hasMore || tally.settled.length <= (settled?.length ?? 0)) break;
        crashes++;
      }
      settled = tally.settled;
    }
    const isReported = ({ file, tests }: FileOutcome): boolean =>
      tests.length > 0 || !job.unchosen?.includes(resolve(plan.root, file.file));
    const outcomes = tally.results(this.profileOf(job).failsOnWarning).filter(isReported);
    for (const { file } of hasLostWorker && options.coverage ? outcomes : []) file.unmeasured = true;
    if (replacedWorkers.length > 0 && outcomes[0]) outcomes[0].file.replacedWorkers = replacedWorkers;
    return outcomes;
  }

  /** The repeats of a job follow each other, so that they cannot meet on the disk. */
  private async repeat(slot: Slot, job: Job, ahead: Job[], observer: Observer): Promise<FileOutcome[]> {
    const { repeat, failsOnFlaky } = this.profileOf(job);
    const runs = [await this.complete(slot, job, ahead, observer)];
    while (runs.length < repeat && !this.schedule.signal.aborted)
      runs.push(await this.complete(slot, job, [], observer));
    return failsOnFlaky ? joinRepeats(runs).map(failFlaky) : joinRepeats(runs);
  }

  /** Takes from the queue some jobs of one profile that has room, preferring those that need no new worker. */
  private takeBatch(queue: Job[], slot: Slot): Job[] {
    const { plan, slots, settingsOf } = this.schedule;
    const hasRoom = (job: Job): boolean => this.limits.hasRoom(this.profileOf(job));
    const fitting = queue.findIndex((job) => hasRoom(job) && slot.hasWorkerFor(settingsOf(job, slot)));
    const start = fitting >= 0 ? fitting : queue.findIndex(hasRoom);
    const first = queue[start];
    if (!first) return [];
    // Batches shrink towards the end, so that the slots finish together.
    const most = plan.bail ? 1 : Math.min(MAX_BATCH, queue.length / (3 * slots.length));
    const joins = (next: Job | undefined): boolean => !!next?.isQuick && next.profile === first.profile;
    let size = 1;
    while (size < most && first.isQuick && joins(queue[start + size])) size++;
    return queue.splice(start, size);
  }

  private get isStopped(): boolean {
    return this.schedule.signal.aborted || this.failedTests >= (this.schedule.plan.bail ?? Number.POSITIVE_INFINITY);
  }

  private async work(slot: Slot, queue: Job[], observer: Observer): Promise<void> {
    let batch: Job[] = [];
    while (this.sentAhead.get(slot) || !this.isStopped) {
      if (batch.length === 0) batch = this.takeBatch(queue, slot);
      const job = batch.shift();
      // What is left is for the slots that already run those profiles.
      if (!job) break;
      const startMs = Math.round((now() - this.startedAt) * 1000) / 1000;
      const outcomes = await this.limits.within(this.profileOf(job), () => this.repeat(slot, job, batch, observer));
      for (const outcome of outcomes) {
        Object.assign(outcome.file, { worker: slot.number, startMs });
        for (const { status } of outcome.tests) if (status === 'failed') this.failedTests++;
        observer.onOutcome?.(outcome, job);
      }
    }
    queue.push(...batch);
    if (!this.schedule.keepsWorkers) void slot.retire();
  }

  /** Runs jobs in the order given. Returns those that `bail` or the signal kept from starting. */
  async run(jobs: Job[], observer: Observer): Promise<Job[]> {
    const groups = [...groupBy(jobs, (job) => this.profileOf(job).group)].sort(([left], [right]) => left - right);
    for (const [, queue] of groups)
      await Promise.all(this.schedule.slots.slice(0, queue.length).map((slot) => this.work(slot, queue, observer)));
    return groups.flatMap(([, unstarted]) => unstarted);
  }
}
