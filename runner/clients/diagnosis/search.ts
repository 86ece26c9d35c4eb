// The course of `--diagnose`: examines each failed test or, if there is none, looks for an order in which one fails.
import { type Cause, findCause, type Suspect } from './cause.js';
import type { Failures } from './experiments.js';
import { type Order, otherOrders } from './orders.js';

/** For this long after its examination began, a test gets extra runs that only make the answer surer. */
const SPARE_MS = 5000;
/** An examination that has begun may take this many budgets, since a test that hangs is slow to examine. */
const BUDGETS_FOR_ONE_TEST = 2;

export interface SearchSetting {
  /** `beforeFile` may throw to end the run. */
  run(order: Order, beforeFile: () => void): Promise<Failures>;
  /** Milliseconds on any clock. */
  now(): number;
  /** Nothing new is begun after this long. */
  budgetMs: number;
  /** About how long one run of all the tests takes. */
  suiteMs: number;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
}

export interface Progress {
  runs: number;
  /** The id of the test that is being examined. */
  examining: string | undefined;
  /** How many other orders have been tried to their end, and how many there are. */
  orders: { tried: number; count: number } | undefined;
}

export interface Findings extends Pick<Progress, 'runs' | 'orders'> {
  /** By the id of a test. */
  causes: Map<string, Cause>;
  /** The tests that have failed and have no cause, and why. */
  unexplained: Map<string, 'no-time' | 'interrupted' | 'cannot-run-alone'>;
}

/** Ends a run or an examination for want of time, or for a signal. */
class Stop extends Error {}

class Search {
  readonly findings: Findings = { runs: 0, orders: undefined, causes: new Map(), unexplained: new Map() };
  private readonly deadline: number;

  constructor(private readonly setting: SearchSetting) {
    this.deadline = setting.now() + setting.budgetMs;
  }

  private async run(order: Order, deadline: number, examining?: string): Promise<Failures> {
    const { run, now, signal, onProgress } = this.setting;
    onProgress({ runs: this.findings.runs, orders: this.findings.orders, examining });
    const failures = await run(order, () => {
      if (signal.aborted || now() > deadline) throw new Stop();
    });
    // The test that a signal has ended did not fail.
    if (signal.aborted) throw new Stop();
    this.findings.runs++;
    return failures;
  }

  async examine(suspect: Suspect): Promise<void> {
    const { now, budgetMs, signal } = this.setting;
    const { causes, unexplained } = this.findings;
    const [{ id }, start] = [suspect, now()];
    const deadline = start > this.deadline ? this.deadline : start + BUDGETS_FOR_ONE_TEST * budgetMs;
    try {
      const cause = await findCause(suspect, {
        fails: async (order) => (await this.run(order, deadline, id)).get(id),
        hasSpareTime: () => now() < start + SPARE_MS,
      });
      if (cause) causes.set(id, cause);
      else unexplained.set(id, 'cannot-run-alone');
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      unexplained.set(id, signal.aborted ? 'interrupted' : 'no-time');
    }
  }

  async tryOtherOrders(passing: Order): Promise<void> {
    const { findings } = this;
    const others = otherOrders(passing);
    const orders = { tried: 0, count: others.count };
    findings.orders = orders;
    try {
      while (orders.tried < orders.count) {
        const failing = others.at(orders.tried);
        const failures = await this.run(failing, this.deadline);
        orders.tried++;
        for (const id of passing)
          if (failures.get(id) && !findings.causes.has(id) && !findings.unexplained.has(id))
            await this.examine({ id, failing, passing });
      }
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    }
  }
}

/** `order` is that of a run, and `failed` are the tests that failed in it. */
export async function search(
  order: Order,
  failed: Omit<Suspect, 'failing'>[],
  setting: SearchSetting,
): Promise<Findings> {
  const own = new Search(setting);
  // A test that fails alone costs up to two runs of the suite.
  const isOneOfMany = 2 * failed.length * setting.suiteMs > setting.budgetMs;
  for (const suspect of failed) await own.examine({ ...suspect, failing: order, isOneOfMany });
  if (failed.length === 0) await own.tryOtherOrders(order);
  return own.findings;
}
