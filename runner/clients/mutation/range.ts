// What the sweeps of one test file have left to try, and what they have found.
import { type Assignment, FILE_ID } from '../../protocol/messages.js';
import type { Finding } from '../../protocol/mutation.js';
import type { FileSurvey } from './baseline.js';
import type { Mutant } from './mutants.js';

/** A slower test gains nothing by sharing a load. */
const QUICK_MS = 20;
/** How many mutants one run tries on all their tests. More would keep the other lanes waiting. */
const BATCH = 100;
/** A test that has broken this often, and has never recovered from a failure, cannot be repeated, it seems. */
const MAX_STRIKES = 3;

/** By the id of a test, the mutants that it is to be repeated with. */
export type Plan = Map<string, Mutant[]>;

export class Range {
  readonly assignment: Assignment;
  /** The tests that failed with a mutant, and then passed with the same. */
  readonly doubtful = new Set<string>();
  /** Blind first attempts have stopped paying, and so each test is repeated with all its mutants. */
  isThorough = false;
  /** The tests that each mutant has yet to be tried on. One that few tests reach has few chances, and so comes first. */
  private readonly untried = new Map<Mutant, Set<string>>();
  /** The test that a mutant has failed when repeated. Only a first attempt can confirm that. */
  private readonly suspects = new Map<Mutant, string>();
  private readonly passes = new Map<Mutant, number>();
  private readonly strikes = new Map<string, number>();
  private readonly recovered = new Set<string>();

  constructor(
    readonly survey: FileSurvey,
    byNumber: Map<number, Mutant>,
  ) {
    this.assignment = survey.assignment;
    const isQuick = (id: string): boolean => {
      const test = survey.tests.get(id);
      return !!test && test.ms < QUICK_MS && !test.overlaps;
    };
    for (const [number, ids] of [...survey.reach].sort(([, left], [, right]) => left.size - right.size)) {
      const mutant = byNumber.get(number);
      if (mutant?.hasSwitch && !ids.has(FILE_ID)) this.untried.set(mutant, new Set([...ids].filter(isQuick)));
    }
  }

  /** The mutants that are still alive, and have passed every test that reaches them. */
  get passers(): Mutant[] {
    if (this.doubtful.size > 0) return [];
    return [...this.passes].flatMap(([mutant, count]) =>
      mutant.result.status === 'Pending' && count === this.survey.reach.get(mutant.number)?.size ? mutant : [],
    );
  }

  /** The next run, of mutants that are not `busy`. */
  plan(busy: ReadonlySet<Mutant>): Plan {
    const plan: Plan = new Map();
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
    // One that must wait for its test is likely to fail others too.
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
    if (finding === 'unsteady') this.doubtful.add(id);
    if (finding === 'broken') {
      if (!this.recovered.has(id)) this.strikes.set(id, (this.strikes.get(id) ?? 0) + 1);
      // It would do the same again.
      this.drop(mutant);
    }
    if (finding === 'unsteady' || this.strikes.get(id) === MAX_STRIKES) this.dropTest(id);
  }
}
