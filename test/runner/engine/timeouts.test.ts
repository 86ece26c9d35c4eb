import { check, equal, test } from 'everycheck/test';
import { simulate } from './simulate.js';

test('a step fails once its time is up, however it spends it', async () => {
  const { lines, tests } = await simulate(
    ({ it, never, sleep, block }) => {
      it('waits', never);
      it('in time', () => sleep(49));
      it('just in time', () => block(50));
      it('blocks', () => block(51));
      it('has longer', { timeout: 80 }, () => sleep(70));
      it('has no limit', { timeout: 0 }, () => sleep(9000));
      it('has no real limit', { timeout: 2 ** 31 }, never);
      it('cannot settle', { timeout: 0 }, never);
    },
    { timeout: 50 },
  );
  const idle = 'failed (It never settled, and nothing is left that could settle it.)';
  check(
    equal(lines, [
      'waits: failed (Timed out after 50 ms: it never settled.)',
      'in time: passed',
      'just in time: passed',
      'blocks: failed (Timed out after 50 ms: it took 51 ms.)',
      'has longer: passed',
      'has no limit: passed',
      `has no real limit: ${idle}`,
      `cannot settle: ${idle}`,
    ]),
  );
  check(equal(tests.map(({ durationMs }) => durationMs).slice(0, 3), [50, 49, 50]));
  check(tests[0].failures[0].kind === 'timeout' && tests[0].failures[0].detail === null);
});

test('the default limit is five seconds, twice that for loading, and none under a debugger', async () => {
  const define = async ({ it, sleep }) => {
    await sleep(9999);
    it('slow', () => sleep(5001));
  };
  check(equal((await simulate(define)).lines, ['slow: failed (Timed out after 5000 ms: it never settled.)']));
  check(equal((await simulate(define, { isDebugging: true, timeout: 1 })).lines, ['slow: passed']));
  const { tests } = await simulate(({ never }) => never(), { timeout: 10 });
  check(tests[0].failures[0].message === 'Timed out after 3000 ms: it never settled.');
});

test.each([
  [1, '1 fake timer is pending'],
  [3, '3 fake timers are pending'],
])('a timeout mentions %d pending fake timers', async (count, text) => {
  const define = ({ it, never, run }) => {
    run.mocks = { pendingTimers: () => 1, endAttempt: () => [], endTest: () => [], endFile: () => [] };
    it('waits', never);
  };
  const { tests } = await simulate(define, { rules: { countFakeTimers: () => count - 1 } });
  check(tests[0].failures[0].detail.startsWith(text));
});

test('a signal is aborted when its test ends or times out, and its echo is no second failure', async () => {
  const signals = [];
  const { lines } = await simulate(({ it }) => {
    it('ends', ({ signal }) => void signals.push(signal, signal.aborted));
    it(
      'echoes',
      { timeout: 5 },
      ({ signal }) => new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))),
    );
    it('wraps', { timeout: 5 }, async ({ signal }) => {
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
      signals.push(signal.reason.name);
      throw new Error('aborted', { cause: signal.reason });
    });
  });
  check(signals[0].aborted && equal(signals.slice(1), [false, 'TimeoutError']));
  check(
    equal(
      lines.slice(1),
      ['echoes', 'wraps'].map((name) => `${name}: failed (Timed out after 5 ms: it never settled.)`),
    ),
  );
});
