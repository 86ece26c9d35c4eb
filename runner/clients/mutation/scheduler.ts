// Gives each mutant its verdict. Most get it in a run that they share with others (see sweeps.ts and teams.ts), and the
// rest in runs of their own.
import { now } from '../../platform/originals.js';
import { FILE_ID } from '../../protocol/messages.js';
import { headline } from '../../reporters/failure-text.js';
import type { Baseline } from './baseline.js';
import { FlakeTracker } from './flake-tracker.js';
import { type Mutant, rewrite } from './mutants.js';
import type { RunFolder } from './sandbox/run-folder.js';
import { type Kill, type Selection, selectionsFor } from './selection.js';
import { Sweeps } from './sweeps.js';
import { Teams } from './teams.js';
import { distribute, type TrialRunner } from './trial-runner.js';

/** A control is a run with no mutant, which may show that a killing test is flaky. A file gets up to this many passes. */
const MAX_CONTROLS = 10;
/** The share of the time that the controls at the end may add, after their first round. */
const CONTROL_SHARE = 0.1;
const MIN_CONTROL_MS = 200;
const MAX_RECENT_KILLERS = 20;

export class MutantScheduler {
  readonly flakes: FlakeTracker;
  /** The kills by tests that were not known to be flaky. They are taken back if the test turns out to be. */
  private readonly trusted = new Map<Mutant, Kill>();
  /** The files that each mutant has passed as a whole, in a team. */
  private readonly passedFiles = new Map<Mutant, Baseline[]>();
  /** The tests that killed the latest mutants, and so are likely to kill the next. */
  private recentKillers: Selection[] = [];

  constructor(
    private readonly runners: TrialRunner[],
    private readonly baselines: Baseline[],
    private readonly folder: RunFolder,
  ) {
    this.flakes = new FlakeTracker(baselines);
  }

  private markPassed(baseline: Baseline, mutants: Mutant[]): void {
    this.flakes.notePass(baseline);
    for (const mutant of mutants) this.passedFiles.set(mutant, [...(this.passedFiles.get(mutant) ?? []), baseline]);
  }

  private markKilled(mutant: Mutant, kill: Kill): void {
    const { result } = mutant;
    const { baseline, id, failure } = kill;
    const isTest = baseline.tests.has(id);
    result.status = failure.kind === 'timeout' ? 'Timeout' : 'Killed';
    result.statusReason = headline(failure) || failure.source || undefined;
    result.killedBy = [baseline.reportedId(isTest ? id : FILE_ID)];
    if (!this.flakes.isFlaky(kill)) this.trusted.set(mutant, kill);
    const others = this.recentKillers.filter((other) => other.baseline !== baseline || other.ids?.[0] !== id);
    if (isTest) this.recentKillers = [{ baseline, ids: [id] }, ...others].slice(0, MAX_RECENT_KILLERS);
  }

  /** Tries one mutant alone. `hasPassedSome`: a sweep has tried it, so a few chosen tests are unlikely to kill it. */
  private async judge(runner: TrialRunner, mutant: Mutant, hasPassedSome: boolean): Promise<void> {
    const { number, result, hasSwitch, target } = mutant;
    const baselines = mutant.baselines.filter((baseline) => !this.passedFiles.get(mutant)?.includes(baseline));
    const selections = selectionsFor(number, baselines, this.recentKillers, hasPassedSome);
    const rewritten = hasSwitch
      ? undefined
      : { mutant: number, file: target.file, text: this.folder.store(rewrite(mutant)) };
    const trial = rewritten ? { rewritten } : { mutant: number };
    for (const selection of selections) {
      const kill = await this.flakes.findKill(runner, selection, trial);
      if (kill) return this.markKilled(mutant, kill);
    }
    result.status = 'Survived';
  }

  /** Runs each file that has killed once more with no mutant, in the same workers, and again while `budget` ms last. */
  private async control(budget: number): Promise<void> {
    const baselines = [...new Set([...this.trusted.values()].map(({ baseline }) => baseline))];
    const rounds = Array.from({ length: MAX_CONTROLS }, (_, round) =>
      baselines.map((baseline) => ({ baseline, round })),
    );
    const deadline = now() + budget;
    await distribute(this.runners, rounds.flat(), async (runner, { baseline, round }) => {
      if (round > 0 && (now() > deadline || this.flakes.passesOf(baseline) >= MAX_CONTROLS)) return;
      const failures = await this.flakes.run(runner, { baseline });
      for (const failure of failures) this.flakes.markFlaky(failure);
      if (failures.length > 0) await runner.reset();
    });
  }

  /** Takes back the kills that can no longer be trusted. */
  private reopen(isSuspect: (kill: Kill) => boolean): void {
    for (const [mutant, kill] of this.trusted) {
      if (!isSuspect(kill)) continue;
      this.trusted.delete(mutant);
      Object.assign(mutant.result, { status: 'Pending', statusReason: undefined, killedBy: undefined });
    }
  }

  /** Has every runner serve a stage. One that runs out of work before the others judges `spare` mutants meanwhile. */
  private async runStage(stage: Sweeps | Teams, spare: Mutant[]): Promise<void> {
    let serving = 0;
    await distribute(this.runners, this.runners, async (runner) => {
      for (;;) {
        serving++;
        await stage.serve(runner).finally(() => serving--);
        const mutant = serving > 0 ? spare.shift() : undefined;
        if (!mutant) return;
        await this.judge(runner, mutant, false);
      }
    });
  }

  /** In a sweep a test has no retries, which it may need to pass. */
  private canSweep(baseline: Baseline): boolean {
    const { slot } = this.runners[0] as TrialRunner;
    return this.flakes.isStable(baseline) && !slot.profileOf(baseline.job).options.retries;
  }

  /** Fills in the results of these mutants. */
  async judgeAll(mutants: Mutant[]): Promise<void> {
    const { runners } = this;
    for (const { baselines, result } of mutants) if (baselines.length === 0) result.status = 'NoCoverage';
    const isPending = ({ result }: Mutant): boolean => result.status === 'Pending';
    const sweepable = this.baselines.filter((baseline) => this.canSweep(baseline));
    const sweeps = new Sweeps(sweepable, mutants, (mutant, kill) => this.markKilled(mutant, kill));
    const runsAtLoad = ({ number, baselines }: Mutant): boolean =>
      baselines.every(({ reach }) => reach.get(number)?.has(FILE_ID));
    const spare = mutants.filter((mutant) => isPending(mutant) && mutant.hasSwitch && runsAtLoad(mutant));
    await this.runStage(sweeps, spare);
    const teams = new Teams(sweeps.passers, (baseline, passed) => this.markPassed(baseline, passed));
    await this.runStage(teams, spare);
    this.reopen((kill) => sweeps.isDoubtful(kill));
    // Those without a switch come last, so that the file with the switches is compiled only once.
    const ordered = mutants.toSorted((left, right) => Number(right.hasSwitch) - Number(left.hasSwitch));
    do {
      const start = now();
      await distribute(runners, ordered.filter(isPending), (runner, mutant) =>
        this.judge(runner, mutant, sweeps.tried.has(mutant)),
      );
      await this.control(Math.max(MIN_CONTROL_MS, CONTROL_SHARE * (now() - start)));
      this.reopen((kill) => this.flakes.isFlaky(kill));
    } while (mutants.some(isPending));
  }
}
