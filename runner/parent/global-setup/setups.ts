// Runs the global set-ups of a run in order, and their teardowns in reverse.

import type { Failure } from '../../protocol/failure.js';
import type { Plan, PlannedSetup, ProcessSettings } from '../../protocol/plan.js';
import { runFailure } from '../results/report.js';
import type { FileOutcome } from '../results/tally.js';
import type { Launch } from '../schedule/executor.js';
import { interruptionOf } from '../schedule/scheduler.js';
import { SetupProcess } from './setup-process.js';

export interface SetupContext {
  launchOf(settings: ProcessSettings): Launch;
  /** Lets the phase that is running finish, so that it can be undone, and starts no other set-up. */
  signal: AbortSignal;
  /** Ends the phase that is running. */
  killSignal: AbortSignal | undefined;
  /** A debugger may hold a phase for as long as it likes. */
  isPatient: boolean;
  note(text: string): void;
  /** Gets what a set-up prints, where its launch has no terminal. */
  onOutput(text: string): void;
}

interface Started {
  name: string;
  process: SetupProcess;
  timeout: number;
  failures: Failure[];
}

export class GlobalSetups {
  private readonly started: Started[] = [];
  /** By the index of each set-up that succeeded, the variables that it set or removed. */
  private readonly changes = new Map<number, NodeJS.ProcessEnv>();

  constructor(
    private readonly plan: Plan,
    private readonly context: SetupContext,
  ) {}

  /** The variables that some set-ups have changed, or undefined if one of them has not succeeded. */
  envAfter(indexes: number[]): NodeJS.ProcessEnv | undefined {
    const all = indexes.map((index) => this.changes.get(index));
    return all.includes(undefined) ? undefined : Object.assign({}, ...all);
  }

  private async ask(
    { process, timeout }: Omit<Started, 'failures'>,
    request: Parameters<SetupProcess['ask']>[0],
  ): Promise<Failure[]> {
    const { signal, killSignal, note } = this.context;
    const announce = (): void => note('waiting for the global set-up; interrupt again to end it');
    const kill = (): void => process.abort(interruptionOf(killSignal as AbortSignal));
    if (killSignal) signal.addEventListener('abort', announce);
    killSignal?.addEventListener('abort', kill);
    const failures = await process.ask(request, timeout);
    signal.removeEventListener('abort', announce);
    killSignal?.removeEventListener('abort', kill);
    return failures;
  }

  private async start(index: number, earlier: NodeJS.ProcessEnv): Promise<void> {
    const { launchOf, isPatient, onOutput } = this.context;
    const setup = this.plan.setups[index] as PlannedSetup;
    const launch = launchOf(setup);
    const env = { ...launch.env, ...earlier };
    const process = new SetupProcess({ ...launch, env }, onOutput);
    const started = { name: setup.name, process, timeout: isPatient ? 0 : setup.timeout };
    const failures = await this.ask(started, { phase: 'set-up', steps: setup.steps });
    this.started.push({ ...started, failures });
    const changed = Object.keys({ ...env, ...process.env }).filter((name) => env[name] !== process.env[name]);
    if (failures.length === 0)
      this.changes.set(index, Object.fromEntries(changed.map((name) => [name, process.env[name]])));
  }

  /** Runs the set-ups of each list in order, and each of them once. A list ends at the first that fails. */
  async setUp(lists: number[][]): Promise<void> {
    const tried = new Set<number>();
    for (const list of lists) {
      for (const [position, index] of list.entries()) {
        const earlier = this.envAfter(list.slice(0, position));
        if (!earlier || tried.has(index) || this.context.signal.aborted) continue;
        tried.add(index);
        await this.start(index, earlier);
      }
    }
  }

  /** Runs every teardown, whatever has failed. Returns a failed entry for each set-up that went wrong. */
  async tearDown(): Promise<FileOutcome[]> {
    const outcomes: FileOutcome[] = [];
    for (const started of this.started.splice(0).reverse()) {
      const isAlive = started.failures.every(({ kind }) => kind === 'error');
      const all = [...started.failures, ...(isAlive ? await this.ask(started, { phase: 'teardown' }) : [])];
      await started.process.close();
      if (all.length > 0) outcomes.push(runFailure(started.name, ...all));
    }
    return outcomes;
  }
}
