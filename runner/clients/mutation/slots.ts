// Places for workers, each of which runs one file at a time.
import { type FileOutcome, FileTally } from '../../parent/results/tally.js';
import type { PoolOptions } from '../../parent/schedule/pool.js';
import { kindOf, type Terms } from '../../parent/schedule/queue.js';
import { supervise } from '../../parent/schedule/watchdog.js';
import { type Launch, WorkerProcess } from '../../parent/schedule/worker-process.js';
import { now } from '../../platform/originals.js';
import type { Failure } from '../../protocol/failure.js';
import type { Assignment, Message, RunOptions } from '../../protocol/messages.js';

/** A mutant may be tried on projects of several kinds in turn, so a slot keeps a worker for each, up to this many. */
const MAX_WORKERS = 4;
const TIMED = new Set<Message['type']>(['begin', 'end', 'grant']);

export interface Start {
  options: RunOptions;
  launch: Launch;
}

export interface SlotRun {
  adapt(start: Start): Start;
  onMessage(message: Message): void;
  signal: AbortSignal;
  isTerse: boolean;
}

export class Projects {
  private readonly plain: Terms;
  private waiting: (() => void)[] = [];

  constructor(
    readonly runOptions: RunOptions,
    readonly pool: PoolOptions,
  ) {
    const { launch, failsOnWarning, jobs } = pool;
    this.plain = { options: {}, launch, failsOnWarning, room: { workers: jobs } };
  }

  termsOf(project?: string): Terms {
    return (project !== undefined && this.pool.projects?.get(project)) || this.plain;
  }

  /** Does some work once a project, which may limit its workers, has room for it. */
  async inRoomOf<Result>(project: string | undefined, work: () => Promise<Result>): Promise<Result> {
    const { room } = this.termsOf(project);
    while (room.workers <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    room.workers--;
    try {
      return await work();
    } finally {
      room.workers++;
      for (const wake of this.waiting.splice(0)) wake();
    }
  }
}

class UnsavedTally extends FileTally {
  isTerse = false;

  override take(message: Message, time?: number): void {
    if (this.isTerse ? TIMED.has(message.type) : message.type !== 'snapshot') super.take(message, time);
  }
}

export class Slot {
  private readonly workers = new Map<string, { worker: WorkerProcess; project: string | undefined; root: string }>();

  constructor(
    private readonly projects: Projects,
    readonly number: number,
  ) {}

  private kindOf(project: string | undefined): string {
    return kindOf(this.projects.termsOf(project), this.projects.runOptions);
  }

  optionsOf(project: string | undefined): RunOptions {
    return { ...this.projects.runOptions, ...this.projects.termsOf(project).options };
  }

  failsOnWarning(project: string | undefined): boolean {
    return this.projects.termsOf(project).failsOnWarning;
  }

  hasWorkerFor(project: string | undefined): boolean {
    return this.workers.has(this.kindOf(project));
  }

  private workerFor(project: string | undefined, adapt: SlotRun['adapt']): { worker: WorkerProcess; root: string } {
    const kind = this.kindOf(project);
    const start = (): Start =>
      adapt({ options: this.optionsOf(project), launch: this.projects.termsOf(project).launch });
    let seat = this.workers.get(kind);
    this.workers.delete(kind);
    if (!seat || seat.worker.hasEnded) {
      if (this.workers.size === MAX_WORKERS) void this.dismiss([...this.workers.keys()][0] as string);
      const { options, launch } = start();
      const env = { ...launch.env, EVERYCHECK_WORKER: `${this.number}` };
      seat = { worker: new WorkerProcess(options, { ...launch, env }), project, root: options.root };
    } else if (project !== seat.project) seat.worker.send(start().options);
    seat.project = project;
    this.workers.set(kind, seat);
    return seat;
  }

  run(
    assignment: Assignment,
    { adapt, onMessage, signal, isTerse }: SlotRun,
  ): Promise<{ outcome(): FileOutcome; lost?: Failure | undefined }> {
    const { project } = assignment;
    return this.projects.inRoomOf(project, async () => {
      const { worker, root } = this.workerFor(project, adapt);
      const tally = Object.assign(new UnsavedTally(root, assignment), { isTerse });
      signal.addEventListener('abort', () => worker.kill());
      if (signal.aborted) worker.kill();
      worker.send(assignment);
      const ending = await supervise(worker, tally, { isPatient: false, onMessage });
      if ('failure' in ending) tally.abandon(ending.failure, ending.output, now());
      if ('failure' in ending || ending.mustRestart) await this.dismiss(this.kindOf(project));
      const lost = 'failure' in ending ? ending.failure : undefined;
      return { outcome: () => tally.result(this.failsOnWarning(project)), lost };
    });
  }

  private async dismiss(kind: string): Promise<void> {
    const seat = this.workers.get(kind);
    this.workers.delete(kind);
    await seat?.worker.dismiss();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.workers.keys()].map((kind) => this.dismiss(kind)));
  }
}
