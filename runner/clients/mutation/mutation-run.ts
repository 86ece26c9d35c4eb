// The course of `mutate`: the baselines, and then the mutants.

import { dirname } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { FileOutcome, Job, RunPlan, Settings, TrialSlot, WorkerSettings } from '../../api.js';
import type { TrialSetup } from '../../protocol/mutation.js';
import type { MutationReport } from '../../protocol/mutation-report.js';
import { type Baseline, recordBaselines } from './baseline.js';
import { KeptVerdicts } from './incremental/kept-verdicts.js';
import { type ChosenMutants, chooseMutants, fileOfMutant, instrumentAll, noteReach } from './mutants.js';
import { createMutationReport } from './report.js';
import { RunFolder } from './sandbox/run-folder.js';
import { Sandbox } from './sandbox/sandbox.js';
import { MutantScheduler } from './scheduler.js';
import { SourceFiles } from './source-files.js';
import { distribute, type TrialContext, TrialRunner } from './trial-runner.js';
import { inSandbox } from './worker-settings.js';

/** The tests fail with no mutant, so that no verdict would mean anything. */
export class FailingTests extends Error {
  constructor(
    message: string,
    readonly outcomes: FileOutcome[],
  ) {
    super(message);
  }
}

const NOT_PASSING =
  'the tests must pass before mutants can be judged. They ran in a copy of the project, which has no .git';
const NOT_INSTRUMENTED =
  'the tests pass on the source, but did not with the switches of its mutants in it. They may be short of time ' +
  '(raise --timeout), or use the text of a function (mark it with // everycheck-ignore-mutants)';

/** How often a file that passes on the source is tried with the switches, since it may fail by chance. */
const MAX_BASELINE_TRIES = 3;

const hasFailure = ({ outcomes }: Baseline): boolean =>
  outcomes.flatMap(({ tests }) => tests).some(({ status }) => status === 'failed');

function failingTests(message: string, baselines: Baseline[]): FailingTests {
  const [refused] = baselines.filter(hasFailure).flatMap(({ refusedPaths }) => [...refusedPaths]);
  const cause = refused === undefined ? '' : `. They were not allowed to write to ${refused}`;
  return new FailingTests(
    message + cause,
    baselines.flatMap(({ outcomes }) => outcomes),
  );
}

/** What the stages of a run work with. */
interface Workplace {
  jobs: Job[];
  runners: TrialRunner[];
  folder: RunFolder;
  context: TrialContext;
}

export class MutationRun {
  chosen: ChosenMutants = { mutants: [], total: 0, leftOut: [], shard: undefined };
  private baselines: Baseline[] = [];
  private scheduler: MutantScheduler | undefined;
  /** By the number of a slot. */
  private readonly sandboxes = new Map<number, Sandbox>();
  private readonly sourceFiles: SourceFiles;
  /** The files to mutate, unless they are those that the tests load. */
  private readonly named: string[] | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly plan: RunPlan,
  ) {
    const { mutant, root } = settings;
    const operands = mutant === undefined ? settings.operands : [fileOfMutant(mutant, root)];
    this.sourceFiles = new SourceFiles(settings, plan);
    this.named = operands.length > 0 ? this.sourceFiles.named(operands) : undefined;
  }

  /** What the workers of a slot are started with. It is asked only during `run`. */
  readonly adapt = (given: WorkerSettings, slot: number): WorkerSettings =>
    inSandbox(given, this.sandboxes.get(slot) as Sandbox);

  private setUp({ folder, context }: Workplace, setup: TrialSetup): void {
    context.setupFile = folder.store(JSON.stringify(setup));
  }

  /** Runs the tests on the source as it is, and gives the files that they load. */
  private async runUnchanged(place: Workplace): Promise<string[]> {
    this.setUp(place, { texts: {}, sharedPaths: [] });
    const baselines = await recordBaselines(place.runners, place.jobs, this.settings.root);
    if (baselines.some(hasFailure)) throw failingTests(NOT_PASSING, baselines);
    return this.sourceFiles.among(new Set(baselines.flatMap(({ loaded }) => [...loaded])));
  }

  /** Runs the tests with the switches in the source, and all of them off. */
  private async runInstrumented(place: Workplace, texts: TrialSetup['texts']): Promise<Baseline[]> {
    const record = (jobs: Job[], usesSpare: boolean): Promise<Baseline[]> => {
      this.setUp(place, { texts, sharedPaths: [] });
      return recordBaselines(place.runners, jobs, this.settings.root, usesSpare);
    };
    let baselines = await record(place.jobs, true);
    for (let tries = 1; baselines.some(hasFailure); tries++) {
      if (tries === MAX_BASELINE_TRIES) throw failingTests(NOT_INSTRUMENTED, baselines);
      await Promise.all(place.runners.map((runner) => runner.reset()));
      if (tries === 1 && this.named) await this.runUnchanged(place);
      const failing = baselines.filter(hasFailure);
      const again = await record(
        failing.map(({ job }) => job),
        false,
      );
      for (const [index, baseline] of again.entries()) baseline.failed.push(...(failing[index] as Baseline).failed);
      baselines = baselines.map((baseline) => again[failing.indexOf(baseline)] ?? baseline);
    }
    return baselines;
  }

  private refuseEmpty(): void {
    const { settings, chosen } = this;
    if (settings.changed || chosen.shard || settings['allow-empty']) return;
    const names = chosen.leftOut.map((file) => relativePath(settings.root, file));
    const note = names.length > 0 ? `; components are left out: ${names.join(', ')}` : '';
    throw new UsageError(
      `there is nothing to mutate in ${this.named ? 'these files' : 'the files that the tests load'}${note}`,
    );
  }

  private async runIn(place: Workplace): Promise<void> {
    const { runners, folder, context } = place;
    this.chosen = chooseMutants(this.named ?? (await this.runUnchanged(place)), this.settings);
    const { mutants } = this.chosen;
    if (mutants.length === 0) return this.refuseEmpty();
    const texts = instrumentAll(mutants, folder);
    const kept = this.settings.incremental ? new KeptVerdicts(this.plan, this.settings, mutants, place) : undefined;
    context.observer = kept;
    const baselines = await this.runInstrumented(place, texts);
    if (baselines.every(({ outcomes }) => outcomes.every(({ tests }) => tests.length === 0)))
      throw new UsageError('no tests were found in the test files');
    this.baselines = baselines;
    noteReach(mutants, baselines);
    this.setUp(place, { texts, sharedPaths: [...new Set(baselines.flatMap(({ sharedPaths }) => [...sharedPaths]))] });
    for (const { refusedPaths } of baselines)
      for (const path of refusedPaths) context.foldersRefusedAnyway.add(dirname(path));
    await kept?.restore(baselines);
    const scheduler = new MutantScheduler(runners, baselines, folder);
    this.scheduler = scheduler;
    await scheduler.judgeAll(mutants);
    kept?.save((baseline) => scheduler.flakes.isStable(baseline));
  }

  /** Call after the global set-ups, so that the copies hold what those write. */
  async run(slots: TrialSlot[], jobs: Job[], signal: AbortSignal): Promise<void> {
    const folder = new RunFolder(this.settings.root);
    try {
      const context = { signal, setupFile: '', foldersRefusedAnyway: new Set<string>(), turn: 0 };
      for (const { number } of slots) this.sandboxes.set(number, new Sandbox(folder, number));
      const runners = slots.map((slot) => new TrialRunner(slot, this.sandboxes.get(slot.number) as Sandbox, context));
      // The first workers start while the source is being parsed.
      await distribute(runners, jobs.slice(0, runners.length), (runner, job) => runner.warm(job));
      await this.runIn({ jobs, runners, folder, context });
    } finally {
      await Promise.all(slots.map((slot) => slot.stop()));
      // What cannot be removed now is left to the folder's cleaner.
      await Promise.allSettled([...this.sandboxes.values()].map((sandbox) => sandbox.remove()));
      folder.close();
    }
  }

  /** What is known so far. */
  report(): MutationReport {
    const { mutants, shard, leftOut } = this.chosen;
    return createMutationReport(mutants, this.baselines, {
      shard,
      unsteady: this.scheduler?.flakes.flakyTitles ?? [],
      leftOut: leftOut.map((file) => relativePath(this.settings.root, file)),
      durationMs: Math.round(process.uptime() * 1000),
    });
  }
}
