// A run of the tests with no mutant on, which shows what each of them reaches, costs and writes.

import { relativePath } from '../../../compiler/project/paths.js';
import type { FileOutcome, Job } from '../../api.js';
import { FILE_ID, type Message, type PlannedTest } from '../../protocol/messages.js';
import type { Cost } from '../../protocol/mutation.js';
import { parseTestId } from '../../protocol/test-id.js';
import { distribute, type TrialRunner } from './trial-runner.js';

export interface BaselineTest extends Cost {
  /** The id by which a job asks for it. */
  testId: string;
  /** As the report gives it. One job may hold several files. */
  file: string;
  name: string;
  /** The most that its function or one of its hooks took. */
  peak: Cost;
  /** Another test ran beside it. */
  overlaps?: boolean;
  /** It wrote to the disk, or started something that may have. */
  writes?: boolean;
}

const noCost = (): Cost => ({ steps: 0, ms: 0 });

/** The cost that has the greater of each measure. */
export function greaterOf(left: Cost, right: Cost): Cost {
  return { steps: Math.max(left.steps, right.steps), ms: Math.max(left.ms, right.ms) };
}

/** Whether a message says that the disk is changed, or would have been. */
export function isAboutWriting({ type }: Message): boolean {
  return type === 'writing' || type === 'writing-shared' || type === 'write-refused';
}

/** What one job, as a rule one test file, does with no mutant on. Its tests are known by their node ids. */
export class Baseline {
  readonly name: string;
  /** In the order of running, the tests that are not inside another. */
  readonly tests = new Map<string, BaselineTest>();
  /** By the number of a mutant, the tests that reach it. `FILE_ID` stands for all code outside them. */
  readonly reach = new Map<number, Set<string>>();
  readonly loaded = new Set<string>();
  /** What it wrote in the system's temporary folders. */
  readonly sharedPaths = new Set<string>();
  /** The paths that it was not allowed to write. */
  readonly refusedPaths = new Set<string>();
  loading = noCost();
  /** The most that one of its groups' hooks took. */
  hooks = noCost();
  outcomes: FileOutcome[] = [];
  /** The tests and hooks that failed. */
  failed: string[] = [];
  /** The same run with the tests in reverse order, once it has been asked for. */
  reversed: Promise<Baseline> | undefined;
  /** Whether the tests did the same in that order. Undefined until it is known. */
  isIndependent: boolean | undefined;
  /** Something was written since the last 'reached' message. */
  private hasWritten = false;

  constructor(
    readonly job: Job,
    readonly root: string,
  ) {
    this.name = relativePath(root, job.file);
  }

  /** The outermost test that a node is, or lies in. */
  testOf(id: string): string | undefined {
    const own = id.replace(/:.*/, '');
    if (this.tests.has(own)) return own;
    return own.includes('.') ? this.testOf(own.slice(0, own.lastIndexOf('.'))) : undefined;
  }

  private addTest([id, name, testId]: PlannedTest): void {
    if (!this.testOf(id))
      this.tests.set(id, { testId, file: parseTestId(testId).file, name, peak: noCost(), ...noCost() });
  }

  private addReach(ids: string[], mutants: number[], cost: Cost): void {
    const running = ids.filter((id) => this.tests.has(id));
    for (const id of running) {
      const test = this.tests.get(id) as BaselineTest;
      Object.assign(test, { peak: greaterOf(test.peak, cost), ms: test.ms + cost.ms, steps: test.steps + cost.steps });
      test.overlaps ||= running.length > 1;
      test.writes ||= this.hasWritten;
    }
    this.hasWritten = false;
    if (running.length === 0 && ids.includes(FILE_ID)) this.loading = greaterOf(this.loading, cost);
    else if (running.length === 0) this.hooks = greaterOf(this.hooks, cost);
    for (const mutant of mutants) {
      const reaching = this.reach.get(mutant) ?? new Set<string>();
      for (const id of running.length > 0 ? running : [FILE_ID]) reaching.add(id);
      this.reach.set(mutant, reaching);
    }
  }

  take(message: Message): void {
    this.hasWritten ||= isAboutWriting(message);
    if (message.type === 'loaded') this.loaded.add(message.file);
    if (message.type === 'writing-shared') this.sharedPaths.add(message.path);
    if (message.type === 'write-refused') this.refusedPaths.add(message.path);
    if (message.type === 'plan') for (const test of message.tests) this.addTest(test);
    if (message.type === 'reached') this.addReach(message.ids, message.mutants, message.cost);
  }

  /** The id that the mutation report gives a test, or the file. */
  reportedId(id: string): string {
    const { project } = this.job;
    return `${project === undefined ? '' : `${project}:`}${this.name}#${id}`;
  }
}

async function record(runner: TrialRunner, baseline: Baseline, isReversed = false): Promise<Baseline> {
  const { job } = baseline;
  const { failed, outcomes } = await runner.run(isReversed ? { ...job, bail: 1 } : job, {
    isReversed,
    onMessage: (message) => baseline.take(message),
  });
  baseline.outcomes = outcomes();
  baseline.failed = [...failed.keys()].map((id) => baseline.testOf(id) ?? id);
  return baseline;
}

function recordReversed(runner: TrialRunner, baseline: Baseline): Promise<Baseline> {
  baseline.reversed ??= record(runner, new Baseline(baseline.job, baseline.root), true);
  return baseline.reversed;
}

/** With `usesSpare`, runners that would have no file take the reversed runs, and are warm afterwards. */
export async function recordBaselines(
  runners: TrialRunner[],
  jobs: Job[],
  root: string,
  usesSpare = false,
): Promise<Baseline[]> {
  const baselines = jobs.map((job) => new Baseline(job, root));
  const spare = usesSpare ? Math.max(0, runners.length - baselines.length) : 0;
  const work = [
    ...baselines.map((baseline) => (runner: TrialRunner) => record(runner, baseline)),
    ...baselines.slice(0, spare).map((baseline) => (runner: TrialRunner) => recordReversed(runner, baseline)),
  ];
  await distribute(runners, work, (runner, start) => start(runner));
  return baselines;
}

function isSameInReverse(baseline: Baseline, reversed: Baseline): boolean {
  const backwards = [...reversed.tests].reverse();
  const isSame = (ids: Set<string>, others: Set<string> | undefined): boolean =>
    ids.size === others?.size && [...ids].every((id) => others.has(id));
  return (
    reversed.failed.length === 0 &&
    backwards.length === baseline.tests.size &&
    [...baseline.tests].every(
      ([id, { steps }], index) => backwards[index]?.[0] === id && backwards[index][1].steps === steps,
    ) &&
    [...baseline.reach].every(([mutant, ids]) => isSame(ids, reversed.reach.get(mutant)))
  );
}

/** Whether in reverse order every test passes too, reaches the same mutants and takes as many steps. */
export async function hasIndependentTests(runner: TrialRunner, baseline: Baseline): Promise<boolean> {
  const reversed = await recordReversed(runner, baseline);
  baseline.isIndependent ??= isSameInReverse(baseline, reversed);
  return baseline.isIndependent;
}
