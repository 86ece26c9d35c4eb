// A place for one running worker. Slots outlive a run, so that the next one finds its workers warm.

import { type Executor, executorKey, type StartExecutor, type WorkerSettings } from './executor.js';

interface KeptWorker {
  executor: Executor;
  /** What it was last told. */
  settings: WorkerSettings;
}

export class Slot {
  /** How many workers of different kinds it keeps. Only one works at a time. */
  capacity = 1;
  /** By kind, the one last used coming last. */
  private readonly workers = new Map<string, KeptWorker>();
  private readonly leaving = new Set<Promise<void>>();
  /** The worker that it last prepared. */
  current: Executor | undefined;

  constructor(
    /** From 1. Suites keep their ports and databases apart by it. */
    readonly number: number,
    private readonly start: StartExecutor,
  ) {}

  /** Whether it can serve these settings without starting a worker. */
  hasWorkerFor(settings: WorkerSettings): boolean {
    return this.workers.has(executorKey(settings));
  }

  /** A worker that is ready for files with these settings. */
  prepare(settings: WorkerSettings): Executor {
    const key = executorKey(settings);
    const kept = this.workers.get(key);
    this.workers.delete(key);
    let executor = kept?.executor;
    if (!executor || executor.hasEnded) {
      for (const oldest of this.workers.keys()) if (this.workers.size >= this.capacity) this.dismiss(oldest);
      const env = { ...settings.launch.env, EVERYCHECK_WORKER: `${this.number}` };
      const start = settings.browser?.openPage ?? this.start;
      executor = start({ ...settings, launch: { ...settings.launch, env } });
    } else if (kept?.settings !== settings) executor.send(settings.options);
    executor.setIdle(false);
    this.current = executor;
    this.workers.set(key, { executor, settings });
    return executor;
  }

  private dismiss(key: string): void {
    const leaving = this.workers.get(key)?.executor.dismiss();
    this.workers.delete(key);
    if (leaving) this.leaving.add(leaving);
    leaving?.then(() => this.leaving.delete(leaving));
  }

  /** Sends away the worker for some settings, or all. Resolves when they have ended. */
  async retire(settings?: WorkerSettings): Promise<void> {
    for (const key of settings ? [executorKey(settings)] : [...this.workers.keys()]) this.dismiss(key);
    await Promise.all(this.leaving);
  }

  /** Lets this process end while its workers wait for another run. */
  rest(): void {
    for (const { executor } of this.workers.values()) executor.setIdle(true);
  }

  kill(): void {
    for (const { executor } of this.workers.values()) executor.kill();
  }
}
