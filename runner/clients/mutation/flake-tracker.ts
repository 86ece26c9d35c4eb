// Tells a failure that a mutant causes from one by chance. It kills only if it comes again, and the same tests pass
// with no mutant.
import type { Message } from '../../protocol/messages.js';
import { titleOf } from '../../reporters/terminal.js';
import type { Baseline } from './baseline.js';
import { jobOf, type Kill, type Selection, usualCostOf } from './selection.js';
import type { TrialRequest, TrialRunner } from './trial-runner.js';

/**
 * The runs in which a flaky test must fail with a mutant (1) and pass without it (0). They have no period, which
 * a test that fails every other time would fall in with.
 */
const PROOF = [1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1];
/** After a file has passed this often, a failure is confirmed in the same load of it, and not in a new one. */
const STABLE_PASSES = 5;

export class FlakeTracker {
  /** By file, the ids of the tests that failed with no mutant, or not every time with one. */
  private readonly flaky = new Map<Baseline, Set<string>>();
  /** For a file with a flaky test, the end of its last run. Its runs take turns. */
  private readonly turns = new Map<Baseline, Promise<unknown>>();
  /** Whether a selection of tests passes without the rest of its file, with no mutant. */
  private readonly passingAlone = new Map<string, Promise<boolean>>();
  /** How often each file has passed as a whole, with a mutant or without. */
  private readonly passes = new Map<Baseline, number>();

  constructor(baselines: Baseline[]) {
    for (const baseline of baselines) for (const id of baseline.failed) this.markFlaky({ baseline, id });
  }

  isStable(baseline: Baseline): boolean {
    return !this.flaky.has(baseline);
  }

  isFlaky({ baseline, id }: Kill): boolean {
    return !!this.flaky.get(baseline)?.has(id);
  }

  markFlaky({ baseline, id }: Omit<Kill, 'failure'>): void {
    this.flaky.set(baseline, (this.flaky.get(baseline) ?? new Set<string>()).add(id));
  }

  get flakyTitles(): string[] {
    return [...this.flaky].flatMap(([{ name: file, tests }, ids]) =>
      [...ids].map((id) => titleOf(tests.get(id) ?? { file, name: undefined })),
    );
  }

  passesOf(baseline: Baseline): number {
    return this.passes.get(baseline) ?? 0;
  }

  notePass(baseline: Baseline): void {
    this.passes.set(baseline, this.passesOf(baseline) + 1);
  }

  /** Runs tests up to the first failure. A file with a flaky test runs on, since that failure may hide a real one. */
  async run(runner: TrialRunner, selection: Selection, trial: TrialRequest = {}): Promise<Kill[]> {
    const { baseline } = selection;
    const isStable = this.isStable(baseline);
    const start = (): ReturnType<TrialRunner['run']> =>
      runner.run({ ...jobOf(selection), bail: isStable ? 1 : undefined }, { ...trial, usual: usualCostOf(selection) });
    // It may be flaky only because two workers run it at once, and both want one port, say.
    const running = isStable ? start() : (this.turns.get(baseline) ?? Promise.resolve()).then(start, start);
    if (!isStable) this.turns.set(baseline, running);
    const { failed } = await running;
    if (failed.size === 0 && !selection.ids) this.notePass(baseline);
    return [...failed].map(([id, failure]) => ({ baseline, id: baseline.testOf(id) ?? id, failure }));
  }

  /** Whether some tests of a file pass without the others. */
  private passesAlone(runner: TrialRunner, selection: Selection): Promise<boolean> {
    const key = selection.baseline.reportedId(`${selection.ids}`);
    const known = this.passingAlone.get(key) ?? this.run(runner, selection).then((kills) => kills.length === 0);
    this.passingAlone.set(key, known);
    return known;
  }

  /** Whether a failure comes with the mutant, and only with it. */
  private async isProven(runner: TrialRunner, kill: Kill, selection: Selection, trial: TrialRequest): Promise<boolean> {
    const fails = async (given?: TrialRequest): Promise<boolean> =>
      (await this.run(runner, selection, given)).some(({ id }) => id === kill.id);
    if (this.isFlaky(kill)) {
      for (const isOn of PROOF) if ((await fails(isOn ? trial : undefined)) !== !!isOn) return false;
      return true;
    }
    if (selection.ids && !(await this.passesAlone(runner, selection))) return false;
    if (await fails({ ...trial, hurried: kill.failure.kind === 'timeout' ? kill.id : undefined })) return true;
    this.markFlaky(kill);
    return false;
  }

  /** Like `run`, but in a file that has proved stable a failed test is tried again at once. `twice` failed again. */
  private async runFirst(
    runner: TrialRunner,
    selection: Selection,
    trial: TrialRequest,
  ): Promise<{ kills: Kill[]; twice: Set<string> }> {
    const { baseline, ids } = selection;
    const triesAgain = !ids && this.isStable(baseline) && this.passesOf(baseline) >= STABLE_PASSES;
    const twice = new Set<string>();
    let isHidden = false;
    const onMessage = (message: Message): void => {
      if (message.type === 'tried-again' && message.hasFailed) twice.add(message.id);
      else if (message.type === 'tried-again') isHidden = true;
    };
    const kills = await this.run(runner, selection, { ...trial, triesAgain, onMessage });
    // A second try may pass on what the first has left.
    return isHidden ? { kills: await this.run(runner, selection, trial), twice: new Set() } : { kills, twice };
  }

  /** A failure of these tests that is proved to come from the mutant. */
  async findKill(runner: TrialRunner, selection: Selection, trial: TrialRequest): Promise<Kill | undefined> {
    const { baseline, ids } = selection;
    const stopsEarly = this.isStable(baseline);
    const { kills, twice } = await this.runFirst(runner, selection, trial);
    for (const kill of kills) {
      if (twice.has(kill.id) && !this.isFlaky(kill)) return kill;
      const upToKiller = ids?.slice(0, ids.indexOf(kill.id) + 1 || undefined);
      if (await this.isProven(runner, kill, { baseline, ids: upToKiller }, trial)) return kill;
    }
    return kills.length > 0 && stopsEarly && !ids ? this.findKill(runner, selection, trial) : undefined;
  }
}
