// The fake clock of one file, as Vitest and Jest both offer it.
import type * as Sinon from '@sinonjs/fake-timers';
import type { FileRun } from '../../../engine/index.js';
import { libraryPerFile } from './library.js';

/** Both runners fake only the globals. React counts on that: `act` waits by the `setImmediate` of `node:timers`. */
const sinonOf = libraryPerFile<typeof Sinon>('fake-timers', ['timers', 'timers/promises', 'perf_hooks']);

export type Clock = ReturnType<typeof Sinon.install>;
/** The options of the library's `install`. */
export type ClockOptions = Record<string, unknown> & { toFake?: string[] | undefined };

export class FakeTimers {
  /** Present while time is faked. */
  clock: Clock | undefined;

  constructor(private readonly run: FileRun) {}

  /** The names of all that can be faked, given the file's window. */
  get fakeable(): string[] {
    return Object.keys(sinonOf(this.run).timers);
  }

  /** Fakes time, with a new clock. */
  install(options: ClockOptions): Clock {
    this.uninstall();
    this.clock = sinonOf(this.run).install({ ignoreMissingTimers: true, ...options } as never);
    return this.clock;
  }

  /** Brings real time back. An adapter calls this at the end of each file. */
  uninstall(): void {
    const { clock } = this;
    this.clock = undefined;
    clock?.uninstall();
  }

  /** Drops all timers, and leaves the time as it is. */
  dropTimers(clock: Clock): void {
    const { now } = clock;
    clock.reset();
    clock.setSystemTime(now);
  }
}

/** Goes to the time of the next timer and fires all that are due then, `steps` times. */
export function advanceToNextTimer(clock: Clock, steps = 1): void {
  for (let step = 0; step < steps; step++) {
    clock.next();
    clock.tick(0);
    if (clock.countTimers() === 0) return;
  }
}

/** Like `advanceToNextTimer`, and lets promises settle between timers. */
export async function advanceToNextTimerAsync(clock: Clock, steps = 1): Promise<void> {
  for (let step = 0; step < steps; step++) {
    await clock.nextAsync();
    await clock.tickAsync(0);
    if (clock.countTimers() === 0) return;
  }
}
