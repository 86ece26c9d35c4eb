// Gives each mutant its verdict. A failure kills only if it comes again, and the same tests pass with no mutant.
import { now } from '../../platform/originals.js';
import { FILE_ID } from '../../protocol/messages.js';
import { headline } from '../../reporters/failure-text.js';
import { titleOf } from '../../reporters/terminal.js';
import type { Spool } from '../pool/spool.js';
import { type Lane, shareOut, type Trial } from './lane.js';
import { type Mutant, writeIn } from './mutants.js';
import { assignmentOf, type Kill, type Selection, selectionsFor, usualCostOf } from './selection.js';
import type { FileSurvey } from './survey.js';
import { Sweeps } from './sweeps.js';
import { Teams } from './teams.js';

/**
 * The runs in which an unsteady test must fail with a mutant (1) and pass without it (0). They have no period, which
 * a test that fails every other time would fall in with.
 */
const PROOF = [1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1];
/** How often a file should have passed as a whole, if there is time, before its kills are believed. */
const MOST_CONTROLS = 10;
/** The share of the time that the controls at the end may add, after their first round. */
const CONTROL_SHARE = 0.1;
const LEAST_CONTROL_MS = 200;
const MOST_LIKELY = 20;

export class Judge {
  /** By file, the ids of the tests that failed with no mutant, or not every time with one. */
  private readonly unsteady = new Map<FileSurvey, Set<string>>();
  /** For a file with such a test, the end of its last run. */
  private readonly turns = new Map<FileSurvey, Promise<unknown>>();
  private readonly soundness = new Map<string, Promise<boolean>>();
  /** The kills of tests that were then thought steady. */
  private readonly trusted = new Map<Mutant, Kill>();
  /** How often each file has passed as a whole, with a mutant or without. */
  private readonly passes = new Map<FileSurvey, number>();
  /** The files that each mutant has passed as a whole, in a team. */
  private readonly cleared = new Map<Mutant, FileSurvey[]>();
  /** The latest killers. */
  private likely: Selection[] = [];

  constructor(
    private readonly lanes: Lane[],
    private readonly surveys: FileSurvey[],
    private readonly texts: Spool,
  ) {
    for (const survey of surveys) for (const id of survey.failed) this.distrust({ survey, id });
  }

  private isUnsteady({ survey, id }: Kill): boolean {
    return !!this.unsteady.get(survey)?.has(id);
  }

  private distrust({ survey, id }: Omit<Kill, 'failure'>): void {
    this.unsteady.set(survey, (this.unsteady.get(survey) ?? new Set<string>()).add(id));
  }

  get unsteadyTitles(): string[] {
    return [...this.unsteady].flatMap(([{ name: file, tests }, ids]) =>
      [...ids].map((id) => titleOf({ file, name: tests.get(id)?.name })),
    );
  }

  private notePass(survey: FileSurvey, mutants: Mutant[]): void {
    this.passes.set(survey, (this.passes.get(survey) ?? 0) + 1);
    for (const mutant of mutants) this.cleared.set(mutant, [...(this.cleared.get(mutant) ?? []), survey]);
  }

  /** Runs tests up to the first failure. One by chance must hide no other, so a file with an unsteady test runs on. */
  private async run(lane: Lane, selection: Selection, trial: Trial = {}): Promise<Kill[]> {
    const { survey } = selection;
    const isSteady = !this.unsteady.has(survey);
    const start = (): ReturnType<Lane['run']> =>
      lane.run(
        { ...assignmentOf(selection), bail: isSteady ? 1 : undefined },
        { ...trial, usual: usualCostOf(selection) },
      );
    // It may be unsteady only beside itself, for a port or a file that it takes.
    const running = isSteady ? start() : (this.turns.get(survey) ?? Promise.resolve()).then(start, start);
    if (!isSteady) this.turns.set(survey, running);
    const { failed } = await running;
    if (failed.size === 0 && !selection.ids) this.notePass(survey, []);
    return [...failed].map(([id, failure]) => ({ survey, id: survey.testOf(id) ?? id, failure }));
  }

  /** Whether some tests of a file pass without the others. */
  private isSound(lane: Lane, selection: Selection): Promise<boolean> {
    const key = selection.survey.reportedId(`${selection.ids}`);
    const known = this.soundness.get(key) ?? this.run(lane, selection).then((kills) => kills.length === 0);
    this.soundness.set(key, known);
    return known;
  }

  private async isProven(lane: Lane, kill: Kill, selection: Selection, trial: Trial): Promise<boolean> {
    const fails = async (given?: Trial): Promise<boolean> =>
      (await this.run(lane, selection, given)).some(({ id }) => id === kill.id);
    if (this.isUnsteady(kill)) {
      for (const isOn of PROOF) if ((await fails(isOn ? trial : undefined)) !== !!isOn) return false;
      return true;
    }
    if (selection.ids && !(await this.isSound(lane, selection))) return false;
    if (await fails(trial)) return true;
    this.distrust(kill);
    return false;
  }

  private async findKill(lane: Lane, selection: Selection, trial: Trial): Promise<Kill | undefined> {
    const { survey, ids } = selection;
    const stopsEarly = !this.unsteady.has(survey);
    const kills = await this.run(lane, selection, trial);
    for (const kill of kills) {
      const upToKiller = ids?.slice(0, ids.indexOf(kill.id) + 1 || undefined);
      if (await this.isProven(lane, kill, { survey, ids: upToKiller }, trial)) return kill;
    }
    return kills.length > 0 && stopsEarly && !ids ? this.findKill(lane, selection, trial) : undefined;
  }

  private convict(mutant: Mutant, kill: Kill): void {
    const { result } = mutant;
    const { survey, id, failure } = kill;
    const isTest = survey.tests.has(id);
    result.status = failure.kind === 'timeout' ? 'Timeout' : 'Killed';
    result.statusReason = headline(failure) || failure.source || undefined;
    result.killedBy = [survey.reportedId(isTest ? id : FILE_ID)];
    if (!this.isUnsteady(kill)) this.trusted.set(mutant, kill);
    const others = this.likely.filter((other) => other.survey !== survey || other.ids?.[0] !== id);
    if (isTest) this.likely = [{ survey, ids: [id] }, ...others].slice(0, MOST_LIKELY);
  }

  /** `isTough`: it has already passed some tests. */
  private async judge(lane: Lane, mutant: Mutant, isTough: boolean): Promise<void> {
    const { number, result, hasSwitch, target } = mutant;
    const surveys = this.surveys.filter((survey) => !this.cleared.get(mutant)?.includes(survey));
    const selections = selectionsFor(number, surveys, this.likely, isTough);
    const written = hasSwitch ? undefined : { file: target.file, text: this.texts.append(writeIn(mutant)) };
    const trial = written ? { written } : { mutant: number };
    for (const selection of selections) {
      const kill = await this.findKill(lane, selection, trial);
      if (kill) return this.convict(mutant, kill);
    }
    result.status = 'Survived';
  }

  /** Runs the files that killed with no mutant, in the workers that the mutants have been in. */
  private async control(budget: number): Promise<void> {
    const surveys = [...new Set([...this.trusted.values()].map(({ survey }) => survey))];
    const rounds = Array.from({ length: MOST_CONTROLS }, (_, round) => surveys.map((survey) => ({ survey, round })));
    const deadline = now() + budget;
    await shareOut(this.lanes, rounds.flat(), async (lane, { survey, round }) => {
      if (round > 0 && (now() > deadline || (this.passes.get(survey) ?? 0) >= MOST_CONTROLS)) return;
      const failures = await this.run(lane, { survey });
      for (const failure of failures) this.distrust(failure);
      if (failures.length > 0) lane.retire();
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

  /** Has every lane serve a stage. One that runs out of work before the others judges `spare` mutants meanwhile. */
  private async goThrough(stage: Sweeps | Teams, spare: Mutant[]): Promise<void> {
    let serving = 0;
    await shareOut(this.lanes, this.lanes, async (lane) => {
      for (;;) {
        serving++;
        await stage.serve(lane).finally(() => serving--);
        const mutant = serving > 0 ? spare.shift() : undefined;
        if (!mutant) return;
        await this.judge(lane, mutant, false);
      }
    });
  }

  /** Fills in the results of these mutants. `repeatable` are the files whose tests may be repeated in place. */
  async judgeAll(mutants: Mutant[], repeatable: FileSurvey[]): Promise<void> {
    const { lanes, surveys } = this;
    for (const { number, result } of mutants)
      if (!surveys.some(({ reach }) => reach.has(number))) result.status = 'NoCoverage';
    const isPending = ({ result }: Mutant): boolean => result.status === 'Pending';
    const steady = repeatable.filter((survey) => !this.unsteady.has(survey));
    const sweeps = new Sweeps(steady, mutants, (mutant, kill) => this.convict(mutant, kill));
    const runsAtLoad = ({ number }: Mutant): boolean =>
      surveys.every(({ reach }) => reach.get(number)?.has(FILE_ID) ?? true);
    const spare = mutants.filter((mutant) => isPending(mutant) && mutant.hasSwitch && runsAtLoad(mutant));
    await this.goThrough(sweeps, spare);
    const teams = new Teams(sweeps.passers, (survey, passed) => this.notePass(survey, passed));
    await this.goThrough(teams, spare);
    this.reopen((kill) => sweeps.isDoubtful(kill));
    // Those that are written in come last, so that the file with the switches is compiled only once.
    const ordered = mutants.toSorted((left, right) => Number(right.hasSwitch) - Number(left.hasSwitch));
    do {
      const start = now();
      await shareOut(lanes, ordered.filter(isPending), (lane, mutant) =>
        this.judge(lane, mutant, sweeps.tried.has(mutant)),
      );
      await this.control(Math.max(LEAST_CONTROL_MS, CONTROL_SHARE * (now() - start)));
      this.reopen((kill) => this.isUnsteady(kill));
    } while (mutants.some(isPending));
  }
}
