// What the sweeps of one test file have left to try, and what they have found.
import type { Job } from '../../api.js';
import { FILE_ID } from '../../protocol/messages.js';
import type { Finding } from '../../protocol/mutation.js';
import type { Baseline } from './baseline.js';
import type { Mutant } from './mutants.js';

/** A slower test gains nothing by sharing a load. */
const QUICK_MS = 20;
/** How many mutants one run tries on all their tests. More would keep the other runners waiting. */
const BATCH = 100;
/** A test that has failed this often even with its mutant off again, and has never recovered, is no longer repeated. */
const MAX_BREAKS = 3;

/** By the id of a test, the mutants that it is to be repeated with. */
export type SweepPlan = Map<string, Mutant[]>;

export class SweepPlanner {
  readonly job: Job;
  /** The tests that failed with a mutant, and then passed with the same. */
  readonly doubtful = new Set<string>();
  /** Single tries now seldom kill, so each test is repeated with all its mutants. */
  isThorough = false;
  /** The tests that each mutant has yet to be tried on. One that few tests reach has few chances, and so comes first. */
  private readonly untried = new Map<Mutant, Set<string>>();
  /** The test that failed with a mutant while being repeated. Only that test's first attempt in a run can confirm it. */
  private readonly suspects = new Map<Mutant, string>();
  private readonly passes = new Map<Mutant, number>();
  private readonly breaks = new Map<string, number>();
  private readonly recovered = new Set<string>();

  constructor(
    readonly baseline: Baseline,
    byNumber: Map<number, Mutant>,
  ) {
    this.job = baseline.job;
    // What a test writes would be there for its next mutant.
    const canRepeat = (id: string): boolean => {
      const test = baseline.tests.get(id);
      return !!test && test.ms < QUICK_MS && !test.overlaps && !test.writes;
    };
    for (const [number, ids] of [...baseline.reach].sort(([, left], [, right]) => left.size - right.size)) {
      const mutant = byNumber.get(number);
      if (mutant?.hasSwitch && !ids.has(FILE_ID)) this.untried.set(mutant, new Set([...ids].filter(canRepeat)));
    }
  }

  /** The mutants that are still alive, and have passed every test that reaches them. */
  get passers(): Mutant[] {
    if (this.doubtful.size > 0) return [];
    return [...this.passes].flatMap(([mutant, count]) =>
      mutant.result.status === 'Pending' && count === this.baseline.reach.get(mutant.number)?.size ? mutant : [],
    );
  }

  /** The next run, of mutants that are not `busy`. */
  plan(busy: ReadonlySet<Mutant>): SweepPlan {
    const plan: SweepPlan = new Map();
    const add = (id: string, mutant: Mutant): unknown => plan.get(id)?.push(mutant) ?? plan.set(id, [mutant]);
    for (const [mutant, ids] of this.untried)
      if (ids.size === 0 || mutant.result.status !== 'Pending') this.drop(mutant);
    const free = [...this.untried.keys()].filter((mutant) => !busy.has(mutant));
    const others = free.filter((mutant) => !this.suspects.has(mutant));
    /** Gives each mutant the first attempt of a test, and returns those that got one. */
    const deal = (mutants: Mutant[], idsOf: (mutant: Mutant) => Iterable<string>): Mutant[] =>
      mutants.filter((mutant) => {
        for (const id of idsOf(mutant)) if (!plan.has(id)) return add(id, mutant);
        return false;
      });
    const untriedOf = (mutant: Mutant): Set<string> => this.untried.get(mutant) as Set<string>;
    const suspects = free.filter((mutant) => this.suspects.has(mutant));
    const served = new Set(deal(suspects, (mutant) => [this.suspects.get(mutant) as string]));
    // A suspect whose test is taken may well fail another.
    for (let waiting = suspects.filter((mutant) => !served.has(mutant)); waiting.length > 0; )
      waiting = deal(waiting, untriedOf);
    if (!this.isThorough) deal(others, untriedOf);
    else for (const mutant of others.slice(0, BATCH)) for (const id of untriedOf(mutant)) add(id, mutant);
    return plan;
  }

  /** Leaves a mutant to be tried alone. */
  drop(mutant: Mutant): void {
    this.untried.delete(mutant);
    this.suspects.delete(mutant);
  }

  private dropTest(id: string): void {
    for (const ids of this.untried.values()) ids.delete(id);
    for (const [mutant, own] of this.suspects) if (own === id) this.suspects.delete(mutant);
  }

  note(id: string, mutant: Mutant, finding: Finding): void {
    if (finding === 'suspect' || finding === 'killed') this.recovered.add(id);
    if (finding === 'suspect') return void this.suspects.set(mutant, id);
    if (this.suspects.get(mutant) === id) this.suspects.delete(mutant);
    this.untried.get(mutant)?.delete(id);
    if (finding === 'passed') this.passes.set(mutant, (this.passes.get(mutant) ?? 0) + 1);
    if (finding === 'flaky') this.doubtful.add(id);
    if (finding === 'broken') {
      if (!this.recovered.has(id)) this.breaks.set(id, (this.breaks.get(id) ?? 0) + 1);
      // It would do the same again.
      this.drop(mutant);
    }
    if (finding === 'flaky' || this.breaks.get(id) === MAX_BREAKS) this.dropTest(id);
  }
}
