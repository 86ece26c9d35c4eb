// The methods of `jest` that fake time.
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { callerOf } from '../../../platform/caller.js';
import type { FakeTimersConfig } from '../../../protocol/jest.js';
import type { FileRun } from '../../engine/file-run.js';
import { advanceToNextTimer, advanceToNextTimerAsync, type Clock, FakeTimers } from '../common/fake-timers.js';
import { optionsOf } from './library.js';

type Callable = (...given: unknown[]) => unknown;

const realNow = Date.now;
const LEGACY = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
  'requestAnimationFrame',
  'cancelAnimationFrame',
];
const NOT_FAKED =
  'A function to advance timers was called but the timers APIs are not replaced with fake timers. Call `jest.useFakeTimers()` in this test file.';

/** Jest fakes time only in the tests' own realm, so Node's streams, sockets and `fetch` go on working. */
function sparingNode(install: () => void): void {
  const modules = [timers, timerPromises].map((exports) => [exports, { ...exports }] as const);
  const places = [
    [process, 'nextTick'],
    [globalThis, 'queueMicrotask'],
    [globalThis, 'setImmediate'],
  ] as const;
  const reals = places.map(([owner, name]): Callable => Reflect.get(owner, name));
  install();
  for (const [exports, original] of modules) Object.assign(exports, original);
  places.forEach(([owner, name], index) => {
    const [real, fake] = [reals[index] as Callable, Reflect.get(owner, name)];
    const apply = (_: unknown, receiver: unknown, given: unknown[]): unknown =>
      Reflect.apply(callerOf(apply).startsWith('node:') ? real : fake, receiver, given);
    if (fake !== real) Reflect.set(owner, name, new Proxy(fake, { apply }));
  });
}

/** `spy` makes a mock function, which a legacy timer is. */
export function createTimers(run: FileRun, spy: (implementation: Callable) => Callable) {
  const time = new FakeTimers(run);

  function useFakeTimers(given: FakeTimersConfig | 'modern' | 'legacy' = {}): void {
    const own = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : given;
    const {
      advanceTimers,
      doNotFake = [],
      legacyFakeTimers,
      now,
      timerLimit,
    } = { ...optionsOf(run).fakeTimers, ...own };
    time.uninstall();
    const toFake = time.fakeable.filter((name) =>
      legacyFakeTimers ? LEGACY.includes(name) : !doNotFake.includes(name),
    );
    sparingNode(() =>
      time.install({
        toFake,
        now: now ?? Date.now(),
        loopLimit: timerLimit || 100_000,
        shouldAdvanceTime: !!advanceTimers,
        advanceTimeDelta: typeof advanceTimers === 'number' ? advanceTimers : undefined,
        shouldClearNativeTimers: true,
      }),
    );
    for (const name of legacyFakeTimers ? toFake : []) {
      const fake = Reflect.get(globalThis, name);
      if (fake) Reflect.set(globalThis, name, Object.assign(spy(fake), fake));
    }
  }

  /** With real timers, Jest warns and does nothing. */
  function withClock<Given extends unknown[], Result>(work: (clock: Clock, ...given: Given) => Result) {
    return (...given: Given): Result | undefined => {
      if (time.clock) return work(time.clock, ...given);
      console.warn(NOT_FAKED);
      return undefined;
    };
  }
  const acting = <Given extends unknown[]>(work: (clock: Clock, ...given: Given) => unknown) =>
    withClock((clock, ...given: Given) => void work(clock, ...given));
  const awaiting =
    <Given extends unknown[]>(work: (clock: Clock, ...given: Given) => unknown) =>
    async (...given: Given): Promise<void> =>
      void (await withClock(work)(...given));

  return {
    useFakeTimers,
    useRealTimers: () => time.uninstall(),
    methods: {
      advanceTimersByTime: acting((clock, ms: number) => clock.tick(ms)),
      advanceTimersByTimeAsync: awaiting((clock, ms: number) => clock.tickAsync(ms)),
      advanceTimersToNextFrame: acting((clock) => clock.runToFrame()),
      advanceTimersToNextTimer: acting(advanceToNextTimer),
      advanceTimersToNextTimerAsync: awaiting(advanceToNextTimerAsync),
      runAllImmediates: acting((clock) => clock.tick(0)),
      runAllTicks: acting((clock) => clock.runMicrotasks()),
      runAllTimers: acting((clock) => clock.runAll()),
      runAllTimersAsync: awaiting((clock) => clock.runAllAsync()),
      runOnlyPendingTimers: acting((clock) => clock.runToLast()),
      runOnlyPendingTimersAsync: awaiting((clock) => clock.runToLastAsync()),
      setSystemTime: acting((clock, now?: number | Date) => clock.setSystemTime(now)),
      setTimerTickMode: acting((clock, mode: never) => clock.setTickMode(mode)),
      clearAllTimers: () => void time.clock?.reset(),
      getTimerCount: () => withClock((clock) => clock.countTimers())() ?? 0,
      getRealSystemTime: () => realNow(),
      now: () => time.clock?.now ?? Date.now(),
    },
  };
}
