// Finds why one test fails: runs it alone, then after others, narrows those down, and repeats before it names any.
import type { Diagnosis } from '../../protocol/diagnosis.js';
import { fileOf, type Order, withLast } from './orders.js';

/** What is known of a test before it is examined. */
export interface Suspect {
  id: string;
  /** An order in which it failed. */
  failing: Order;
  /** One in which it passed, if there is one. */
  passing?: Order | undefined;
  /** It has already passed and failed in one order. */
  isFlaky?: boolean | undefined;
  /** If it fails alone, look for what it needs in its own file only: so many tests failed that the suite cannot run for each. */
  isOneOfMany?: boolean | undefined;
}

export interface Cause extends Pick<Diagnosis, 'kind' | 'rate'> {
  by: Order;
  /** The order that shows it. */
  shownBy: Order;
}

export interface Trials {
  /** Runs an order, and says whether the test failed. Undefined if it did not run. */
  fails(order: Order): Promise<boolean | undefined>;
  /** Whether there is time for more runs than the fewest that will do. */
  hasSpareTime(): boolean;
}

/** The runs of a test alone: those before other tests are suspected, and all that may be made. */
const FIRST_ALONE = 4;
const MAX_ALONE = 30;
/**
 * The runs that confirm a cause: with the other tests (1) and alone (0). Each half has as many of both, and chance passes
 * it once in 256 times at most. They have no period, which a test that fails every other time would fall in with.
 */
const PROOF = [1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1];

class Examination {
  /** Whether it failed, for each run of the test alone. */
  private readonly alone: boolean[] = [];

  constructor(
    private readonly suspect: Suspect,
    private readonly trials: Trials,
  ) {}

  private get isMixedAlone(): boolean {
    return this.alone.includes(true) && this.alone.includes(false);
  }

  private async runAlone(): Promise<boolean | undefined> {
    const hasFailed = await this.trials.fails([this.suspect.id]);
    if (hasFailed !== undefined) this.alone.push(hasFailed);
    return hasFailed;
  }

  private async repeatAlone(): Promise<void> {
    for (let runs = this.alone.length; runs < MAX_ALONE && this.trials.hasSpareTime(); runs++) await this.runAlone();
  }

  /** The orders that may give the test another result than it has alone, the cheapest first. */
  private candidates(failsAlone: boolean): Order[] {
    const { id, failing, passing, isOneOfMany } = this.suspect;
    const known = failsAlone ? (passing ?? withLast(failing, id)) : failing;
    const inFile = known.filter((other) => fileOf(other) === fileOf(id));
    const upToIt = (order: Order): Order => order.slice(0, order.indexOf(id) + 1);
    // A later test may overlap with it. For one that never passed, a later test may also undo what it needs.
    const variants = failsAlone && !passing ? [withLast(inFile.toReversed(), id)] : [inFile];
    const orders = [
      upToIt(inFile),
      ...variants,
      ...(failsAlone && isOneOfMany ? [] : [upToIt(known), withLast(known, id)]),
    ];
    return [...new Map(orders.filter(({ length }) => length > 1).map((order) => [order.join('\n'), order])).values()];
  }

  /**
   * The fewest other tests of an order that still give this result. It bisects for the last one that is needed, keeps
   * that, and goes on with those before it, so one culprit among n tests takes about log2(n) runs.
   */
  private async minimize(order: Order, hasFailed: boolean): Promise<string[]> {
    const { id } = this.suspect;
    const shows = async (others: string[]): Promise<boolean> => {
      const kept = new Set([id, ...others]);
      return (await this.trials.fails(order.filter((own) => kept.has(own)))) === hasFailed;
    };
    let needed: string[] = [];
    let open = order.filter((own) => own !== id);
    do {
      let [tooFew, enough] = [0, open.length];
      while (enough - tooFew > 1) {
        const middle = (tooFew + enough) >> 1;
        if (await shows([...open.slice(0, middle), ...needed])) enough = middle;
        else tooFew = middle;
      }
      needed.unshift(open[enough - 1] as string);
      open = open.slice(0, enough - 1);
    } while (open.length > 0 && !(await shows(needed)));
    // One may have been needed only to make up for a test that has since been dropped.
    for (const one of needed.length > 1 ? needed : []) {
      const rest = needed.filter((other) => other !== one);
      if (rest.length > 0 && (await shows(rest))) needed = rest;
    }
    return needed;
  }

  private async isProven(order: Order, failsAlone: boolean): Promise<boolean> {
    for (const [index, isWithOthers] of PROOF.entries()) {
      if (index === PROOF.length / 2 && !this.trials.hasSpareTime()) break;
      const hasFailed = await (isWithOthers ? this.trials.fails(order) : this.runAlone());
      if (hasFailed !== (isWithOthers ? !failsAlone : failsAlone)) return false;
    }
    return true;
  }

  /** `order` is one in which the test has both failed and passed, where it has not done so alone. */
  private async flaky(order: Order): Promise<Cause> {
    await this.repeatAlone();
    const { alone, isMixedAlone } = this;
    // If the runs alone all agree, the one earlier run that differed counts too.
    const runs = isMixedAlone ? alone : [...alone, !alone[0]];
    const rate = runs.filter(Boolean).length / runs.length;
    return { kind: 'flaky', by: [], rate, shownBy: isMixedAlone ? [this.suspect.id] : order };
  }

  async findCause(): Promise<Cause | undefined> {
    const { id, isFlaky } = this.suspect;
    // The first run does not count: it may find on disk what the last test before it left.
    if ((await this.trials.fails([id])) === undefined) return undefined;
    for (let runs = 0; runs < FIRST_ALONE; runs++) await this.runAlone();
    const [failsAlone] = this.alone;
    if (failsAlone === undefined) return undefined;
    if (isFlaky || this.isMixedAlone) return this.flaky([id]);
    for (const order of this.candidates(failsAlone)) {
      if ((await this.trials.fails(order)) !== !failsAlone) continue;
      const by = await this.minimize(order, !failsAlone);
      const least = order.filter((own) => own === id || by.includes(own));
      if (!(await this.isProven(least, failsAlone))) return this.flaky(least);
      return failsAlone ? { kind: 'dependent', by, shownBy: [id] } : { kind: 'polluted', by, shownBy: least };
    }
    // It has now passed in the very order in which it had failed.
    if (!failsAlone) return this.flaky([id]);
    await this.repeatAlone();
    return this.isMixedAlone ? this.flaky([id]) : { kind: 'broken', by: [], shownBy: [id] };
  }
}

/** Undefined if the test cannot be run alone, as when its title changes from run to run. */
export function findCause(suspect: Suspect, trials: Trials): Promise<Cause | undefined> {
  return new Examination(suspect, trials).findCause();
}
