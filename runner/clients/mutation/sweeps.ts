// Loading a file takes far longer than most of its tests do, so one run of it tries a different mutant on each test, and
// may then repeat the test with others. That settles the kills. What passes has yet to pass the file as a whole.
import type { Failure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import { type FileSurvey, hasIndependentTests } from './baseline.js';
import type { Lane } from './lane.js';
import type { Mutant } from './mutants.js';
import { type Plan, Range } from './range.js';
import { assignmentOf, isMostlyLoad, isQuick, type Kill, usualCostOf } from './selection.js';

/** The share of first attempts that must kill, for another run of them alone to pay. */
const MIN_YIELD = 0.3;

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

  /** By file, the mutants that have passed each of its tests that reach them. */
  get passers(): Map<FileSurvey, Mutant[]> {
    return new Map([...this.ranges].map(([survey, range]) => [survey, range.passers]));
  }

  /** Makes one run, and says how many of its shots came to an end, and how many of those killed. */
  private async sweep(lane: Lane, range: Range, plan: Plan): Promise<{ shots: number; kills: number }> {
    const { survey } = range;
    const counts = { shots: 0, kills: 0 };
    let shot: { id: string; mutant: Mutant; failure?: Failure | undefined } | undefined;
    let isBroken = false;
    const onMessage = (message: Message, failed: ReadonlyMap<string, Failure>): void => {
      if (message.type === 'trying') shot = { id: message.id, mutant: this.byNumber.get(message.mutant) as Mutant };
      if (!shot) return;
      shot.failure ??= failed.get(shot.id);
      if (message.type !== 'tried') return;
      const { id, mutant, failure } = shot;
      // A warning, or a stop that the test has caught, fails it though the worker does not know.
      const finding = failed.has(id) ? 'broken' : message.finding;
      shot = undefined;
      // What has broken one test may break all after it.
      if (finding === 'broken' && isBroken) return;
      isBroken ||= finding === 'broken';
      counts.shots++;
      this.tried.add(mutant);
      range.note(id, mutant, finding);
      if (finding !== 'killed' || !failure) return;
      counts.kills++;
      this.onKill(mutant, { survey, id, failure });
    };
    // Without those before it, a test may be in another state, in which a harmless mutant fails.
    const needsAll = isQuick(survey) && (isMostlyLoad(survey) || !(await hasIndependentTests(lane, survey)));
    const selection = { survey, ids: needsAll ? undefined : [...plan.keys()] };
    const sweep = Object.fromEntries([...plan].map(([id, mutants]) => [id, mutants.map(({ number }) => number)]));
    await lane.run(assignmentOf(selection), { sweep, usual: usualCostOf(selection), onMessage });
    // It has lost its process.
    if (shot) range.note(shot.id, shot.mutant, 'broken');
    return { ...counts, shots: counts.shots + (shot ? 1 : 0) };
  }

  /** Keeps a lane at work, on each file in turn, until it finds no more to take. */
  async serve(lane: Lane): Promise<void> {
    const open = new Set(this.ranges.values());
    while (open.size > 0) {
      const range = lane.choose([...open]);
      const plan = range.plan(this.inFlight);
      const mutants = [...plan.values()].flat();
      if (mutants.length === 0) open.delete(range);
      else {
        for (const mutant of mutants) this.inFlight.add(mutant);
        const { shots, kills } = await this.sweep(lane, range, plan);
        for (const mutant of mutants) this.inFlight.delete(mutant);
        range.isThorough ||= kills < MIN_YIELD * shots;
        // Another run would get no further than this one.
        if (shots === 0) for (const mutant of mutants) range.drop(mutant);
      }
    }
  }
}
