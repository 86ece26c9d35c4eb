// For clients that choose each next job from the last result, as `mutate` does. They get the slots, and no queue.

import { now } from '../../platform/originals.js';
import type { Failure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import type { Plan, Profile } from '../../protocol/plan.js';
import { type FileOutcome, FileTally } from '../results/tally.js';
import type { Launch } from '../schedule/executor.js';
import { type Job, jobsOf } from '../schedule/jobs.js';
import type { Slot } from '../schedule/slot.js';
import { Session, type SessionOptions, type Surroundings } from './session.js';

/** A mutant may be tried on packages of several kinds in turn, so a slot keeps a worker for each. */
const WORKERS_PER_SLOT = 4;
/** What the watchdog must see. */
const TIMED = new Set<Message['type']>(['begin', 'end', 'pause', 'grant']);

export interface TrialOptions {
  onMessage?(message: Message): void;
  /** Ends the worker. */
  signal?: AbortSignal | undefined;
  /** No outcomes are wanted, so none are kept. */
  isTerse?: boolean | undefined;
}

export interface TrialResult {
  /** For each file of the job. Its paths count from the root that the worker was given. */
  outcomes(): FileOutcome[];
  /** Present if the worker was lost: why, and the node ids of the steps that were running. */
  lost?: { failure: Failure; running: string[] } | undefined;
  /** The worker has ended, with all that it started. */
  wasReplaced: boolean;
}

/** A trial's snapshots may be wrong, so they are never saved. */
class TrialTally extends FileTally {
  isTerse = false;

  override take(message: Message, time?: number): void {
    if (this.isTerse ? TIMED.has(message.type) : message.type !== 'snapshot') super.take(message, time);
  }
}

/** One slot of the scheduler. */
export class TrialSlot {
  readonly number: number;

  constructor(
    private readonly slot: Slot,
    private readonly session: Session,
  ) {
    this.number = slot.number;
    slot.capacity = WORKERS_PER_SLOT;
  }

  profileOf(job: Job): Profile {
    return this.session.scheduler.profileOf(job);
  }

  launchOf(job: Job): Launch {
    return this.session.settingsOf(job, this.slot).launch;
  }

  hasWorkerFor(job: Job): boolean {
    return this.slot.hasWorkerFor(this.session.settingsOf(job, this.slot));
  }

  /** Starts a worker ahead of its job. */
  warm(job: Job): void {
    this.slot.prepare(this.session.settingsOf(job, this.slot));
  }

  /** One worker's go at a job, which does not go on after a hang or a crash. */
  async run(job: Job, { onMessage = () => undefined, signal, isTerse = false }: TrialOptions): Promise<TrialResult> {
    const { slot, session } = this;
    const { scheduler } = session;
    const profile = this.profileOf(job);
    const settings = session.settingsOf(job, slot);
    const tally = Object.assign(new TrialTally(settings.options.root, job), { isTerse });
    const ending = await scheduler.limits.within(profile, () =>
      scheduler.attempt(slot, job, tally, { onMessage, signal }),
    );
    const outcomes = (): FileOutcome[] => tally.results(profile.failsOnWarning);
    const wasReplaced = 'failure' in ending || ending.mustRestart;
    if (wasReplaced) await slot.retire(settings);
    if (!('failure' in ending)) return { outcomes, wasReplaced };
    const running = [...tally.steps.keys()];
    tally.abandon(ending.failure, ending.output, now());
    return { outcomes, wasReplaced, lost: { failure: ending.failure, running } };
  }

  /** Has the next job start in a new worker. */
  stop(): Promise<void> {
    return this.slot.retire();
  }
}

export type TrialWork<Result> = (slots: TrialSlot[], jobs: Job[]) => Promise<Result>;

/** Does some work between a plan's global set-ups and their teardowns. If a set-up fails, the work is not begun. */
export async function runTrials<Result>(
  plan: Plan,
  surroundings: Surroundings,
  options: SessionOptions,
  work: TrialWork<Result>,
): Promise<{ result: Result | undefined; setupFailures: FileOutcome[] }> {
  const session = new Session(plan, surroundings, options);
  const jobs = jobsOf({ ...plan, seed: undefined }, new Map());
  const setupFailures: FileOutcome[] = [];
  try {
    const isReady = (await session.open(jobs)).length === jobs.length && !session.signal.aborted;
    const slots = session.slots.map((slot) => new TrialSlot(slot, session));
    return { result: isReady ? await work(slots, jobs) : undefined, setupFailures };
  } finally {
    await Promise.all(session.slots.map((slot) => slot.retire()));
    setupFailures.push(...(await session.close()));
  }
}
