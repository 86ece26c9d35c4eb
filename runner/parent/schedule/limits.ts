import type { Profile } from '../../protocol/plan.js';

/** Holds each package to its own number of workers, within the pool that all share. */
export class Limits {
  private readonly running = new Map<string, number>();
  private readonly waiting: (() => void)[] = [];

  hasRoom({ limit }: Profile): boolean {
    return !limit || (this.running.get(limit.key) ?? 0) < limit.workers;
  }

  /** Does some work as soon as its profile has room for it. */
  async within<Result>(profile: Profile, work: () => Promise<Result>): Promise<Result> {
    const key = profile.limit?.key;
    if (key === undefined) return work();
    while (!this.hasRoom(profile)) await new Promise<void>((resolve) => this.waiting.push(resolve));
    this.running.set(key, (this.running.get(key) ?? 0) + 1);
    try {
      return await work();
    } finally {
      this.running.set(key, (this.running.get(key) as number) - 1);
      for (const wake of this.waiting.splice(0)) wake();
    }
  }
}
