// Which failures can be believed. One kills only if it comes again, and the same tests pass with no mutant.
import type { Message } from '../../protocol/messages.js';
import { titleOf } from '../../reporters/terminal.js';
import type { FileSurvey } from './baseline.js';
import type { Lane, Trial } from './lane.js';
import { assignmentOf, type Kill, type Selection, usualCostOf } from './selection.js';

/**
 * The runs in which an unsteady test must fail with a mutant (1) and pass without it (0). They have no period, which
 * a test that fails every other time would fall in with.
 */
const PROOF = [1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1];
/** After this many passes as a whole, a file is taken not to fail by chance for the length of a load. */
const STEADY_PASSES = 5;

/** The tests, with what is known of how far they can be trusted. */
export class Witnesses {
  /** By file, the ids of the tests that failed with no mutant, or not every time with one. */
  private readonly unsteady = new Map<FileSurvey, Set<string>>();
  /** For a file with such a test, the end of its last run. */
  private readonly turns = new Map<FileSurvey, Promise<unknown>>();
  private readonly soundness = new Map<string, Promise<boolean>>();
  /** How often each file has passed as a whole, with a mutant or without. */
  private readonly passes = new Map<FileSurvey, number>();

  constructor(surveys: FileSurvey[]) {
    for (const survey of surveys) for (const id of survey.failed) this.distrust({ survey, id });
  }

  isSteady(survey: FileSurvey): boolean {
    return !this.unsteady.has(survey);
  }

  isUnsteady({ survey, id }: Kill): boolean {
    return !!this.unsteady.get(survey)?.has(id);
  }

  distrust({ survey, id }: Omit<Kill, 'failure'>): void {
    this.unsteady.set(survey, (this.unsteady.get(survey) ?? new Set<string>()).add(id));
  }

  get unsteadyTitles(): string[] {
    return [...this.unsteady].flatMap(([{ name: file, tests }, ids]) =>
      [...ids].map((id) => titleOf({ file, name: tests.get(id)?.name })),
    );
  }

  passesOf(survey: FileSurvey): number {
    return this.passes.get(survey) ?? 0;
  }

  notePass(survey: FileSurvey): void {
    this.passes.set(survey, this.passesOf(survey) + 1);
  }

  /** Runs tests up to the first failure. One by chance must hide no other, so a file with an unsteady test runs on. */
  async run(lane: Lane, selection: Selection, trial: Trial = {}): Promise<Kill[]> {
    const { survey } = selection;
    const isSteady = this.isSteady(survey);
    const start = (): ReturnType<Lane['run']> =>
      lane.run(
        { ...assignmentOf(selection), bail: isSteady ? 1 : undefined },
        { ...trial, usual: usualCostOf(selection) },
      );
    // It may be unsteady only beside itself, for a port or a file that it takes.
    const running = isSteady ? start() : (this.turns.get(survey) ?? Promise.resolve()).then(start, start);
    if (!isSteady) this.turns.set(survey, running);
    const { failed } = await running;
    if (failed.size === 0 && !selection.ids) this.notePass(survey);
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
    if (await fails({ ...trial, hurried: kill.failure.kind === 'timeout' ? kill.id : undefined })) return true;
    this.distrust(kill);
    return false;
  }

  /** Like `run`, but in a file that has proved steady a failure is tried again in place. `twice` are those that stood. */
  private async runFirst(
    lane: Lane,
    selection: Selection,
    trial: Trial,
  ): Promise<{ kills: Kill[]; twice: Set<string> }> {
    const { survey, ids } = selection;
    const triesAgain = !ids && this.isSteady(survey) && this.passesOf(survey) >= STEADY_PASSES;
    const twice = new Set<string>();
    let isHidden = false;
    const onMessage = (message: Message): void => {
      if (message.type === 'tried-again' && message.hasFailed) twice.add(message.id);
      else if (message.type === 'tried-again') isHidden = true;
    };
    const kills = await this.run(lane, selection, { ...trial, triesAgain, onMessage });
    // A second try may pass on what the first has left.
    return isHidden ? { kills: await this.run(lane, selection, trial), twice: new Set() } : { kills, twice };
  }

  /** A failure of these tests that is proved to come from the mutant. */
  async findKill(lane: Lane, selection: Selection, trial: Trial): Promise<Kill | undefined> {
    const { survey, ids } = selection;
    const stopsEarly = this.isSteady(survey);
    const { kills, twice } = await this.runFirst(lane, selection, trial);
    for (const kill of kills) {
      if (twice.has(kill.id) && !this.isUnsteady(kill)) return kill;
      const upToKiller = ids?.slice(0, ids.indexOf(kill.id) + 1 || undefined);
      if (await this.isProven(lane, kill, { survey, ids: upToKiller }, trial)) return kill;
    }
    return kills.length > 0 && stopsEarly && !ids ? this.findKill(lane, selection, trial) : undefined;
  }
}
