// Runs the global set-ups of a round in order, and their teardowns in reverse.
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import { DEFAULT_TIMEOUT } from '../../protocol/messages.js';
import type { GlobalSetup } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';
import { runFailure } from '../results/report.js';
import type { FileOutcome } from '../results/tally.js';
import type { Launch } from '../schedule/worker-process.js';
import { SetupProcess } from './setup-process.js';

/** A set-up may start a database, so it has the time of several tests. */
const TESTS_WORTH = 6;
const MIN_MS = 3000;

/** How long a set-up or a teardown may take. 0 is for ever. */
export function setupLimitOf({ flags, stored, timeout = DEFAULT_TIMEOUT }: Settings): number {
  // Another runner's short limit for tests was never meant for set-ups.
  const ms = flags.timeout ?? stored.timeout ?? (timeout && Math.max(timeout, DEFAULT_TIMEOUT));
  return ms && Math.min(2 ** 31 - 1, Math.max(TESTS_WORTH * ms, MIN_MS));
}

export class GlobalSetups {
  /** A failed entry for each set-up that went wrong. */
  readonly outcomes: FileOutcome[] = [];
  private readonly started: { name: string; host: SetupProcess; limit: number; failures: Failure[] }[] = [];
  private busy: SetupProcess | undefined;
  private signals = 0;

  constructor(
    private readonly limit: number,
    private readonly keepsOffStdout: boolean,
  ) {}

  /** Gives what the workers are to be started with, or nothing if no test may run. */
  async setUp(setups: GlobalSetup[], launch: Launch, limit: number = this.limit): Promise<Launch | undefined> {
    if (this.signals > 0) return undefined;
    let { env } = launch;
    for (const { name, steps } of setups) {
      const host = new SetupProcess(
        { ...launch, env, terminal: { stdout: this.keepsOffStdout ? 2 : 1, stderr: 2 } },
        () => undefined,
      );
      this.busy = host;
      const failures = await host.ask({ phase: 'set-up', steps }, limit);
      this.busy = undefined;
      this.started.push({ name, host, limit, failures });
      if (failures.length > 0 || this.signals > 0) return undefined;
      env = host.env;
    }
    return { ...launch, env };
  }

  /** The first signal lets what is running finish, so that it can be undone. Any further one ends it. */
  interrupt(signal: NodeJS.Signals): void {
    if (this.signals++ > 0) this.busy?.abort(createFailure('crash', `Interrupted by ${signal}.`));
    else if (this.busy) process.stderr.write('everycheck: waiting for the global set-up; interrupt again to end it\n');
  }

  /** Runs every teardown, whatever has failed. */
  async tearDown(): Promise<void> {
    for (const { name, host, limit, failures } of this.started.splice(0).reverse()) {
      this.busy = host;
      const isAlive = failures.every(({ kind }) => kind === 'error');
      const all = [...failures, ...(isAlive ? await host.ask({ phase: 'teardown' }, limit) : [])];
      await host.close();
      if (all.length > 0) this.outcomes.push(runFailure(name, ...all));
    }
    this.busy = undefined;
  }
}
