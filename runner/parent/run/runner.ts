// A project that can be planned and run again and again. It owns the workers, and runs one thing at a time.

import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Plan } from '../../protocol/plan.js';
import type { Request } from '../config/settings.js';
import type { RunPlan } from '../plan/build-plan.js';
import { makePlan } from '../plan/make-plan.js';
import { dismissReaper } from '../processes/reaper.js';
import type { StartExecutor } from '../schedule/executor.js';
import { Slot } from '../schedule/slot.js';
import { startWorkerProcess } from '../schedule/worker-process.js';
import { type RunPlanOptions, type RunResult, runPlan } from './run-plan.js';
import type { SessionOptions, Surroundings } from './session.js';
import { runTrials, type TrialWork } from './trials.js';

export interface RunnerOptions {
  /** For every process that runs the project's code. */
  nodeFlags?: string[];
  /** Workers wait for the next run. */
  keepsWorkers?: boolean;
  startExecutor?: StartExecutor;
}

export class ProjectRunner {
  private readonly slots: Slot[] = [];
  private readonly closing = new AbortController();
  private readonly surroundings: Surroundings;
  private readonly planning = new Set<Promise<unknown>>();
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly request: Request,
    { nodeFlags = [], keepsWorkers = false, startExecutor = startWorkerProcess }: RunnerOptions = {},
  ) {
    const slots = (count: number): Slot[] => {
      while (this.slots.length < count) this.slots.push(new Slot(this.slots.length + 1, startExecutor));
      return this.slots.slice(0, count);
    };
    this.surroundings = { workingFolder: request.workingFolder, nodeFlags, keepsWorkers, slots };
  }

  get isClosed(): boolean {
    return this.closing.signal.aborted;
  }

  private withClosing(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any([this.closing.signal, ...(signal ? [signal] : [])]);
  }

  /** Reads the project as it is now. `changes` add to the request's flags, and replace its operands. */
  async plan(
    { flags, operands }: Partial<Pick<Request, 'flags' | 'operands'>> = {},
    signal?: AbortSignal,
  ): Promise<RunPlan> {
    if (this.isClosed) throw new UsageError('this runner has been closed');
    const { request, surroundings } = this;
    const changed = { ...request, flags: { ...request.flags, ...flags }, operands: operands ?? request.operands };
    const planning = makePlan(changed, surroundings.nodeFlags, this.withClosing(signal));
    this.planning.add(planning);
    return planning.finally(() => this.planning.delete(planning));
  }

  /** Waits for what is running. `work` gets a signal that `close` also sends. */
  private inTurn<Result>(
    given: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const signal = this.withClosing(given);
    // Each slot listens to it.
    process.getBuiltinModule('node:events').setMaxListeners(0, signal);
    const turn = this.lastTurn
      .then(() => work(signal))
      .finally(() => {
        for (const slot of this.slots) slot.rest();
      });
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  run(plan: RunPlan, options: RunPlanOptions = {}): Promise<RunResult> {
    return this.inTurn(options.signal, (signal) => runPlan(plan, this.surroundings, { ...options, signal }));
  }

  /** Hands the slots to a client that schedules its own jobs. */
  withSlots<Result>(
    plan: Plan,
    options: SessionOptions,
    work: TrialWork<Result>,
  ): ReturnType<typeof runTrials<Result>> {
    return this.inTurn(options.signal, (signal) => runTrials(plan, this.surroundings, { ...options, signal }, work));
  }

  /** Has the next run start new workers. */
  async restart(): Promise<void> {
    await this.lastTurn;
    await Promise.all(this.slots.map((slot) => slot.retire()));
  }

  /** Stops what is running, and resolves when no worker is left. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled(this.planning);
    await this.restart();
    await dismissReaper();
  }
}
