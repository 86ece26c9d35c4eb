import { check, equal, test } from 'everycheck/test';
import { simulate, thrower } from './simulate.js';

test('a test that passes on a retry is flaky, and one that never does keeps its last failure', async () => {
  let [flaky, broken, skipping] = [0, 0, 0];
  const { lines, tests, file } = await simulate(
    ({ it, fail, pass, print, skip }) => {
      it('flaky', () => void (++flaky > 2 || fail(`try ${flaky}`)));
      it('broken', { retries: 1 }, () => {
        pass();
        print('try ');
        fail(`try ${++broken}`);
      });
      it('skips on the retry', () => (skipping++ ? skip() : void fail('first')));
      it.concurrent('overlaps', { retries: 1 }, () => {
        fail();
        pass();
      });
      it('steady', () => print('once'));
    },
    { retries: 2 },
  );
  check(
    equal(lines, [
      'flaky: flaky',
      'broken: failed (try 2)',
      'skips on the retry: failed (first)',
      'overlaps: failed (failed)',
      'steady: passed',
    ]),
  );
  check(
    equal(
      tests[0].earlierFailures.map(({ message }) => message),
      ['try 1', 'try 2'],
    ),
  );
  check(tests[1].output === 'try try ' && tests[4].output === 'once' && file.passedChecks === 4);
});

test('what a replaced attempt started still counts, but its own late end does not', async () => {
  let [served, slow] = [0, 0];
  const { lines } = await simulate(({ it, later, fail, sleep }) => {
    it('served', { retries: 1 }, () => (served++ ? sleep(900) : fail() && later(500, () => fail('real'))));
    it('recovers', { retries: 1, timeout: 100 }, () => slow++ || sleep(300).then(thrower('late')));
  });
  check(equal(lines, ['served: failed (real)', 'recovers: flaky']));
});

test('a repeater has tests attempted as often as it likes', async () => {
  const log = [];
  const answers = [true, false, false, undefined, undefined];
  const repeater = { begin: ({ name }) => log.push(name), goesOn: () => answers.shift() };
  const { lines } = await simulate(
    ({ it }) => {
      it('a', () => void log.push(1));
      it('b', () => {
        log.push(2);
        throw new Error('no');
      });
      it('c', () => {
        log.push(3);
        throw new Error('no');
      });
    },
    { repeater, retries: 1 },
  );
  check(log.join('') === 'a11b2c33' && equal(lines, ['a: passed', 'b: failed (no)', 'c: failed (no)']));
});

test('concurrent tests overlap five at a time, and others wait for them', async () => {
  let [running, most, ended] = [0, 0, 0];
  const seen = [];
  const { tests } = await simulate(({ it, group, afterAll, sleep }) => {
    const work = async () => {
      most = Math.max(most, ++running);
      await sleep(5);
      running--;
      ended++;
    };
    it.concurrent.each([1, 2, 3])('top', work);
    group.concurrent('group', () => {
      afterAll(() => void seen.push(ended));
      it.each([1, 2, 3, 4])('t', work);
      group('inner', () => it.each([1, 2, 3, 4])('t', work));
    });
    it('after', () => sleep(5).then(() => void seen.push(ended, running)));
    it.concurrent('last', work);
  });
  check(most === 5 && ended === 12 && equal(seen, [11, 11, 0]) && tests.every(({ status }) => status === 'passed'));
});

test('each check, line and stray error is charged to its own test', async () => {
  const { tests } = await simulate(({ it, group, sleep, print, fail, later, reject, exit, never }) => {
    group.concurrent('g', () => {
      it('slow', () => sleep(40).then(() => print('slow')));
      it('checks', () => sleep(5).then(() => void fail()));
      it('throws', () => {
        later(2, thrower('stray'));
        return sleep(20);
      });
      it('rejects', () =>
        sleep(2).then(() => {
          reject(new Error('lost'));
          return sleep(20);
        }));
      it('exits', () => sleep(2).then(() => exit(0)));
      it('hangs', { timeout: 30 }, never);
      it('stuck', { timeout: 0 }, never);
    });
  });
  const kinds = tests.map(({ failures, output }) => failures.map(({ kind }) => kind).join() + (output ?? ''));
  check(equal(kinds, ['slow', 'check', 'error', 'error', 'exit', 'timeout', 'timeout']));
});

test('after a crash among overlapping tests, each runs alone and only the guilty one fails', async () => {
  const {
    lines,
    file,
    test: named,
  } = await simulate(({ it, group, pass, fail, print, sleep, crash }) => {
    it('before', () => pass());
    group.concurrent('g', () => {
      it('innocent', () => {
        print('once');
        pass();
        return sleep(30).then(() => pass());
      });
      it('guilty', () => sleep(5).then(crash));
      it('wrong', () => {
        pass();
        fail();
        return sleep(30);
      });
    });
    it('after', () => {});
  });
  check(
    equal(lines, [
      'before: passed',
      'g > innocent: passed',
      'g > guilty: failed (crashed)',
      'g > wrong: failed (failed)',
      'after: passed',
    ]),
  );
  check(named('g > innocent').output === 'once' && file.passedChecks === 4);
});

test('a crash that no test repeats alone fails the file', async () => {
  const { lines, tests } = await simulate(({ it, sleep, crash }) => {
    let running = 0;
    it.concurrent.each(['one', 'two'])('%s', () => (++running > 1 ? crash() : sleep(5).then(() => void running--)));
  });
  check(equal(lines, ['a.test.ts: failed (crashed)', 'one: passed', 'two: passed']));
  check(tests[0].failures[0].detail === 'These were running together, and none did it alone: one, two');
});
