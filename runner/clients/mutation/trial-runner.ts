// Runs test files in one of the scheduler's slots and in one sandbox, with a mutant on or with none.

import { dirname } from 'node:path';
import type { FileOutcome, Job, Launch, TrialSlot } from '../../api.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { DEFAULT_TIMEOUT, FILE_ID, type Message } from '../../protocol/messages.js';
import type { Trial } from '../../protocol/mutation.js';
import type { Sandbox } from './sandbox/sandbox.js';

/** Thrown in place of a result that a signal has cut short. */
export class Interrupted extends Error {}

export interface TrialTrace {
  take(message: Message): void;
  /** Is called when the run is over. */
  end(): void;
}

/** Wants to see the messages of every run. */
export interface TrialObserver {
  follow(job: Job, request: TrialRequest, sandbox: Sandbox): TrialTrace;
}

/** What the runners of one mutation run have in common. */
export interface TrialContext {
  readonly signal: AbortSignal;
  /** The file with the `TrialSetup` that now holds. */
  setupFile: string;
  /** The folders in which the baseline was refused a write, and passed all the same. A refusal there kills nothing. */
  readonly foldersRefusedAnyway: Set<string>;
  /** Goes up whenever a runner chooses a file, so that the runners spread over the files. */
  turn: number;
  observer?: TrialObserver | undefined;
}

export interface TrialRequest extends Omit<Trial, 'layoutFile' | 'setupFile'> {
  /** `failed` is what has failed so far, this message included. */
  onMessage?(message: Message, failed: ReadonlyMap<string, Failure>): void;
}

export interface TrialOutcome {
  /** The first failure of each test and hook, by its node id. */
  failed: ReadonlyMap<string, Failure>;
  /** Only for a baseline. */
  outcomes(): FileOutcome[];
}

/** Follows the messages of a run for its failures alone, which is far cheaper than a full tally. */
class FailureLog {
  readonly failed = new Map<string, Failure>();
  private readonly running = new Set<string>();
  /** These stand even if the test passes on a retry. */
  private readonly lasting = new Set<string>();

  constructor(private readonly failsOnWarning: boolean) {}

  private add(id: string, failure: Failure): void {
    if (!this.failed.has(id)) this.failed.set(id, failure);
  }

  /** Fails the test or hook that began last, or else the file. */
  failRunning(failure: Failure): void {
    const id = [...this.running].at(-1) ?? FILE_ID;
    this.add(id, failure);
    this.lasting.add(id);
  }

  take(message: Message): void {
    if (message.type === 'begin') this.running.add(message.id);
    if (message.type === 'end') this.running.delete(message.id);
    if (message.type === 'runaway') this.add(message.id, createFailure('timeout', 'It went on and on.'));
    if (message.type === 'failure' && (message.failure.severity === 'error' || this.failsOnWarning))
      this.add(message.id, message.failure);
    if (message.type !== 'retry') return;
    for (const id of this.failed.keys())
      if (`${id}.`.startsWith(`${message.id}.`) && !this.lasting.has(id)) this.failed.delete(id);
  }
}

export class TrialRunner {
  private lastChosen: Job | undefined;

  constructor(
    readonly slot: TrialSlot,
    private readonly sandbox: Sandbox,
    private readonly context: TrialContext,
  ) {}

  /** Makes the copy and starts a worker, ahead of the first job. */
  async warm(job: Job): Promise<void> {
    await this.sandbox.restore();
    this.slot.warm(job);
  }

  /** One of some files: the one that its worker has just compiled, or else one for which it has a worker. */
  choose<Item extends { job: Job }>(files: Item[]): Item {
    const same = files.find(({ job }) => job === this.lastChosen);
    if (same) return same;
    const fitting = files.filter(({ job }) => this.slot.hasWorkerFor(job));
    const choice = fitting.length > 0 ? fitting : files;
    const next = choice[this.context.turn++ % choice.length] as Item;
    this.lastChosen = next.job;
    return next;
  }

  /** What a job's worker is started with, as it would be outside the sandbox. */
  launchOf(job: Job): Pick<Launch, 'env' | 'nodeFlags'> {
    const { env, nodeFlags } = this.slot.launchOf(job);
    const original = (text: string): string => this.sandbox.withOriginalPaths(text);
    const entries = Object.entries(env).map(([name, value]) => [
      name,
      value === this.sandbox.layout.temporary ? '' : value && original(value),
    ]);
    return { env: Object.fromEntries(entries), nodeFlags: nodeFlags.map(original) };
  }

  /** A message with the project's own paths in it, so that it is the same from every sandbox. */
  private translate(message: Message): Message {
    const original = (text: string): string => this.sandbox.withOriginalPaths(text);
    if (message.type === 'write-refused')
      return { ...message, path: original(message.path), reason: original(message.reason) };
    if (message.type === 'failure') message.failure.message &&= original(message.failure.message);
    return message;
  }

  /** Runs a file, or the tests of it that `job.ids` names, on a sandbox that is as the project is. */
  async run(job: Job, { onMessage, ...request }: TrialRequest): Promise<TrialOutcome> {
    const { sandbox, context, slot } = this;
    const { usual } = request;
    if (!context.signal.aborted) await sandbox.restore();
    if (context.signal.aborted) throw new Interrupted();
    const log = new FailureLog(slot.profileOf(job).failsOnWarning);
    const stopper = new AbortController();
    // A test may have no time limit, or a long one.
    const limit = usual && Math.round(DEFAULT_TIMEOUT + 10 * (usual.loading.ms + usual.test.ms));
    const timer = limit ? setTimeout(() => stopper.abort(), limit) : undefined;
    const trace = context.observer?.follow(job, request, sandbox);
    const take = (message: Message): void => {
      trace?.take(message);
      if (message.type === 'begin') timer?.refresh();
      if (usual && message.type === 'write-refused' && !context.foldersRefusedAnyway.has(dirname(message.path)))
        log.failRunning(createFailure('policy', message.reason));
      sandbox.take(message, !usual);
      log.take(message);
      onMessage?.(message, log.failed);
    };
    const mutation = { ...request, layoutFile: sandbox.layoutFile, setupFile: context.setupFile };
    const { outcomes, lost } = await slot.run(
      { ...sandbox.relocate(job), ids: job.ids, names: job.names, mutation },
      { onMessage: (message) => take(this.translate(message)), signal: stopper.signal, isTerse: !!usual },
    );
    clearTimeout(timer);
    trace?.end();
    sandbox.removeShared();
    if (context.signal.aborted) throw new Interrupted();
    if (lost) {
      sandbox.distrust();
      log.failRunning(
        stopper.signal.aborted ? createFailure('timeout', `It had not ended after ${limit} ms.`) : lost.failure,
      );
    }
    return { failed: log.failed, outcomes };
  }

  /** Has the next run start in a new worker, after every file of the sandbox has been compared. */
  async reset(): Promise<void> {
    await this.slot.stop();
    this.sandbox.distrust();
  }
}

/** Hands out items in order, each to the first runner that is free. It ends only once every runner has. */
export async function distribute<Item>(
  runners: TrialRunner[],
  items: Item[],
  work: (runner: TrialRunner, item: Item) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  const serve = async (runner: TrialRunner): Promise<void> => {
    try {
      while (next < items.length) await work(runner, items[next++] as Item);
    } finally {
      next = items.length;
    }
  };
  for (const result of await Promise.allSettled(runners.map(serve)))
    if (result.status === 'rejected') throw result.reason;
}
