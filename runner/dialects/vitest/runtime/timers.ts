// The methods of `vi` for time.
import type { FileRun } from '../../../engine/index.js';
import {
  advanceToNextTimer,
  advanceToNextTimerAsync,
  type Clock,
  FakeTimers,
} from '../../common/runtime/fake-timers.js';
import { perFile } from '../../common/runtime/library.js';
import { FAKED_BEFORE_3, usesThreads } from '../options.js';
import { configOf, optionsOf, type Untyped } from './file.js';

const { now: realNow } = Date;

class Time extends FakeTimers {
  /** `setSystemTime` alone fakes the date, and leaves the timers real. */
  isDateOnly = false;
  /** The very object that it was given. */
  givenDate: Date | undefined;

  /** The clock, if it has the timers. */
  get ticking(): Clock | undefined {
    return this.isDateOnly ? undefined : this.clock;
  }
}

export const timeOf: (run: FileRun) => Time = perFile((run) => new Time(run));

/** The methods whose result is `vi` itself, and the others. */
export function createTimeMethods(run: FileRun): Record<'chained' | 'plain', Record<string, Untyped>> {
  const time = timeOf(run);
  const { version } = optionsOf(run);
  const clock = (): Clock => {
    if (time.ticking) return time.ticking;
    throw new Error('The timers APIs are not mocked, so time cannot be advanced. Call `vi.useFakeTimers()` first.');
  };
  const chained = {
    useFakeTimers(given?: object): void {
      const { toFake, toNotFake = [], ...options }: Untyped = { ...configOf(run).fakeTimers, ...given };
      if (toFake?.includes('nextTick') && !usesThreads(optionsOf(run)))
        throw new Error("process.nextTick cannot be faked in a child process. Set Vitest's option pool to 'threads'.");
      // Before Vitest 4 the first clock stays, with its timers (integrations/mock/timers.ts).
      if (version < 4 && time.ticking) return;
      if (version < 4 && time.clock)
        throw new Error('"setSystemTime" was called already and date was mocked. Call vi.useRealTimers() first.');
      const spared = ['nextTick', 'queueMicrotask', ...(version < 5 ? [] : toNotFake)];
      const usual = version < 3 ? FAKED_BEFORE_3 : time.fakeable.filter((name) => !spared.includes(name));
      time.install({
        now: Date.now(),
        loopLimit: 10_000,
        shouldClearNativeTimers: true,
        ...options,
        toFake: toFake ?? usual,
      });
      time.isDateOnly = false;
    },
    useRealTimers: () => time.uninstall(),
    setSystemTime(given?: number | string | Date): void {
      const now = new Date(given ?? realNow()).getTime();
      time.givenDate = given instanceof Date ? given : undefined;
      if (time.clock) time.clock.setSystemTime(now);
      else {
        time.install({ now, toFake: version >= 5 && 'Temporal' in globalThis ? ['Date', 'Temporal'] : ['Date'] });
        time.isDateOnly = true;
      }
    },
    setTimerTickMode: (mode: string, delta?: number) =>
      clock().setTickMode({ mode: mode === 'nextTimerAsync' ? 'nextAsync' : mode, delta } as never),
    clearAllTimers: () => time.ticking?.reset(),
    runAllTicks: () => clock().runMicrotasks(),
    runAllTimers: () => clock().runAll(),
    runAllTimersAsync: async () => clock().runAllAsync(),
    runOnlyPendingTimers: () => clock().runToLast(),
    runOnlyPendingTimersAsync: async () => clock().runToLastAsync(),
    advanceTimersByTime: (ms: number) => clock().tick(ms),
    advanceTimersByTimeAsync: async (ms: number) => clock().tickAsync(ms),
    advanceTimersToNextTimer: () => advanceToNextTimer(clock()),
    advanceTimersToNextTimerAsync: async () => advanceToNextTimerAsync(clock()),
    advanceTimersToNextFrame: () => clock().runToFrame(),
  };
  const plain = {
    isFakeTimers: () => !!time.ticking,
    getTimerCount: () => clock().countTimers(),
    getMockedSystemTime: () => (time.clock ? (time.isDateOnly && time.givenDate) || new Date(time.clock.now) : null),
    getRealSystemTime: () => realNow(),
  };
  return { chained, plain };
}
