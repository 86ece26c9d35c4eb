// Gives each mutant its verdict. Most get it in a sweep or a team, and the rest alone.

import type { Spool } from '../../parent/schedule/spool.js';
import { now } from '../../platform/originals.js';
import { FILE_ID } from '../../protocol/messages.js';
import { headline } from '../../reporters/failure-text.js';
import type { FileSurvey } from './baseline.js';
import { Witnesses } from './flake-tracker.js';
import { type Lane, shareOut } from './lane.js';
import { type Mutant, writeIn } from './mutants.js';
import { type Kill, type Selection, selectionsFor } from './selection.js';
import { Sweeps } from './sweeps.js';
import { Teams } from './teams.js';

/** How often a file should have passed as a whole, if there is time, before its kills are believed. */
const MAX_CONTROLS = 10;
/** The share of the time that the controls at the end may add, after their first round. */
const CONTROL_SHARE = 0.1;
const MIN_CONTROL_MS = 200;
const MAX_LIKELY = 20;

export class Judge {
  readonly witnesses: Witnesses;
  /** The kills of tests that were then thought steady. */
  private readonly trusted = new Map<Mutant, Kill>();
  /** The files that each mutant has passed as a whole, in a team. */
  private readonly cleared = new Map<Mutant, FileSurvey[]>();
  /** The latest killers. */
  private likely: Selection[] = [];

  constructor(
    private readonly lanes: Lane[],
    surveys: FileSurvey[],
    private readonly texts: Spool,
  ) {
    this.witnesses = new Witnesses(surveys);
  }

  private clear(survey: FileSurvey, mutants: Mutant[]): void {
    this.witnesses.notePass(survey);
    for (const mutant of mutants) this.cleared.set(mutant, [...(this.cleared.get(mutant) ?? []), survey]);
  }

  private convict(mutant: Mutant, kill: Kill): void {
    const { result } = mutant;
    const { survey, id, failure } = kill;
    const isTest = survey.tests.has(id);
    result.status = failure.kind === 'timeout' ? 'Timeout' : 'Killed';
    result.statusReason = headline(failure) || failure.source || undefined;
    result.killedBy = [survey.reportedId(isTest ? id : FILE_ID)];
    if (!this.witnesses.isUnsteady(kill)) this.trusted.set(mutant, kill);
    const others = this.likely.filter((other) => other.survey !== survey || other.ids?.[0] !== id);
    if (isTest) this.likely = [{ survey, ids: [id] }, ...others].slice(0, MAX_LIKELY);
  }

  /** `isTough`: it has already passed some tests. */
  private async judge(lane: Lane, mutant: Mutant, isTough: boolean): Promise<void> {
    const { number, result, hasSwitch, target } = mutant;
    const surveys = mutant.surveys.filter((survey) => !this.cleared.get(mutant)?.includes(survey));
    const selections = selectionsFor(number, surveys, this.likely, isTough);
    const written = hasSwitch ? undefined : { file: target.file, text: this.texts.append(writeIn(mutant)) };
    const trial = written ? { written } : { mutant: number };
    for (const selection of selections) {
      const kill = await this.witnesses.findKill(lane, selection, trial);
      if (kill) return this.convict(mutant, kill);
    }
    result.status = 'Survived';
  }

  /** Runs the files that killed with no mutant, in the workers that the mutants have been in. */
  private async control(budget: number): Promise<void> {
    const surveys = [...new Set([...this.trusted.values()].map(({ survey }) => survey))];
    const rounds = Array.from({ length: MAX_CONTROLS }, (_, round) => surveys.map((survey) => ({ survey, round })));
    const deadline = now() + budget;
    await shareOut(this.lanes, rounds.flat(), async (lane, { survey, round }) => {
      if (round > 0 && (now() > deadline || this.witnesses.passesOf(survey) >= MAX_CONTROLS)) return;
      const failures = await this.witnesses.run(lane, { survey });
      for (const failure of failures) this.witnesses.distrust(failure);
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
    const { lanes } = this;
    for (const { surveys, result } of mutants) if (surveys.length === 0) result.status = 'NoCoverage';
    const isPending = ({ result }: Mutant): boolean => result.status === 'Pending';
    const steady = repeatable.filter((survey) => this.witnesses.isSteady(survey));
    const sweeps = new Sweeps(steady, mutants, (mutant, kill) => this.convict(mutant, kill));
    const runsAtLoad = ({ number, surveys }: Mutant): boolean =>
      surveys.every(({ reach }) => reach.get(number)?.has(FILE_ID));
    const spare = mutants.filter((mutant) => isPending(mutant) && mutant.hasSwitch && runsAtLoad(mutant));
    await this.goThrough(sweeps, spare);
    const teams = new Teams(sweeps.passers, (survey, passed) => this.clear(survey, passed));
    await this.goThrough(teams, spare);
    this.reopen((kill) => sweeps.isDoubtful(kill));
    // Those that are written in come last, so that the file with the switches is compiled only once.
    const ordered = mutants.toSorted((left, right) => Number(right.hasSwitch) - Number(left.hasSwitch));
    do {
      const start = now();
      await shareOut(lanes, ordered.filter(isPending), (lane, mutant) =>
        this.judge(lane, mutant, sweeps.tried.has(mutant)),
      );
      await this.control(Math.max(MIN_CONTROL_MS, CONTROL_SHARE * (now() - start)));
      this.reopen((kill) => this.witnesses.isUnsteady(kill));
    } while (mutants.some(isPending));
  }
}
