// A place for one worker, which runs test files with a mutant on, or with none.

import { FileTally } from '../../parent/results/tally.js';
import { kindOf } from '../../parent/schedule/queue.js';
import { supervise } from '../../parent/schedule/watchdog.js';
import { WorkerProcess } from '../../parent/schedule/worker-process.js';
import { now } from '../../platform/originals.js';
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import { type Assignment, DEFAULT_TIMEOUT, FILE_ID, type Message } from '../../protocol/messages.js';
import type { Extent, MutationRun } from '../../protocol/mutation.js';
import type { Course } from './course.js';
import { TUNING } from './tuning.js';

/** A mutant may be tried on projects of several kinds in turn, so a lane keeps a worker for each, up to this many. */
const MAX_WORKERS = 4;

const TIMED = new Set<Message['type']>(['begin', 'end', 'grant']);

/** Thrown in place of a result that a signal has cut short. */
export class Interruption extends Error {}

export interface Trial extends Omit<MutationRun, 'texts'> {
  /** A text that takes the place of a planted one, for this run alone. */
  written?: { file: string; text: Extent } | undefined;
  /** `failed` is what has failed so far, with this message taken in. */
  onMessage?(message: Message, failed: ReadonlyMap<string, Failure>): void;
}

/** Keeps the first failure of each test and hook by its id, and saves no snapshot: a mutant's would be wrong. */
export class TrialTally extends FileTally {
  readonly failed = new Map<string, Failure>();
  failsOnWarning = false;
  /** No result is wanted of it, so it follows only what the watchdog needs. */
  isTerse = false;

  blame(id: string, failure: Failure): void {
    if (!this.failed.has(id)) this.failed.set(id, failure);
  }

  override take(message: Message, time?: number): void {
    if (this.isTerse ? TIMED.has(message.type) : message.type !== 'snapshot') super.take(message, time);
    if (message.type === 'runaway') this.blame(message.id, createFailure('timeout', 'It went on and on.'));
    if (message.type === 'failure' && (message.failure.severity === 'error' || this.failsOnWarning))
      this.blame(message.id, message.failure);
    if (message.type !== 'retry') return;
    for (const id of this.failed.keys()) if (`${id}.`.startsWith(`${message.id}.`)) this.failed.delete(id);
  }
}

/** A worker, with what it has been given. */
interface Seat {
  worker: WorkerProcess;
  project: string | undefined;
  planted?: Course['planted'];
  written?: Trial['written'];
}

/** The texts that a worker lacks for a run. From now on it is taken to have them. */
function textsFor(seat: Seat, planted: Course['planted'], written: Trial['written']): Record<string, Extent> {
  const texts = planted === seat.planted ? {} : { ...planted };
  if (written !== seat.written && seat.written) texts[seat.written.file] = planted[seat.written.file] as Extent;
  if (written !== seat.written && written) texts[written.file] = written.text;
  Object.assign(seat, { planted, written });
  return texts;
}

export class Lane {
  /** By the kind of project that they serve, the one last used coming last. Only one works at a time. */
  private readonly seats = new Map<string, Seat>();
  private readonly leaving: Promise<void>[] = [];
  private chosen: Assignment | undefined;

  /** `number` counts from 1. Suites keep their ports and databases apart by it. */
  constructor(
    private readonly course: Course,
    private readonly number: number,
  ) {}

  private kindOf(project: string | undefined): string {
    return kindOf(this.course.termsOf(project), this.course.runOptions);
  }

  /** One of some files: the one that its worker has just compiled, or else one for which it has a worker. */
  choose<Item extends { assignment: Assignment }>(files: Item[]): Item {
    const same = files.find(({ assignment }) => assignment === this.chosen);
    if (same) return same;
    const fitting = files.filter(({ assignment }) => this.seats.has(this.kindOf(assignment.project)));
    const choice = fitting.length > 0 ? fitting : files;
    const next = choice[this.course.turn++ % choice.length] as Item;
    this.chosen = next.assignment;
    return next;
  }

  private start(project: string | undefined): Seat {
    const { course, seats } = this;
    if (seats.size === MAX_WORKERS) this.dismiss([...seats.keys()][0] as string);
    const { launch } = course.termsOf(project);
    const env = { ...launch.env, EVERYCHECK_WORKER: `${this.number}` };
    const tuned = { ...launch, env, tuning: TUNING };
    return { worker: new WorkerProcess(course.optionsOf(project), tuned, [course.texts.descriptor]), project };
  }

  /** Makes a worker ready for the files of a project. */
  warm(project: string | undefined): Seat {
    const kind = this.kindOf(project);
    const known = this.seats.get(kind);
    this.seats.delete(kind);
    const seat = known && !known.worker.hasEnded ? known : this.start(project);
    this.seats.set(kind, seat);
    if (project !== seat.project) seat.worker.send(this.course.optionsOf(project));
    seat.project = project;
    return seat;
  }

  run(assignment: Assignment, trial: Trial): Promise<TrialTally> {
    return this.course.inRoomOf(assignment.project, () => this.runNow(assignment, trial));
  }

  private async runNow(assignment: Assignment, { written, onMessage, ...mutation }: Trial): Promise<TrialTally> {
    const { usual } = mutation;
    const { course } = this;
    if (course.signal) throw new Interruption();
    const seat = this.warm(assignment.project);
    const { worker } = seat;
    const tally = new TrialTally(course.runOptions.root, assignment.file);
    tally.isTerse = !!usual;
    tally.failsOnWarning = course.termsOf(assignment.project).failsOnWarning;
    worker.send({ ...assignment, mutation: { ...mutation, texts: textsFor(seat, course.planted, written) } });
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
        onMessage?.(message, tally.failed);
      },
    });
    clearTimeout(timer);
    if (course.signal) throw new Interruption();
    if ('failure' in ending) {
      tally.blame([...tally.steps.keys()].at(-1) ?? FILE_ID, overdue ?? ending.failure);
      tally.abandon(overdue ?? ending.failure, ending.output, now());
    }
    if ('failure' in ending || ending.mustRestart) this.dismiss(this.kindOf(assignment.project));
    return tally;
  }

  private dismiss(kind: string): void {
    this.leaving.push((this.seats.get(kind) as Seat).worker.dismiss());
    this.seats.delete(kind);
  }

  /** Has the next run start in a new worker. */
  retire(): void {
    for (const kind of this.seats.keys()) this.dismiss(kind);
  }

  kill(): void {
    for (const { worker } of this.seats.values()) worker.kill();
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
