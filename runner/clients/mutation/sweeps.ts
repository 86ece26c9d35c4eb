// A sweep is one run of a test file that tries many mutants, since loading a file takes far longer than most tests do.
// Each test gets a mutant of its own, and may then be repeated with others. A sweep can kill a mutant. One that passes
// has yet to pass the file as a whole.
import type { Failure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import { type Baseline, hasIndependentTests, isAboutWriting } from './baseline.js';
import type { Mutant } from './mutants.js';
import { isMostlyLoad, isQuick, jobOf, type Kill, usualCostOf } from './selection.js';
import { type SweepPlan, SweepPlanner } from './sweep-planner.js';
import type { TrialRunner } from './trial-runner.js';

/** While at least this share of tries kill, each test gets one mutant for each run. Below it, tests are repeated. */
const MIN_YIELD = 0.3;

interface Counts {
  tries: number;
  kills: number;
}

export class Sweeps {
  /** The mutants that have been tried on a test. */
  readonly tried = new Set<Mutant>();
  private readonly byNumber: Map<number, Mutant>;
  private readonly planners: Map<Baseline, SweepPlanner>;
  private readonly inFlight = new Set<Mutant>();

  constructor(
    baselines: Baseline[],
    mutants: Mutant[],
    private readonly onKill: (mutant: Mutant, kill: Kill) => void,
  ) {
    this.byNumber = new Map(mutants.map((mutant) => [mutant.number, mutant]));
    this.planners = new Map(baselines.map((baseline) => [baseline, new SweepPlanner(baseline, this.byNumber)]));
  }

  /** Whether a kill is by a test that may fail by chance, or from what another mutant has left. */
  isDoubtful({ baseline, id }: Kill): boolean {
    return !!this.planners.get(baseline)?.doubtful.has(id);
  }

  /** By file, the mutants that have passed each of its tests that reach them. */
  get passers(): Map<Baseline, Mutant[]> {
    return new Map([...this.planners].map(([baseline, planner]) => [baseline, planner.passers]));
  }

  /** Makes one run. Says how many tries of a mutant on a test came to an end, and how many of those killed. */
  private async sweep(runner: TrialRunner, planner: SweepPlanner, plan: SweepPlan): Promise<Counts> {
    const { baseline } = planner;
    const counts = { tries: 0, kills: 0 };
    const sharesState = isQuick(baseline) && !(await hasIndependentTests(runner, baseline));
    let current: { id: string; mutant: Mutant; failure?: Failure | undefined } | undefined;
    let isBroken = false;
    let hasMutantWritten = false;
    const onMessage = (message: Message, failed: ReadonlyMap<string, Failure>): void => {
      // The disk is put back only between runs, so the later mutants of this one have not found it as they should.
      if (hasMutantWritten) return;
      if (message.type === 'trying') current = { id: message.id, mutant: this.byNumber.get(message.mutant) as Mutant };
      if (!current) return;
      hasMutantWritten = isAboutWriting(message);
      current.failure ??= failed.get(current.id);
      if (message.type !== 'tried') return;
      const { id, mutant, failure } = current;
      // The worker does not know that a warning fails the test, or that the test has caught the limiter's error.
      const finding = failed.has(id) ? 'broken' : message.finding;
      current = undefined;
      // What has broken one test may break all after it.
      if (finding === 'broken' && isBroken) return;
      isBroken ||= finding === 'broken';
      counts.tries++;
      this.tried.add(mutant);
      planner.note(id, mutant, finding);
      if (finding !== 'killed' || !failure) return;
      // The test may have failed on what an earlier one did with another mutant.
      if (sharesState && counts.tries > 1) return void planner.drop(mutant);
      counts.kills++;
      this.onKill(mutant, { baseline, id, failure });
    };
    // Without those before it, a test may be in another state, in which a harmless mutant fails.
    const needsAll = sharesState || (isQuick(baseline) && isMostlyLoad(baseline));
    const selection = { baseline, ids: needsAll ? undefined : [...plan.keys()] };
    const sweep = Object.fromEntries([...plan].map(([id, mutants]) => [id, mutants.map(({ number }) => number)]));
    await runner.run(jobOf(selection), { sweep, usual: usualCostOf(selection), onMessage });
    // This mutant has written to the disk, or has lost its process. It is left to a run of its own.
    if (current) planner.note(current.id, current.mutant, 'broken');
    return { ...counts, tries: counts.tries + (current ? 1 : 0) };
  }

  /** Keeps a runner at work, on each file in turn, until it finds no more to take. */
  async serve(runner: TrialRunner): Promise<void> {
    const open = new Set(this.planners.values());
    while (open.size > 0) {
      const planner = runner.choose([...open]);
      const plan = planner.plan(this.inFlight);
      const mutants = [...plan.values()].flat();
      if (mutants.length === 0) open.delete(planner);
      else {
        for (const mutant of mutants) this.inFlight.add(mutant);
        const { tries, kills } = await this.sweep(runner, planner, plan);
        for (const mutant of mutants) this.inFlight.delete(mutant);
        planner.isThorough ||= kills < MIN_YIELD * tries;
        // Another run would get no further than this one.
        if (tries === 0) for (const mutant of mutants) planner.drop(mutant);
      }
    }
  }
}
