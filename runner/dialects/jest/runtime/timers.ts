// The methods of `jest` that fake time.
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import type { FileRun } from '../../../engine/index.js';
import {
  advanceToNextTimer,
  advanceToNextTimerAsync,
  type Clock,
  FakeTimers,
} from '../../common/runtime/fake-timers.js';
import type { FakeTimersConfig } from '../options.js';
import { type Callable, splitByCaller } from './callers.js';
import { EagerQueue } from './legacy-timers.js';
import { optionsOf } from './library.js';
import { teardownOf } from './teardown.js';

const realNow = Date.now;
const MAX_TIMERS = 100_000;
const TIMERS = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'];
const LEGACY = [...TIMERS, 'requestAnimationFrame', 'cancelAnimationFrame'];
/** What Node's streams, sockets and `fetch`, or jsdom, would stop without. */
const SPARED = [...TIMERS, 'setImmediate', 'clearImmediate', 'queueMicrotask', 'nextTick'];
const NOT_FAKED =
  'A function to advance timers was called but the timers APIs are not replaced with fake timers. Call `jest.useFakeTimers()` in this test file.';

const ownerOf = (name: string): object => (name === 'nextTick' ? process : globalThis);
const current = (name: string): Callable | undefined => Reflect.get(ownerOf(name), name);

/** Fakes time for the tests alone. `reals` are the functions of `SPARED`. */
function fakeForTests(reals: (Callable | undefined)[], install: () => void): void {
  const modules = [timers, timerPromises].map((exports) => [exports, { ...exports }] as const);
  install();
  for (const [exports, originals] of modules)
    for (const [name, original] of Object.entries(originals)) Reflect.set(exports, name, original);
  SPARED.forEach((name, index) => {
    const [real, fake] = [reals[index], current(name)];
    if (real && fake && fake !== real) Reflect.set(ownerOf(name), name, splitByCaller(fake, real));
  });
}

/** `spy` makes a mock function, which a legacy timer is. */
export function createTimers(run: FileRun, spy: (implementation: Callable) => Callable) {
  const { projectConfig, version } = optionsOf(run);
  const configured = projectConfig.fakeTimers;
  const time = new FakeTimers(run);
  const [ticks, immediates] = [new EagerQueue(), new EagerQueue()];
  /** While legacy timers are in use: each mock function's place, what was there, and what it does. */
  let legacy: { name: string; before: Callable; implementation: Callable }[] | undefined;
  let reals: (Callable | undefined)[] = [];

  function useRealTimers(): void {
    for (const { name, before } of legacy ?? []) Reflect.set(ownerOf(name), name, before);
    legacy = undefined;
    time.uninstall();
  }

  function install(options: FakeTimersConfig, fakes: (name: string) => boolean): void {
    const { advanceTimers, now = Date.now(), timerLimit } = options;
    time.install({
      toFake: time.fakeable.filter((name) => fakes(name) && (!SPARED.includes(name) || current(name))),
      now,
      loopLimit: timerLimit || MAX_TIMERS,
      shouldAdvanceTime: !!advanceTimers,
      advanceTimeDelta: typeof advanceTimers === 'number' ? advanceTimers : undefined,
      shouldClearNativeTimers: true,
    });
  }

  /** Makes the mock functions anew at each call, while the timers that are set go on. */
  function installLegacy(): void {
    if (!legacy) {
      install({}, (name) => LEGACY.includes(name));
      const makers: Record<string, (now: Callable) => Callable> = {
        ...Object.fromEntries(LEGACY.map((name) => [name, (fake: Callable) => fake])),
        nextTick: (real) => ticks.replace(real),
        setImmediate: (real) => immediates.replace(real),
        clearImmediate: () => (handle) => immediates.cancel(handle),
      };
      legacy = Object.entries(makers).flatMap(([name, make]) => {
        const before = current(name);
        return before ? { name, before, implementation: make(before) } : [];
      });
    }
    for (const { name, implementation } of legacy) Reflect.set(ownerOf(name), name, spy(implementation));
  }

  function useFakeTimers(given: FakeTimersConfig | 'modern' | 'legacy' = {}): void {
    teardownOf(run).forbid('Timers were faked');
    // Jest 27 takes a word and later ones an object. Each reads the other's as its default.
    const byWord = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : {};
    const own = version < 28 ? byWord : typeof given === 'string' ? {} : given;
    const options = { legacyFakeTimers: version < 27, ...configured, ...own };
    if (!options.legacyFakeTimers || !legacy) {
      useRealTimers();
      reals = SPARED.map(current);
    }
    fakeForTests(reals, () =>
      options.legacyFakeTimers ? installLegacy() : install(options, (name) => !options.doNotFake?.includes(name)),
    );
  }

  /** With real timers, Jest warns and does nothing. */
  function withClock<Given extends unknown[], Result>(work: (clock: Clock, ...given: Given) => Result) {
    return (...given: Given): Result | undefined => {
      teardownOf(run).forbid('Fake timers were used');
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
      void (await only(false, withClock(work))(...given));

  /** Each kind of fake timers has methods that the other lacks. */
  function only<Given extends unknown[], Result>(isLegacy: boolean, work: (...given: Given) => Result) {
    return (...given: Given): Result => {
      if (!time.clock || !!legacy === isLegacy) return work(...given);
      throw new TypeError(`This method of jest is not available with ${legacy ? 'legacy' : 'modern'} fake timers.`);
    };
  }

  function runAllLegacy(clock: Clock): void {
    for (let count = 0; count < MAX_TIMERS; count++) {
      ticks.runAll(MAX_TIMERS);
      immediates.runAll(MAX_TIMERS);
      if (clock.countTimers() + ticks.size === 0) return;
      clock.next();
    }
    throw new Error(`Ran ${MAX_TIMERS} timers, and there are still more. Is it an endless loop?`);
  }

  function clearAllTimers(): void {
    teardownOf(run).forbid('Fake timers were used');
    ticks.clear();
    immediates.clear();
    time.clock?.reset();
  }

  return {
    useFakeTimers,
    useRealTimers,
    clearLegacyTimers: (): void => void (legacy && clearAllTimers()),
    countFakeTimers: (): number => time.clock?.countTimers() ?? 0,
    methods: {
      advanceTimersByTime: acting((clock, ms: number) => clock.tick(ms)),
      advanceTimersByTimeAsync: awaiting((clock, ms: number) => clock.tickAsync(ms)),
      advanceTimersToNextFrame: only(
        false,
        acting((clock) => clock.runToFrame()),
      ),
      advanceTimersToNextTimer: acting(advanceToNextTimer),
      advanceTimersToNextTimerAsync: awaiting(advanceToNextTimerAsync),
      runAllImmediates: only(
        true,
        acting(() => immediates.runAll(MAX_TIMERS)),
      ),
      runAllTicks: acting((clock) => (legacy ? ticks.runAll(MAX_TIMERS) : clock.runMicrotasks())),
      runAllTimers: acting((clock) => (legacy ? runAllLegacy(clock) : clock.runAll())),
      runAllTimersAsync: awaiting((clock) => clock.runAllAsync()),
      runOnlyPendingTimers: acting((clock) => {
        immediates.runAll(MAX_TIMERS);
        clock.runToLast();
      }),
      runOnlyPendingTimersAsync: awaiting((clock) => clock.runToLastAsync()),
      setSystemTime: only(
        false,
        acting((clock, now?: number | Date) => clock.setSystemTime(now)),
      ),
      setTimerTickMode: acting((clock, mode: never) => clock.setTickMode(mode)),
      clearAllTimers,
      getTimerCount: () => withClock((clock) => clock.countTimers() + ticks.size + immediates.size)() ?? 0,
      getRealSystemTime: only(false, () => realNow()),
      now: () => time.clock?.now ?? Date.now(),
    },
  };
}
