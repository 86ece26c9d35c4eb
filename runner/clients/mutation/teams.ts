// A team is a set of likely survivors that are all on for one run of a whole test file. A survivor must pass its files
// as a whole, since a test may see what an earlier one left. Only files whose tests are independent get teams.
import type { Message } from '../../protocol/messages.js';
import { type Baseline, hasIndependentTests, isAboutWriting } from './baseline.js';
import type { Mutant } from './mutants.js';
import { usualCostOf } from './selection.js';
import type { TrialRunner } from './trial-runner.js';

/** With fewer mutants than this, learning whether the tests are independent would not pay. */
const MIN_MUTANTS = 8;
/** One mutant may hide another in the same test, so they share a test only where this many teams are too few. */
const MAX_TEAMS = 10;
/** Code that looks for leftovers, as in `check(isClean())`, is reached by few tests. Only mutants of such code are masks. */
const MAX_TESTS_TO_MASK = 15;

interface Team {
  baseline: Baseline;
  job: Baseline['job'];
  mutants: Mutant[];
}

/** Divides mutants so that those of a team have as little in common as can be. */
function divide(baseline: Baseline, mutants: Mutant[]): Mutant[][] {
  const testsOf = ({ number }: Mutant): string[] => [...(baseline.reach.get(number) ?? [])];
  const teams = Array.from({ length: MAX_TEAMS }, () => ({
    members: [] as Mutant[],
    claims: new Map<string, number>(),
  }));
  for (const mutant of mutants.toSorted((left, right) => testsOf(right).length - testsOf(left).length)) {
    const ids = testsOf(mutant);
    const overlaps = teams.map(({ claims }) => ids.reduce((sum, id) => sum + (claims.get(id) ?? 0), 0));
    const { members, claims } = teams[overlaps.indexOf(Math.min(...overlaps))] as (typeof teams)[number];
    members.push(mutant);
    // The fewer tests a mutant has, the more it has to do with each.
    for (const id of ids) claims.set(id, (claims.get(id) ?? 0) + 1 / ids.length);
  }
  return teams.map(({ members }) => members);
}

export class Teams {
  private readonly waiting: Team[] = [];

  /** `onPass` is told of the mutants that a whole file has passed with, having run each in all the tests that reach it. */
  constructor(
    candidates: Map<Baseline, Mutant[]>,
    private readonly onPass: (baseline: Baseline, mutants: Mutant[]) => void,
  ) {
    for (const [baseline, mutants] of candidates)
      if (mutants.length >= MIN_MUTANTS) this.add(baseline, divide(baseline, mutants));
  }

  /** One that is left over is tried alone, like any other. */
  private add(baseline: Baseline, teams: Mutant[][]): void {
    for (const mutants of teams) if (mutants.length > 1) this.waiting.push({ baseline, job: baseline.job, mutants });
  }

  private async run(runner: TrialRunner, { baseline, mutants }: Team): Promise<void> {
    const runs = new Map<number, number>();
    let runningTest: string | undefined;
    let hasMutantWritten = false;
    const onMessage = (message: Message): void => {
      if (message.type === 'begin') runningTest = baseline.testOf(message.id);
      if (message.type === 'end' && message.id === runningTest) runningTest = undefined;
      // No mutant of a team is reached by a test that writes in the baseline, nor outside the tests.
      if (isAboutWriting(message) && runningTest !== undefined)
        hasMutantWritten ||= !baseline.tests.get(runningTest)?.writes;
      if (message.type !== 'ran') return;
      for (const number of message.mutants)
        if (baseline.reach.get(number)?.has(message.id)) runs.set(number, (runs.get(number) ?? 0) + 1);
    };
    const numbers = mutants.map(({ number }) => number);
    const isNarrow = (number: number): boolean => (baseline.reach.get(number)?.size ?? 0) <= MAX_TESTS_TO_MASK;
    const team = { mutants: numbers, mayMask: numbers.filter(isNarrow) };
    const { failed } = await runner.run(
      { ...baseline.job, bail: 1 },
      { team, usual: usualCostOf({ baseline }), onMessage },
    );
    const isClean = failed.size === 0 && !hasMutantWritten;
    const hasPassed = ({ number }: Mutant): boolean => isClean && runs.get(number) === baseline.reach.get(number)?.size;
    const unproven = mutants.filter((mutant) => !hasPassed(mutant));
    if (isClean) this.onPass(baseline, mutants.filter(hasPassed));
    const half = unproven.length < mutants.length ? 0 : unproven.length >> 1;
    this.add(baseline, [unproven.slice(0, half), unproven.slice(half)]);
  }

  /** Keeps a runner at work until no team is waiting. */
  async serve(runner: TrialRunner): Promise<void> {
    const { waiting } = this;
    while (waiting.length > 0) {
      const team = runner.choose(waiting);
      waiting.splice(waiting.indexOf(team), 1);
      if (await hasIndependentTests(runner, team.baseline)) await this.run(runner, team);
    }
  }
}
