// Loading a file takes far longer than most of its tests do, so one run of it repeats each quick test with all the
// mutants that it reaches, one at a time. That settles the kills. What passes has yet to pass the file as a whole.
import type { Failure } from '../../protocol/events.js';
import { FILE_ID, type Message } from '../../protocol/messages.js';
import type { Lane } from './lane.js';
import type { Mutant } from './mutants.js';
import { assignmentOf, type Kill, usualCostOf } from './selection.js';
import type { FileSurvey } from './survey.js';

/** A slower test gains nothing by sharing a load. */
const QUICK_MS = 20;
/** How many mutants one run takes. More would keep the other lanes waiting. */
const BATCH = 100;
/** A test that has ended this many sweeps cannot be repeated, it seems. */
const MOST_STRIKES = 3;

/** The sweeps of one test file. */
class Range {
  /** The tests that each mutant has yet to be tried on. */
  readonly untried = new Map<Mutant, Set<string>>();
  /** How many tests each mutant has run in and passed. */
  readonly passes = new Map<Mutant, number>();
  /** The tests that failed with a mutant, and then passed with the same. */
  readonly doubtful = new Set<string>();
  private readonly strikes = new Map<string, number>();

  constructor(
    readonly survey: FileSurvey,
    byNumber: Map<number, Mutant>,
  ) {
    const isQuick = (id: string): boolean => {
      const test = survey.tests.get(id);
      return !!test && test.ms < QUICK_MS && !test.overlaps;
    };
    for (const [number, ids] of survey.reach) {
      const mutant = byNumber.get(number);
      if (mutant?.hasSwitch && !ids.has(FILE_ID)) this.untried.set(mutant, new Set([...ids].filter(isQuick)));
    }
  }

  get assignment(): FileSurvey['assignment'] {
    return this.survey.assignment;
  }

  dropTest(id: string): void {
    for (const ids of this.untried.values()) ids.delete(id);
  }

  /** A test has broken, or lost its process. The mutant would do the same again, and is left to be tried alone. */
  strike(id: string, mutant: Mutant): void {
    const strikes = (this.strikes.get(id) ?? 0) + 1;
    this.strikes.set(id, strikes);
    this.untried.delete(mutant);
    if (strikes === MOST_STRIKES) this.dropTest(id);
  }
}

export class Sweeps {
  /** The mutants that have been tried on a test. */
  readonly tried = new Set<Mutant>();
  private readonly byNumber: Map<number, Mutant>;
  private readonly ranges: Map<FileSurvey, Range>;
  private readonly inFlight = new Set<Mutant>();

  constructor(
    surveys: FileSurvey[],
    mutants: Mutant[],
    private readonly onKill: (mutant: Mutant, kill: Kill) => void,
  ) {
    this.byNumber = new Map(mutants.map((mutant) => [mutant.number, mutant]));
    this.ranges = new Map(surveys.map((survey) => [survey, new Range(survey, this.byNumber)]));
  }

  /** Whether a kill is by a test that may fail by chance, or from what another mutant has left. */
  isDoubtful({ survey, id }: Kill): boolean {
    return !!this.ranges.get(survey)?.doubtful.has(id);
  }

  /** The mutants that are still alive, and have passed every test of a file that reaches them. */
  passersOf(survey: FileSurvey): Mutant[] {
    const range = this.ranges.get(survey);
    if (!range || range.doubtful.size > 0) return [];
    return [...range.passes].flatMap(([mutant, count]) =>
      mutant.result.status === 'Pending' && count === survey.reach.get(mutant.number)?.size ? mutant : [],
    );
  }

  /** The next mutants of a file that no other lane is at. */
  private takeBatch({ untried }: Range): Mutant[] {
    const batch: Mutant[] = [];
    for (const [mutant, ids] of untried) {
      if (ids.size === 0 || mutant.result.status !== 'Pending') untried.delete(mutant);
      else if (!this.inFlight.has(mutant) && batch.push(mutant) === BATCH) break;
    }
    return batch;
  }

  private async sweep(lane: Lane, range: Range, batch: Mutant[]): Promise<void> {
    const { survey, untried } = range;
    const sweep: Record<string, number[]> = {};
    for (const mutant of batch) {
      for (const id of untried.get(mutant) ?? []) {
        sweep[id] ??= [];
        sweep[id].push(mutant.number);
      }
    }
    let shot: { id: string; mutant: Mutant; failure?: Failure | undefined } | undefined;
    const onMessage = (message: Message, failed: ReadonlyMap<string, Failure>): void => {
      if (message.type === 'trying') shot = { id: message.id, mutant: this.byNumber.get(message.mutant) as Mutant };
      if (!shot) return;
      shot.failure ??= failed.get(shot.id);
      if (message.type !== 'tried' || message.finding === 'broken') return;
      const { id, mutant, failure } = shot;
      shot = undefined;
      this.tried.add(mutant);
      untried.get(mutant)?.delete(id);
      // A warning, or a stop that the test has caught, fails it though the worker does not know.
      if (message.finding === 'passed' && !failure) range.passes.set(mutant, (range.passes.get(mutant) ?? 0) + 1);
      if (message.finding === 'killed' && failure && !failed.has(id)) this.onKill(mutant, { survey, id, failure });
      if (message.finding !== 'unsteady') return;
      range.doubtful.add(id);
      range.dropTest(id);
    };
    const selection = { survey, ids: Object.keys(sweep) };
    await lane.run({ ...assignmentOf(selection), bail: 1 }, { sweep, usual: usualCostOf(selection), onMessage });
    // Without a culprit, another run would get no further than this one.
    if (shot) range.strike(shot.id, shot.mutant);
    else for (const mutant of batch) untried.delete(mutant);
  }

  /** Keeps a lane at work, on each file in turn, until it finds no more to take. */
  async serve(lane: Lane): Promise<void> {
    const open = new Set(this.ranges.values());
    while (open.size > 0) {
      const range = lane.choose([...open]);
      const batch = this.takeBatch(range);
      if (batch.length === 0) open.delete(range);
      else {
        for (const mutant of batch) this.inFlight.add(mutant);
        await this.sweep(lane, range, batch);
        for (const mutant of batch) this.inFlight.delete(mutant);
      }
    }
  }
}
