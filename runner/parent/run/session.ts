// The part of a run in which workers may have work: from the global set-ups to their teardowns.

import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { startsInspector } from '../../../compiler/project/node-flags.js';
import type { CoverageTask } from '../../protocol/coverage.js';
import type { Plan, ProcessSettings, Profile } from '../../protocol/plan.js';
import { GlobalSetups } from '../global-setup/setups.js';
import type { FileOutcome } from '../results/tally.js';
import type { Browsers } from '../schedule/browsers.js';
import type { Launch, Terminal, WorkerSettings } from '../schedule/executor.js';
import type { Job } from '../schedule/jobs.js';
import { Scheduler } from '../schedule/scheduler.js';
import type { Slot } from '../schedule/slot.js';

/** What holds for all the runs of one runner. */
export interface Surroundings {
  workingFolder: string;
  /** For every process that runs the project's code. */
  nodeFlags: string[];
  /** Whether workers wait for the next run. */
  keepsWorkers: boolean;
  slots(count: number): Slot[];
}

export interface SessionOptions {
  /** Stops the run. A reason that is a string is the name of the signal that did. */
  signal?: AbortSignal | undefined;
  /** Also ends a global set-up or teardown, which `signal` lets finish. */
  killSignal?: AbortSignal | undefined;
  /** Where global set-ups, and tests under `--no-capture`, write. Without it their output comes as events. */
  terminal?: Terminal | undefined;
  onNote?(text: string): void;
  onSetupOutput?(text: string): void;
  coverageTaskOf?(project: string | undefined): CoverageTask | undefined;
  /** Changes what the workers of one slot are started with. */
  adapt?(settings: WorkerSettings, slot: number): WorkerSettings;
}

const loadBrowsers = lazily<typeof import('../schedule/browsers.js')>(bundlePath('browsers'));

/** Whether a debugger is wanted, or is attached to every Node process, as editors do it. */
function isDebugging({ profiles }: Plan, nodeFlags: string[]): boolean {
  const { NODE_OPTIONS = '', VSCODE_INSPECTOR_OPTIONS } = process.env;
  const flags = [...nodeFlags, ...NODE_OPTIONS.split(/\s+/)];
  return (
    !!VSCODE_INSPECTOR_OPTIONS || flags.some(startsInspector) || profiles.some(({ options }) => options.breaksAtStart)
  );
}

export class Session {
  readonly signal: AbortSignal;
  readonly slots: Slot[];
  readonly scheduler: Scheduler;
  private readonly setups: GlobalSetups;
  private readonly isDebugging: boolean;
  private readonly known = new Map<string, WorkerSettings>();
  private browsers: Browsers | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly surroundings: Surroundings,
    private readonly options: SessionOptions,
  ) {
    const { signal = new AbortController().signal, killSignal, onNote, onSetupOutput } = options;
    this.signal = signal;
    this.isDebugging = isDebugging(plan, surroundings.nodeFlags);
    this.slots = surroundings.slots(this.isDebugging ? 1 : plan.jobs);
    const { keepsWorkers } = surroundings;
    this.scheduler = new Scheduler({
      plan,
      slots: this.slots,
      signal,
      keepsWorkers,
      settingsOf: this.settingsOf.bind(this),
    });
    this.setups = new GlobalSetups(plan, {
      ...{ signal, killSignal, isPatient: this.isDebugging },
      launchOf: (settings) => this.launchOf(settings),
      note: (text) => onNote?.(text),
      onOutput: (text) => onSetupOutput?.(text),
    });
  }

  private launchOf({ cwd, env, nodeFlags }: ProcessSettings): Launch {
    const all = [...this.surroundings.nodeFlags, ...nodeFlags];
    return { env: { ...process.env, ...env }, nodeFlags: all, folder: cwd, terminal: this.options.terminal };
  }

  private createSettings(job: Job): WorkerSettings {
    const profile = this.plan.profiles[job.profile] as Profile;
    const launch = this.launchOf(profile);
    const coverage = this.options.coverageTaskOf?.(job.project);
    const options = {
      ...profile.options,
      coverage,
      isMeasured: (!!coverage && coverage.settings?.provider !== 'istanbul') || !!process.env.NODE_V8_COVERAGE,
      isDebugging: this.isDebugging,
      breaksAtStart: profile.options.breaksAtStart || this.surroundings.nodeFlags.some(startsInspector),
      showsOutput: profile.options.showsOutput && !!launch.terminal,
    };
    // A worker changes its directory for each file, but a configuration's flags may name files in the package.
    const folder = profile.nodeFlags.length > 0 ? profile.cwd : this.surroundings.workingFolder;
    const env = { ...launch.env, ...this.setups.envAfter(profile.setups) };
    if (!job.browser) return { options, launch: { ...launch, folder, env } };
    this.browsers ??= new (loadBrowsers().Browsers)(this.plan);
    return this.browsers.settingsFor(job, { options, launch: { ...launch, env } });
  }

  /** What a slot's worker for a job is started with. It is the same object each time. */
  settingsOf(job: Job, { number }: Slot): WorkerSettings {
    const { adapt } = this.options;
    const key = `${job.profile} ${job.browser} ${adapt ? number : ''}`;
    if (!this.known.has(key))
      this.known.set(key, adapt?.(this.createSettings(job), number) ?? this.createSettings(job));
    return this.known.get(key) as WorkerSettings;
  }

  /** Runs the global set-ups that some jobs need. Returns the jobs that may now run. */
  async open(jobs: Job[]): Promise<Job[]> {
    const setupsOf = (job: Job): number[] => this.scheduler.profileOf(job).setups;
    const lists = [...new Set(jobs.map(setupsOf))].filter((list) => list.length > 0);
    // What is prepared for the tests must be there before any worker is.
    if (lists.length > 0) await Promise.all(this.slots.map((slot) => slot.retire()));
    await this.setups.setUp(lists);
    const ready = jobs.filter((job) => this.setups.envAfter(setupsOf(job)));
    // If the run has nothing else to do, a missing browser is wrong usage. Otherwise it fails the files that need it.
    if (ready[0] && ready.every(({ browser }) => browser) && !this.signal.aborted) {
      this.createSettings(ready[0]);
      await this.browsers?.startFor(ready[0], this.signal);
    }
    return ready;
  }

  /** Ends the browsers, and runs the teardowns. Returns a failed entry for each set-up that went wrong. */
  async close(): Promise<FileOutcome[]> {
    await this.browsers?.close();
    return this.setups.tearDown();
  }
}
