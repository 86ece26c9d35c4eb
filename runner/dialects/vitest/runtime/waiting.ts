// `vi.waitFor`, `vi.waitUntil` and `expect.poll`. They wait in real time, and move a fake clock along.
import { isThenable } from '../../../../src/failure/condition.js';
import type { FileRun } from '../../../engine/index.js';
import { clearTimeout, NativePromise, setTimeout } from '../../../platform/originals.js';
import { type Callback, configOf, libraryOf, optionsOf, type Untyped } from './file.js';
import { timeOf } from './timers.js';

const { setInterval, clearInterval, AbortController } = globalThis;
const UNPOLLABLE = /^(throws?|Throw|toThrow\w*|(toM|m)atch(Inline)?Snapshot|resolves|rejects)$/;

type Timing = number | { timeout?: number; interval?: number; message?: string };

/** Calls `probe` until it has an accepted value. What it throws ends the wait, unless it `retries`. */
function repeat(
  run: FileRun,
  timedOut: Error,
  probe: () => unknown,
  timing: Timing,
  retries: boolean,
): Promise<unknown> {
  const { timeout = 1000, interval = 50 } = typeof timing === 'number' ? { timeout: timing } : timing;
  let lastError: unknown = timedOut;
  let isPending = false;
  return new NativePromise((resolve, reject) => {
    const end = (settle: (outcome: unknown) => void, outcome: unknown): void => {
      clearTimeout(limit);
      clearInterval(ticker);
      settle(outcome);
    };
    const take = (value: unknown): void => {
      isPending = false;
      if (retries || value) end(resolve, value);
    };
    const miss = (thrown: unknown): void => {
      isPending = false;
      lastError = thrown;
      if (!retries) end(reject, thrown);
    };
    const look = (): void => {
      timeOf(run).ticking?.tick(interval);
      if (isPending) return;
      try {
        const result = probe();
        isPending = true;
        if (isThenable(result)) result.then(take, miss);
        else take(result);
      } catch (thrown) {
        miss(thrown);
      }
    };
    const limit = setTimeout(() => end(reject, lastError), timeout);
    const ticker = setInterval(look, interval);
    look();
  });
}

export function createWaits(run: FileRun): object {
  return {
    waitFor: (probe: () => unknown, timing: Timing = {}) =>
      repeat(run, new Error('Timed out in waitFor!'), probe, timing, true),
    waitUntil: (probe: () => unknown, timing: Timing = {}) =>
      repeat(run, new Error('Timed out in waitUntil!'), probe, timing, false),
  };
}

/**
 * Tries an assertion until it holds (integrations/chai/poll.ts). Vitest 3 and 4 wait for a try that is under way when
 * the time is up, and make one more. The others give up at once.
 */
async function poll(
  run: FileRun,
  probe: (signal: AbortSignal, isLast: boolean) => Promise<void>,
  timing: Exclude<Timing, number>,
  isFinal: () => boolean,
) {
  const { timeout = 1000, interval = 50 } = timing;
  const { version } = optionsOf(run);
  const expiry = new AbortController();
  let lastError: unknown = new Error("expect.poll() function didn't resolve in time.");
  let timer: NodeJS.Timeout | undefined;
  const expired = new NativePromise<never>((_, reject) => {
    timer = setTimeout(() => {
      expiry.abort();
      if (version < 3 || version > 4) reject(lastError);
    }, timeout);
  });
  try {
    for (let isLast = false; ; isLast = expiry.signal.aborted) {
      try {
        return await NativePromise.race([expired, probe(expiry.signal, isLast)]);
      } catch (thrown) {
        if (isLast || isFinal()) throw thrown;
        lastError = thrown;
      }
      await NativePromise.race([expired, new NativePromise((resolve) => setTimeout(resolve, interval))]);
      if (version >= 3) timeOf(run).ticking?.tick(interval);
    }
  } finally {
    clearTimeout(timer);
  }
}

/** A promise whose work begins when it is awaited. The test fails if it never is. */
function whenAwaited(test: Untyped, matcher: string, begin: () => Promise<unknown>): object {
  const neglect = new Error(`expect.poll(assertion).${matcher}() was not awaited, so it did not run.`);
  let work: Promise<unknown> | undefined;
  test.onFinished.push(() => {
    if (!work) throw neglect;
  });
  const forward = (method: 'then' | 'catch' | 'finally') => [
    method,
    (...given: []) => {
      work ??= begin();
      return (work as Untyped)[method](...given);
    },
  ];
  return Object.fromEntries((['then', 'catch', 'finally'] as const).map(forward));
}

export function createPoll(run: FileRun, expect: Untyped): unknown {
  return (read: Callback, given: Exclude<Timing, number> = {}): unknown => {
    const { chai } = libraryOf(run);
    const timing = { ...configOf(run).expect?.poll, ...given };
    const assertion = expect(null, timing.message).withContext({ poll: true });
    const test = chai.util.flag(assertion, 'vitest-test');
    if (!test) throw new Error('expect.poll() must be called inside a test');
    const proxy: object = new Proxy(assertion, {
      get(_, key: string) {
        if (UNPOLLABLE.test(String(key)))
          throw new SyntaxError(
            `expect.poll() is not supported in combination with .${key}(). Use vi.waitFor() if your assertion condition is unstable.`,
          );
        const member = assertion[key];
        if (typeof member !== 'function') return member instanceof chai.Assertion ? proxy : member;
        return (...parameters: unknown[]): object => {
          const frames = new Error().stack?.replace('Error', '');
          let isFinal = false;
          const probe = async (signal: AbortSignal, isLast: boolean): Promise<void> => {
            if (isLast) chai.util.flag(assertion, '_isLastPollAttempt', true);
            // `expect.element` reads these two flags.
            chai.util.flag(assertion, '_name', key);
            chai.util.flag(
              assertion,
              'object',
              await read.call(assertion, ...(optionsOf(run).version >= 5 ? [{ signal }] : [])),
            );
            // A picture is compared once, since a missing one is written by the first try.
            isFinal = key === 'toMatchScreenshot' || '__vitest_poll_takeover__' in member;
            await member.apply(assertion, parameters);
          };
          const rethrow = (error: unknown): never => {
            // It was thrown from a timer, where the test is not on the stack.
            if (!(error instanceof Error)) throw error;
            const cause = error.cause ?? new Error('Matcher did not succeed in time.');
            throw Object.assign(error, { stack: `${error}${frames}`, cause });
          };
          return whenAwaited(test, key, () => poll(run, probe, timing, () => isFinal).catch(rethrow));
        };
      },
    });
    return proxy;
  };
}
