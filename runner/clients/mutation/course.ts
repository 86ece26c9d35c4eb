// What all the lanes of a run have in common.

import type { PoolOptions } from '../../parent/schedule/pool.js';
import type { Terms } from '../../parent/schedule/queue.js';
import { Spool } from '../../parent/schedule/spool.js';
import type { RunOptions } from '../../protocol/messages.js';
import type { Extent } from '../../protocol/mutation.js';

/** What `mutate` needs of every run of a file, whatever its project says. */
function forMutants(options: RunOptions): RunOptions {
  // Every run must try the inputs that showed what it reaches, and none that broke another mutant.
  const propertySeed = options.propertySeed ?? 1;
  return {
    ...options,
    propertySeed,
    // The flag asks for the killed mutants here, and not for every check that passes.
    verbose: false,
    isMeasured: false,
    isWatching: false,
    updatesSnapshots: false,
  };
}

export class Course {
  /** By path, what is loaded in place of the files that have mutants. */
  planted: Record<string, Extent> = {};
  readonly texts = new Spool();
  /** The signal that stopped the run. */
  signal: NodeJS.Signals | undefined;
  /** Goes up whenever a lane chooses a file, so that the lanes spread over them. */
  turn = 0;
  readonly jobs: number;
  private readonly plain: Terms;
  private readonly projects: Map<string, Terms> | undefined;
  private waiting: (() => void)[] = [];

  constructor(
    readonly runOptions: RunOptions,
    { jobs, launch, failsOnWarning, projects }: PoolOptions,
  ) {
    this.jobs = jobs;
    this.projects = projects;
    this.plain = { options: {}, launch, failsOnWarning, room: { workers: jobs } };
  }

  termsOf(project?: string): Terms {
    return (project !== undefined && this.projects?.get(project)) || this.plain;
  }

  optionsOf(project: string | undefined): RunOptions {
    return forMutants({ ...this.runOptions, ...this.termsOf(project).options });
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
