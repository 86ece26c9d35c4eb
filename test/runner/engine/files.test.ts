import { check, equal, test } from 'everycheck/test';
import { createLog, simulate, thrower } from './simulate.js';

const PASSED = ['a.test.ts: passed'];
const failed = (message) => [`a.test.ts: failed (${message})`];
const LEFT_TIMER = 'a.test.ts left a timer running, which was stopped after';
const EMPTY = failed('The file has no test and made no check, and --strict is set.');
const setCode = ({ host }) => {
  host.exitCode = 3;
};
const withTest = (more) => (tools) => {
  more(tools);
  tools.it('t', () => {});
};

test.each([
  ['that checks', ({ pass }) => pass(), {}, PASSED],
  ['that fails late', ({ later, fail }) => later(4000, () => fail('late')), {}, failed('late')],
  ['that skips', ({ skip }) => skip('why'), {}, ['a.test.ts: skipped (why)']],
  ['that leaves an exit code', setCode, {}, failed('process.exitCode was left at 3.')],
  ['that is stopped before a check', ({ later }) => later(6000, () => {}), {}, failed(`${LEFT_TIMER} 5000 ms.`)],
  [
    'that is stopped after one',
    ({ later, pass }) => {
      pass();
      later(6000, () => {});
    },
    {},
    PASSED,
  ],
  ['with a short limit', ({ later }) => later(2000, () => {}), { timeout: 5 }, failed(`${LEFT_TIMER} 1000 ms.`)],
  ['with an empty group', ({ group }) => group('g', () => {}), {}, PASSED],
  ['whose groups count', ({ group }) => group('g', () => {}), { rules: { groupsCountAsTests: true } }, []],
  ['that may be a helper', setCode, { assignment: { mayBeHelper: true }, isStrict: true }, []],
  ['that is never a program', setCode, { rules: { isNeverProgram: true } }, []],
  [
    'of ours under another runner',
    () => {},
    { rules: { isNeverProgram: true }, assignment: { dialect: 'none' } },
    PASSED,
  ],
  ['that --grep misses', () => {}, { grep: 'b' }, []],
  ['among benchmarks', () => {}, { isBenchmarking: true }, []],
  ['under --strict', () => {}, { isStrict: true }, EMPTY],
  ['under --strict that checks', ({ pass }) => pass(), { isStrict: true }, PASSED],
  ['under --strict that throws', thrower('no'), { isStrict: true }, failed('no')],
  ['under --strict that skips', ({ skip }) => skip('why'), { isStrict: true }, ['a.test.ts: skipped (why)']],
  ['under --strict that is listed', ({ later }) => later(100, thrower('no')), { isStrict: true, list: true }, PASSED],
])('a file without tests %s', async (_, define, settings, wanted) => {
  check(equal((await simulate(define, settings)).lines, wanted));
});

test('an exit code fails a file with tests only where its rules say so', async () => {
  check(equal((await simulate(withTest(setCode))).lines, ['t: passed']));
  const { lines } = await simulate(withTest(setCode), { rules: { failsOnExitCode: true } });
  check(equal(lines, [...failed('process.exitCode was left at 3.'), 't: passed']));
});

test('work that is left pending gets a second and a warning, unless the rules drop it', async () => {
  const define = ({ it, later, fail }) =>
    it('t', () => {
      later(400, () => fail('400'));
      later(2000, () => fail('2000'));
    });
  const outcomeOf = async (settings) => {
    const { lines, file } = await simulate(define, settings);
    return [...lines, ...file.warnings.map(({ message }) => message)];
  };
  const usual = ['t: failed (400)', `${LEFT_TIMER} 1000 ms.`];
  check(equal(await outcomeOf({}), usual));
  check(equal(await outcomeOf({ rules: { timersAwaitedMs: 500 } }), ['t: failed (400)']));
  check(equal(await outcomeOf({ rules: { timersAwaitedMs: 50 } }), ['t: passed']));
  check(equal(await outcomeOf({ rules: { timersAwaitedMs: 50 }, assignment: { dialect: 'none' } }), usual));
  check(equal(await outcomeOf({ rules: { dropsPendingWork: true } }), ['t: passed']));
});

test('tests that pending work defines are run, and a skip at the top skips them all', async () => {
  const late = await simulate(({ it, later, fail, run }) => {
    it('first', () => {});
    later(300, () => it('late', () => void (run.isAfterTests || fail('ran'))));
  });
  check(equal(late.lines, ['first: passed', 'late: failed (ran)']));
  check(
    equal(
      (
        await simulate(({ it, skip }) => {
          it('t', thrower('no'));
          skip('why');
        })
      ).lines,
      ['t: skipped (why)'],
    ),
  );
});

test('after a crash the rest run, and the checks at the top are counted once', async () => {
  const {
    lines,
    file,
    test: named,
  } = await simulate(({ it, group, beforeAll, afterAll, beforeEach, crash, pass, fail, print }) => {
    pass();
    print('loaded ');
    it('first', () => pass());
    it('second', () => {
      fail('before');
      return crash();
    });
    group('up', () => {
      beforeAll(crash);
      it('blocked', () => {});
    });
    group('down', () => {
      afterAll(crash);
      it('ran', () => {});
    });
    group('each', () => {
      beforeEach(crash);
      it('hit', () => {});
    });
    it('last', () => pass());
  });
  check(
    equal(lines, [
      'first: passed',
      'second: failed (before; crashed)',
      'up > blocked: skipped (not run: beforeAll hook failed)',
      'down > ran: passed',
      'each > hit: failed (crashed)',
      'last: passed',
      'up > beforeAll hook: failed (crashed)',
      'down > afterAll hook: failed (crashed)',
    ]),
  );
  check(named('each > hit').failures[0].during === 'beforeEach hook');
  check(file.passedChecks === 3 && file.output === 'loaded ');
});

test('after a crash, no result goes to the name of another test', async () => {
  const { tests } = await simulate(({ it, crash, fail, isResumed }) => {
    const bodies = { a: () => {}, b: crash, c: () => void fail(), d: () => {} };
    for (const [name, body] of Object.entries(bodies).slice(isResumed ? 1 : 0)) it(name, body);
  });
  check(
    equal(tests.map(({ name, status }) => `${name} ${status}`).sort(), [
      'a passed',
      'b failed',
      'c failed',
      'd passed',
    ]),
  );
});

test('a test that a second load no longer defines has failed', async () => {
  const { lines } = await simulate(({ it, crash, isResumed }) => {
    if (isResumed) throw new Error('second load');
    it('crash', crash);
    it('stranded', () => {});
  });
  const stranded = 'stranded: failed (Not run: the process that was to run it ended.)';
  check(equal(lines, [...failed('second load'), 'crash: failed (crashed)', stranded]));
});

const byFile = (outcomes) =>
  outcomes.map(({ file, tests }) => [file.file, ...tests.map(({ id, name, status }) => `${id ?? name} ${status}`)]);

test('several files are all loaded first, share root hooks, and each has its own results', async () => {
  const { log, note } = createLog();
  const { outcomes } = await simulate({
    'a.js': ({ it, pass, sleep }) => {
      it('t', () => {
        log.push('a');
        return sleep(7);
      });
      pass();
    },
    'hooks.js': ({ beforeEach, afterAll, print }) => {
      beforeEach(note('('));
      afterAll(thrower('down'));
      print('hi');
    },
    'b.js': ({ it, group }) => {
      log.push('loaded');
      group('g', () => it('t', note('b')));
    },
    'skips.js': ({ it, skip }) => {
      it('t', note('never'));
      skip();
    },
    'empty.js': () => {},
  });
  check(log.join(' ') === 'loaded ( a ( b');
  check(
    equal(byFile(outcomes), [
      ['a.js', 'a.js::t passed'],
      ['hooks.js', 'afterAll hook failed'],
      ['b.js', 'b.js::g::t passed'],
      ['skips.js', 'skips.js::t skipped'],
      ['empty.js'],
    ]),
  );
  const facts = outcomes.slice(0, 2).map(({ file }) => [file.passedChecks, file.durationMs, file.output]);
  check(
    equal(facts, [
      [1, 7, undefined],
      [0, 0, 'hi'],
    ]),
  );
});

test('of several files, one that throws, hangs or crashes fails alone', async () => {
  const { outcomes, watched } = await simulate({
    'a.js': ({ it, pass }) => {
      it('t', () => {});
      pass();
    },
    'throws.js': thrower('no'),
    'hangs.js': ({ never }) => never(),
    'crashes.js': ({ crash }) => crash(),
    'b.js': ({ it, crash }) => {
      it('crash', crash);
      it('t', () => {});
    },
  });
  check(
    equal(byFile(outcomes), [
      ['a.js', 'a.js::t passed'],
      ['throws.js', 'throws.js failed'],
      ['hangs.js', 'hangs.js failed'],
      ['crashes.js', 'crashes.js failed'],
      ['b.js', 'b.js::crash failed', 'b.js::t passed'],
    ]),
  );
  check(outcomes[1].tests[0].failures.length === 1 && outcomes[0].file.passedChecks === 1);
  check(watched.every((steps) => steps.length <= 1));
});

test('ids choose among several files, and order them', async () => {
  const { log, note } = createLog();
  const file =
    (name) =>
    ({ it }) => {
      it('x', note(`${name}x`));
      it('y', note(`${name}y`));
    };
  await simulate(
    { 'a.js': file('a'), 'b.js': file('b'), 'c.js': file('c') },
    { assignment: { ids: ['c.js::y', 'a.js'] } },
  );
  check(log.join(' ') === 'cy ax ay');
});
