// A place for one worker, which runs test files with a mutant on, or with none.
import { now } from '../../platform/originals.js';
import type { Failure } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { type Assignment, DEFAULT_TIMEOUT, FILE_ID, type Message, type RunOptions } from '../../protocol/messages.js';
import type { MutationRun } from '../../protocol/mutation.js';
import { supervise } from '../pool/watchdog.js';
import { type Launch, WorkerProcess } from '../pool/worker-process.js';
import { FileTally } from '../results/tally.js';

/** Thrown in place of a result that a signal has cut short. */
export class Interruption extends Error {}

/** What all the lanes of a run have in common. */
export interface Course {
  options: RunOptions;
  launch: Launch;
  failsOnWarning: boolean;
  /** By path, what is loaded in place of the files that have mutants. */
  planted: Record<string, string>;
  signal?: NodeJS.Signals | undefined;
}

export interface Trial extends Omit<MutationRun, 'texts'> {
  /** A text that takes the place of a planted one, for this run alone. */
  written?: { file: string; text: string } | undefined;
  onMessage?(message: Message): void;
  /** Is told what a test that is tried again had failed with. */
  onRetry?(id: string, failure: Failure): void;
}

/** Keeps the first failure of each test and hook by its id, and saves no snapshot: a mutant's would be wrong. */
export class TrialTally extends FileTally {
  readonly failed = new Map<string, Failure>();
  failsOnWarning = false;
  onRetry: Trial['onRetry'];

  blame(id: string, failure: Failure): void {
    if (!this.failed.has(id)) this.failed.set(id, failure);
  }

  override take(message: Message, time?: number): void {
    if (message.type !== 'snapshot') super.take(message, time);
    if (message.type === 'runaway') this.blame(message.id, createFailure('timeout', 'It went on and on.'));
    if (message.type === 'failure' && (message.failure.severity === 'error' || this.failsOnWarning))
      this.blame(message.id, message.failure);
    if (message.type !== 'retry') return;
    const failure = this.failed.get(message.id);
    if (failure) this.onRetry?.(message.id, failure);
    for (const id of this.failed.keys()) if (`${id}.`.startsWith(`${message.id}.`)) this.failed.delete(id);
  }
}

export class Lane {
  private worker: WorkerProcess | undefined;
  /** The texts that the worker has been given. */
  private planted: Course['planted'] | undefined;
  private written: Trial['written'];
  private readonly leaving: Promise<void>[] = [];

  constructor(private readonly course: Course) {}

  /** Starts a worker, unless there is one. */
  warm(): WorkerProcess {
    if (this.worker && !this.worker.hasEnded) return this.worker;
    this.planted = undefined;
    this.written = undefined;
    this.worker = new WorkerProcess(this.course.options, this.course.launch);
    return this.worker;
  }

  /** The texts that the worker lacks for this run. */
  private textsFor(written: Trial['written']): Record<string, string> {
    const { planted } = this.course;
    const texts = planted === this.planted ? {} : { ...planted };
    if (written !== this.written && this.written) texts[this.written.file] = planted[this.written.file] as string;
    if (written !== this.written && written) texts[written.file] = written.text;
    this.planted = planted;
    this.written = written;
    return texts;
  }

  async run(assignment: Assignment, { written, onMessage, onRetry, ...mutation }: Trial): Promise<TrialTally> {
    const { usual } = mutation;
    const { course } = this;
    if (course.signal) throw new Interruption();
    const worker = this.warm();
    const tally = new TrialTally(course.options.root, assignment.file);
    Object.assign(tally, { failsOnWarning: course.failsOnWarning, onRetry });
    worker.send({ ...assignment, mutation: { ...mutation, texts: this.textsFor(written) } });
    // A test may have no time limit, or a long one.
    const patience = usual && DEFAULT_TIMEOUT + 10 * (usual.loading.ms + usual.test.ms);
    let overdue: Failure | undefined;
    const giveUp = (): void => {
      overdue = createFailure('timeout', `It had not ended after ${Math.round(patience as number)} ms.`);
      worker.kill();
    };
    const timer = patience ? setTimeout(giveUp, patience) : undefined;
    const ending = await supervise(worker, tally, {
      isPatient: false,
      onMessage(message) {
        if (message.type === 'begin') timer?.refresh();
        onMessage?.(message);
      },
    });
    clearTimeout(timer);
    if (course.signal) throw new Interruption();
    if ('failure' in ending) {
      tally.blame([...tally.steps.keys()].at(-1) ?? FILE_ID, overdue ?? ending.failure);
      tally.abandon(overdue ?? ending.failure, ending.output, now());
    }
    if ('failure' in ending || ending.isSpent) this.retire();
    return tally;
  }

  /** Has the next run start in a new worker. */
  retire(): void {
    if (this.worker) this.leaving.push(this.worker.dismiss());
    this.worker = undefined;
  }

  kill(): void {
    this.worker?.kill();
  }

  async close(): Promise<void> {
    this.retire();
    await Promise.all(this.leaving);
  }
}

/** Hands out items in order, each to the first lane that is free. It ends only once every lane has. */
export async function shareOut<Item>(
  lanes: Lane[],
  items: Item[],
  work: (lane: Lane, item: Item) => Promise<void>,
): Promise<void> {
  let next = 0;
  const serve = async (lane: Lane): Promise<void> => {
    try {
      while (next < items.length) await work(lane, items[next++] as Item);
    } finally {
      next = items.length;
    }
  };
  for (const result of await Promise.allSettled(lanes.map(serve)))
    if (result.status === 'rejected') throw result.reason;
}
