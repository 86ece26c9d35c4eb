// How a dialect decides what fails a test, and what follows an attempt.
import { check, equal, test } from 'everycheck/test';
import { admit, offTheClock, runChildren } from '../../../runner/engine/index.js';
import { checkError, createLog, thrower } from './simulate.js';
import { withRules } from './with-rules.js';

test('a retry may be put off until the other tests of its group have run', async () => {
  const { log, note } = createLog();
  const afterAttempt = ({ attempt }, left) => (attempt.hasFailed && left > 0 ? 'retry-later' : 'end');
  const { lines, watched } = await withRules({ afterAttempt }, ({ it, group, afterAll }) => {
    group('g', () => {
      afterAll(note('down'));
      it('a', () => log.push('a') < 4 && thrower('no')(), { retries: 2 });
      it('b', note('b'));
    });
    it(
      'c',
      () => {
        log.push('c');
        throw new Error('no');
      },
      { retries: 1 },
    );
  });
  check(log.join(' ') === 'a b a a down c c' && equal(lines, ['g > a: flaky', 'g > b: passed', 'c: failed (no)']));
  check(watched.every((steps) => steps.length <= 1));
});

test('a repeat keeps the failures so far, and has all its retries again', async () => {
  const seen = [];
  const answers = ['retry', 'repeat', 'repeat', 'end'];
  const afterAttempt = async ({ attempt }, left) => {
    seen.push([attempt.hasFailed, left]);
    return answers.shift() ?? thrower('bug')();
  };
  const { lines } = await withRules({ afterAttempt }, ({ it }) => {
    it('t', () => seen.length < 2 && thrower(`try ${seen.length}`)(), { retries: 1 });
    it('faulty', () => {});
  });
  check(
    equal(seen, [
      [true, 1],
      [true, 0],
      [true, 1],
      [true, 1],
      [false, 0],
    ]),
  );
  check(equal(lines, ['t: failed (try 1)', 'faulty: failed (bug)']));
});

test('throws and timeouts can be expected, but checks, stray errors and exits cannot', async () => {
  const counts = [];
  const rules = {
    beginAttempt: ({ attempt }) => attempt.expectFailures(true),
    afterAttempt: ({ attempt }) => {
      counts.push(attempt.expectedFailures);
      return 'end';
    },
  };
  const { tests } = await withRules(rules, ({ it, never, fail, later, exit, reject, sleep, warn }) => {
    it('throws', () => {
      warn('careful');
      throw new Error('no');
    });
    it('hangs', never);
    it('checks', () => void fail());
    it('stray', () => {
      reject(new Error('lost'));
      return sleep(5).then(thrower('expected'));
    });
    it('exits', () => exit(1));
    it('late', () => later(5, thrower('no')));
  });
  check(
    equal(
      tests.map(({ failures }) => failures.length),
      [0, 0, 1, 1, 1, 1],
    ) && equal(counts, [1, 1, 0, 1, 0, 0]),
  );
  check(tests[0].warnings.length === 1);
});

test.each([
  ['origin', ['starts: failed (stray)', 'waits: passed'], 0],
  ['running', ['starts: passed', 'waits: failed (stray)'], 0],
  ['file', ['a.test.ts: failed (stray)', 'starts: passed', 'waits: passed'], 0],
  ['warn', ['starts: passed', 'waits: passed'], 1],
  ['ignore', ['starts: passed', 'waits: passed'], 0],
])('an uncaught error may go to %s', async (verdict, wanted, warnings) => {
  const asked = [];
  const onUncaught = ({ origin, isInStep, run }) => {
    asked.push([origin.node.title, isInStep, run.isAfterTests]);
    return verdict;
  };
  const define =
    (raise) =>
    ({ it, later, sleep }) => {
      it('starts', () => later(5, raise));
      it('waits', () => sleep(10));
    };
  const { lines, file, tests } = await withRules({ onUncaught }, define(thrower('stray')));
  check(equal(lines, wanted) && file.warnings.length === warnings && equal(asked, [['starts', true, false]]));
  if (verdict === 'file') check(tests[0].failures[0].detail === 'It came from: starts');
  const ensure = () => {
    throw checkError('ensured');
  };
  check((await withRules({ onUncaught }, define(ensure))).lines[0] === 'starts: failed (ensured)');
});

test('process.exit may be a plain error', async () => {
  const exitError = (code) => new Error(`exit ${code}`);
  const { lines } = await withRules({ exitError }, ({ it, exit }) => {
    it('caught', () =>
      Promise.resolve(1)
        .then(exit)
        .catch(() => {}));
    it('thrown', () => exit(2));
  });
  check(equal(lines, ['caught: passed', 'thrown: failed (exit 2)']));
});

test('a test fails with its subtests, which are retried with it and cancelled when it ends', async () => {
  const define = ({ it, run, never, pass }) => {
    let tries = 0;
    const retried = ({ node }) => {
      it('inner', () => {
        pass();
        if (tries++ === 0) throw new Error('no');
      });
      it('inner', () => pass());
      return runChildren(run, node);
    };
    it('retried', retried, { retries: 1 });
    it('hasty', ({ node }) => {
      it('running', never);
      it('waiting', never);
      admit(run, node);
    });
  };
  const { lines, tests, file } = await withRules({}, define, { isStrict: true });
  check(
    equal(lines, [
      'retried: flaky',
      'hasty: failed (1 subtest failed.)',
      'retried > inner: passed',
      'retried > inner: passed',
      'hasty > running: failed (Cancelled: its parent test ended first.)',
      'hasty > waiting: skipped (not run: its parent test ended first)',
    ]),
  );
  const ids = tests.slice(2, 4).map(({ id }) => id);
  check(equal(ids, ['a.test.ts::retried#1::inner', 'a.test.ts::retried#1::inner#2']) && file.passedChecks === 4);
  check(
    equal(
      (await withRules({}, define, { assignment: { ids: [ids[1]] }, grep: 'retried$' })).lines,
      lines.filter((line) => /^retried/.test(line)),
    ),
  );
});

test("a group's concurrency and the file's limit say how many tests run at once", async () => {
  const peakConcurrency = async (rules, options) => {
    let [running, most] = [0, 0];
    await withRules(rules, ({ it, group, sleep }) => {
      const work = async () => {
        most = Math.max(most, ++running);
        await sleep(5);
        running--;
      };
      group('g', () => Array.from('abcdef', (title) => it(title, work)), options);
    });
    return most;
  };
  check(
    (await peakConcurrency({}, { concurrency: 3 })) === 3 &&
      (await peakConcurrency({ maxConcurrency: 2 }, { concurrent: true })) === 2,
  );
});

test("the runner's own work is charged to no step", async () => {
  const { lines, messages } = await withRules({ defaultTimeout: 10 }, ({ it, run, block, sleep }) => {
    it('compiles', () =>
      sleep(1).then(() => {
        offTheClock(run, () => block(500));
        return sleep(5);
      }));
  });
  const granted = messages.reduce((sum, { type, ms }) => sum + (type === 'grant' ? ms : 0), 0);
  check(equal(lines, ['compiles: passed']) && granted === 500);
});
