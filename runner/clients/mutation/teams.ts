// A survivor must pass its files as a whole, since a test may see what an earlier one left. Where the tests have shown
// that they do not depend on each other, the mutants that have passed them one by one do that together.
import type { Message } from '../../protocol/messages.js';
import { type FileSurvey, hasIndependentTests } from './baseline.js';
import type { Lane } from './lane.js';
import type { Mutant } from './mutants.js';
import { usualCostOf } from './selection.js';

/** With fewer mutants than this, learning whether the tests are independent would not pay. */
const FEWEST = 8;
/** One mutant may hide another in the same test, so they share a test only where this many teams are too few. */
const MAX_TEAMS = 10;
/** What looks for leftovers, as in `check(isClean())`, is called by few tests. Suspecting more would double a team's time. */
const MAX_TESTS_TO_BLIND = 15;

interface Team {
  survey: FileSurvey;
  assignment: FileSurvey['assignment'];
  mutants: Mutant[];
}

/** Parts mutants so that those of a team have as little in common as can be. */
function divide(survey: FileSurvey, mutants: Mutant[]): Mutant[][] {
  const testsOf = ({ number }: Mutant): string[] => [...(survey.reach.get(number) ?? [])];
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
    candidates: Map<FileSurvey, Mutant[]>,
    private readonly onPass: (survey: FileSurvey, mutants: Mutant[]) => void,
  ) {
    for (const [survey, mutants] of candidates) if (mutants.length >= FEWEST) this.add(survey, divide(survey, mutants));
  }

  /** One that is left over is tried alone, like any other. */
  private add(survey: FileSurvey, teams: Mutant[][]): void {
    for (const mutants of teams)
      if (mutants.length > 1) this.waiting.push({ survey, assignment: survey.assignment, mutants });
  }

  private async run(lane: Lane, { survey, mutants }: Team): Promise<void> {
    const runs = new Map<number, number>();
    const onMessage = (message: Message): void => {
      if (message.type !== 'ran') return;
      for (const number of message.mutants)
        if (survey.reach.get(number)?.has(message.id)) runs.set(number, (runs.get(number) ?? 0) + 1);
    };
    const numbers = mutants.map(({ number }) => number);
    const isNarrow = (number: number): boolean => (survey.reach.get(number)?.size ?? 0) <= MAX_TESTS_TO_BLIND;
    const team = { mutants: numbers, mayBlind: numbers.filter(isNarrow) };
    const { failed } = await lane.run(
      { ...survey.assignment, bail: 1 },
      { team, usual: usualCostOf({ survey }), onMessage },
    );
    const hasPassed = ({ number }: Mutant): boolean =>
      failed.size === 0 && runs.get(number) === survey.reach.get(number)?.size;
    const hidden = mutants.filter((mutant) => !hasPassed(mutant));
    if (failed.size === 0) this.onPass(survey, mutants.filter(hasPassed));
    const half = hidden.length < mutants.length ? 0 : hidden.length >> 1;
    this.add(survey, [hidden.slice(0, half), hidden.slice(half)]);
  }

  /** Keeps a lane at work until no team is waiting. */
  async serve(lane: Lane): Promise<void> {
    const { waiting } = this;
    while (waiting.length > 0) {
      const team = lane.choose(waiting);
      waiting.splice(waiting.indexOf(team), 1);
      if (await hasIndependentTests(lane, team.survey)) await this.run(lane, team);
    }
  }
}
