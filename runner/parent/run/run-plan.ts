// Runs a plan once, and makes its report.

import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { nextTurn, now } from '../../platform/originals.js';
import type { Report, RunnerEvent } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import type { CoverageResult } from '../coverage/input.js';
import { loadCoverage } from '../coverage/load.js';
import type { CoverageRun } from '../coverage/run.js';
import type { Incremental } from '../incremental/incremental.js';
import { loadIncremental } from '../incremental/load.js';
import type { RunPlan } from '../plan/build-plan.js';
import { type History, historyKey, readHistory, saveHistory } from '../plan/history.js';
import { hintAtCwd } from '../results/cwd-hint.js';
import { settleObsoleteFiles } from '../results/obsolete-files.js';
import { createReport, runFailure } from '../results/report.js';
import type { FileOutcome } from '../results/tally.js';
import { filesOf, type Job, jobsOf } from '../schedule/jobs.js';
import type { Slot } from '../schedule/slot.js';
import type { Typecheck } from '../typecheck/typecheck.js';
import { Session, type SessionOptions, type Surroundings } from './session.js';

export interface RunPlanOptions extends Pick<SessionOptions, 'signal' | 'killSignal' | 'terminal'> {
  onEvent?: ((event: RunnerEvent) => void) | undefined;
  /** Gets each message of the workers, with the files that it may be about. */
  onMessage?(files: string[], message: Message): void;
  /** Entries that have failed before the run. */
  failures?: FileOutcome[] | undefined;
  /** May fail tests before the verdict is reached. */
  review?(outcomes: FileOutcome[]): void;
  /** When the run began, on the clock of `now`. */
  startedAt?: number | undefined;
  /** How coverage tables are to look. */
  look?: { hasColor: boolean; columns?: number | undefined } | undefined;
}

export interface RunResult {
  report: Report;
  /** Some `file:LINE` had no test. That is wrong usage, and is also a failed entry of the report. */
  hasUnmatchedLines: boolean;
}

const loadTypecheck = lazily<typeof import('../typecheck/typecheck.js')>(bundlePath('typecheck'));

class Run {
  private readonly outcomes: FileOutcome[] = [];
  private readonly unmatched: string[] = [];
  private readonly session: Session;
  private readonly typecheck: Typecheck | undefined;

  constructor(
    private readonly plan: RunPlan,
    private readonly surroundings: Surroundings,
    private readonly options: RunPlanOptions,
    private readonly coverage: CoverageRun | undefined,
  ) {
    this.session = new Session(plan, surroundings, {
      ...options,
      onNote: (text) => this.emit({ type: 'note', text }),
      onSetupOutput: (text) => this.emit({ type: 'output', text }),
      coverageTaskOf: (project) => coverage?.taskOf(project),
    });
    const checkOptions = { root: plan.root, usesCache: !plan.settings['no-cache'], signal: this.session.signal };
    if (plan.profiles.some(({ typecheck }) => typecheck))
      this.typecheck = new (loadTypecheck().Typecheck)(plan, checkOptions);
  }

  private emit(event: RunnerEvent): void {
    this.options.onEvent?.(event);
  }

  private nameOf(file: string): string {
    return relativePath(this.plan.root, file);
  }

  private add(outcome: FileOutcome): void {
    this.outcomes.push(outcome);
    // A type error can still change it.
    if (!this.typecheck) this.emit({ type: 'file-end', ...outcome });
  }

  private runJobs(jobs: Job[], incremental?: Incremental): Promise<Job[]> {
    const { scheduler } = this.session;
    return scheduler.run(jobs, {
      onTestEvent: (event) => this.emit(event),
      onMessage: (job, message) => {
        if (message.type === 'unmatched-line') this.unmatched.push(`${this.nameOf(message.file)}:${message.line}`);
        if (message.type === 'loaded') this.typecheck?.noteLoaded(filesOf(job), message.file);
        incremental?.takeMessage(job, message);
        this.options.onMessage?.(filesOf(job), message);
      },
      onOutcome: (outcome, job) => {
        hintAtCwd(outcome.tests, scheduler.profileOf(job).cwd, this.plan.root);
        incremental?.takeOutcome(job, outcome);
        this.add(outcome);
      },
    });
  }

  private async finishTypecheck(): Promise<void> {
    if (!this.typecheck) return;
    this.outcomes.push(...(await this.typecheck.finish(this.outcomes)));
    for (const outcome of this.outcomes) this.emit({ type: 'file-end', ...outcome });
  }

  /** Like `runJobs`, but a job whose inputs are as they were keeps the results of its last pass. */
  private async runChanged(jobs: Job[], history: History): Promise<Job[]> {
    const { plan, surroundings, session } = this;
    const { verbose } = plan.settings;
    if (await this.typecheck?.needsLoadedFiles()) {
      this.emit({ type: 'note', text: '--incremental runs every file, since there are type errors' });
      return this.runJobs(jobs);
    }
    const incremental = new (loadIncremental().Incremental)(plan, plan.recordsFolder, surroundings.nodeFlags, {
      environmentOf: (job) => session.settingsOf(job, session.slots[0] as Slot).launch.env,
      hasFailed: ({ project, ...job }) =>
        filesOf(job).some((file) => history.get(historyKey({ file: this.nameOf(file), project }))?.failed.length),
      coverage: this.coverage?.kept,
    });
    const { cached, unstarted } = await incremental.run(jobs, (reasons) => {
      for (const [{ file }, reason] of verbose ? reasons : [])
        this.emit({ type: 'note', text: `${this.nameOf(file)} runs: ${reason}` });
      return this.runJobs([...reasons.keys()], incremental);
    });
    for (const outcome of cached) this.add(outcome);
    return unstarted;
  }

  /** Puts the files that no test has loaded through their project's transformer, so that coverage can count them. */
  private async prepareUnloaded(jobs: Job[]): Promise<void> {
    const extra = (this.coverage?.unloaded() ?? []).flatMap((assignment) => {
      const like = jobs.find(({ file, project }) => file === assignment.file && project === assignment.project);
      const { profile, dialect } = like ?? jobs.find(({ project }) => project === assignment.project) ?? {};
      return profile === undefined ? [] : { ...assignment, profile, dialect };
    });
    await this.session.scheduler.run(extra, {});
  }

  private async reportCoverage(): Promise<CoverageResult | undefined> {
    const { outcomes, session } = this;
    const hasFailed = outcomes.some(({ tests }) => tests.some(({ status }) => status === 'failed'));
    const files = outcomes.map(({ file }) => file);
    const result = await this.coverage?.report({ files, hasFailed, signal: session.signal });
    if (result?.files) this.emit({ type: 'coverage', text: result.text, files: result.files });
    if (result?.error) outcomes.push(runFailure('--coverage', createFailure('policy', result.error)));
    // A signal that came while this thread was busy is delivered now.
    if (result) await nextTurn();
    return result;
  }

  async run(): Promise<RunResult> {
    const { plan, options, outcomes, unmatched, session } = this;
    const { startedAt = now() } = options;
    const { list, update } = plan.settings;
    const history = readHistory(plan.historyFile);
    const jobs = jobsOf(plan, history);
    this.emit({ type: 'run-start', files: plan.files.map(({ file }) => file) });
    let ready = new Set<Job>();
    let unstarted: Job[] = [];
    try {
      ready = new Set(await session.open(jobs));
      if (!list) this.typecheck?.start();
      unstarted = await (plan.settings.incremental ? this.runChanged([...ready], history) : this.runJobs([...ready]));
      await this.finishTypecheck();
      if (!session.signal.aborted) await this.prepareUnloaded([...ready]);
    } finally {
      outcomes.push(...(await session.close()), ...(options.failures ?? []));
    }
    for (const place of unmatched) outcomes.push(runFailure(place, createFailure('policy', `no test is at ${place}`)));
    const unprepared = jobs.filter((job) => !ready.has(job));
    const isWhole = !session.signal.aborted && !list && unprepared.length === 0;
    const note = (text: string): void => this.emit({ type: 'note', text });
    if (isWhole) outcomes.push(...settleObsoleteFiles(plan, !!update, note));
    if (isWhole) options.review?.(outcomes);
    const { coverage, missed = [] } = (isWhole && (await this.reportCoverage())) || {};
    const reason = session.signal.aborted
      ? 'signal'
      : unprepared.length > 0
        ? 'set-up'
        : unstarted.length > 0
          ? 'bail'
          : undefined;
    const notRun = [...unprepared, ...unstarted].flatMap(filesOf).map((file) => this.nameOf(file));
    const report = createReport(outcomes, now() - startedAt, {
      allowsEmpty: plan.allowsEmpty,
      seed: plan.seed,
      // A list is no shard of a run, and must not be merged as one.
      shard: list ? undefined : plan.shard,
      coverage,
      missedThresholds: missed.length > 0 ? missed : undefined,
      stopped: reason && { reason, files: notRun.sort() },
    });
    if (unmatched.length > 0 && unmatched.length === report.tests.length)
      throw new UsageError(`no test is at ${unmatched.join(' or ')}`);
    const isPartial = plan.isPartial || !!reason || !!plan.bail;
    if (plan.historyFile && !list) saveHistory(plan.historyFile, history, report, isPartial);
    return { report, hasUnmatchedLines: unmatched.length > 0 };
  }
}

export async function runPlan(plan: RunPlan, surroundings: Surroundings, options: RunPlanOptions): Promise<RunResult> {
  const coverage = plan.coverage && new (loadCoverage().CoverageRun)({ ...plan.coverage, ...options.look });
  try {
    return await new Run(plan, surroundings, options, coverage).run();
  } finally {
    coverage?.close();
  }
}
