import { check, equal, test } from 'everycheck/test';
import { createLog, simulate, thrower } from './simulate.js';

test('hooks, tests and cleanups run in order', async () => {
  const { log, note } = createLog();
  await simulate(({ it, group, beforeAll, afterAll, beforeEach, afterEach, sleep }) => {
    beforeAll(({ cleanup, signal }) => {
      cleanup(note('end'));
      signal.onabort = note('aborted');
      return sleep(5).then(note('up1'));
    });
    beforeAll(note('up2'));
    afterAll(note('down2'));
    afterAll(note('down1'));
    beforeEach(note('('));
    afterEach(note(')'));
    group('group', async () => {
      await sleep(5);
      beforeAll(note('in'));
      afterAll(note('out'));
      beforeEach(note('[1'));
      beforeEach(note('[2'));
      afterEach(note(']2'));
      afterEach(note(']1'));
      it('a', async ({ name, cleanup }) => {
        cleanup(note('c2'));
        cleanup(note('c1'));
        await sleep(1);
        log.push(name);
      });
    });
    group.skip('idle', () => {
      beforeAll(note('never'));
      afterAll(note('never'));
      it('x', note('never'));
    });
    group('empty', () => {
      beforeAll(note('never'));
      afterAll(note('never'));
    });
    it('b', note('b'));
  });
  check(log.join(' ') === 'up1 up2 in ( [1 [2 a ]1 ]2 ) c1 c2 out ( b ) down1 down2 end aborted');
});

test("a file's afterAll runs only if there may be something to tear down", async () => {
  const ran = async (define, settings) => {
    const { log, note } = createLog();
    await simulate((tools) => {
      tools.afterAll(note('down'));
      return define(tools);
    }, settings);
    return log.length > 0;
  };
  check(await ran(() => {}));
  check(
    await ran(({ it, beforeAll }) => {
      beforeAll(thrower('no'));
      it('t', () => {});
    }),
  );
  check(!(await ran(({ beforeAll }) => beforeAll(() => {}))));
  check(!(await ran(({ it }) => it.skip('t', () => {}))));
  check(!(await ran(() => {}, { list: true })));
  check(await ran(({ it }) => it.skip('t', () => {}), { rules: { runsHooksWithoutTests: true } }));
});

test.each([
  ['beforeAll', 'throws', 'g > t: skipped (not run: beforeAll hook failed)', 'down'],
  ['beforeAll', 'checks', 'g > t: passed', 'next t each down'],
  ['beforeEach', 'throws', 'g > t: failed (boom)', 'each down'],
  ['beforeEach', 'checks', 'g > t: failed (boom)', 'next t each down'],
  ['afterEach', 'throws', 'g > t: failed (boom)', 't next each down'],
  ['afterAll', 'throws', 'g > t: passed', 't each next down'],
])('a %s hook that %s is reported by name, and teardown still runs', async (kind, fault, line, ran) => {
  const { log, note } = createLog();
  const { lines, tests } = await simulate((tools) => {
    tools.group('g', () => {
      tools.afterEach(note('each'));
      tools.afterAll(note('down'));
      tools[kind](fault === 'throws' ? thrower('boom') : () => void tools.fail('boom'));
      tools[kind](note('next'));
      tools.it('t', note('t'));
    });
  });
  check(equal(lines, kind.endsWith('All') ? [line, `g > ${kind} hook: failed (boom)`] : [line]));
  check(tests.at(-1).failures[0].during === `${kind} hook` && log.join(' ') === ran);
});

test('a group whose set-up stopped is not entered further, and so not left', async () => {
  const { log, note } = createLog();
  const { lines } = await simulate(({ it, group, beforeAll, afterAll, beforeEach, afterEach, skip }) => {
    const inner = () =>
      group('inner', () => {
        for (const hook of [beforeEach, afterEach]) hook(note('never'));
        it('t', note('never'));
      });
    group('each', () => {
      beforeEach(() => skip('why'));
      afterEach(note('each'));
      inner();
    });
    group('all', () => {
      beforeAll(() => skip('why'));
      group('g', () => {
        beforeAll(note('never'));
        afterAll(note('never'));
        inner();
      });
    });
  });
  check(
    equal(lines, ['each > inner > t: skipped (why)', 'all > g > inner > t: skipped (why)']) && equal(log, ['each']),
  );
});

test('a fault in the body of a group is reported under its name', async () => {
  const { lines, tests } = await simulate(({ it, group, fail, skip, never }) => {
    group('throws', () => {
      it('t', () => {});
      throw new Error('boom');
    });
    group('rejects', async () => thrower('boom')());
    group('checks', () => void fail('boom'));
    group('skips', () => {
      it('t', thrower('no'));
      skip('why');
    });
    group('hangs', { timeout: 5 }, never);
    group('generator', () => it('t', function* () {}));
  });
  check(
    equal(lines.toSorted(), [
      'checks: failed (boom)',
      "generator: failed (test 't': a generator function would never be run)",
      'hangs: failed (Timed out after 5 ms: it never settled.)',
      'rejects: failed (boom)',
      'skips > t: skipped (why)',
      'throws > t: passed',
      'throws: failed (boom)',
    ]),
  );
  check(tests.every(({ failures }) => failures.every(({ during }) => during === 'describe body')));
});

test("a hook has its own limit, or else the longer of its group's and its test's", async () => {
  const { tests } = await simulate(({ it, group, beforeEach, beforeAll, sleep }) => {
    const around = (groupMs, testMs, own) =>
      group('g', { timeout: groupMs }, () => {
        beforeEach(() => sleep(50), own);
        it('t', { timeout: testMs }, () => {});
      });
    around(10, 10);
    around(99, 10);
    around(10, 99);
    around(10, 0);
    around(99, 99, { timeout: 10 });
    group('all', { timeout: 10 }, () => {
      beforeAll(() => sleep(50), { timeout: 99 });
      it('t', () => {});
    });
  });
  check(
    equal(
      tests.map(({ status }) => status),
      ['failed', 'passed', 'passed', 'passed', 'failed', 'passed'],
    ),
  );
});

test('what a hook started prints for the test that is running, and a late cleanup runs at once', async () => {
  const { log, note } = createLog();
  const { tests, file } = await simulate(({ it, beforeAll, later, print, sleep }) => {
    beforeAll(() => {
      print('hook');
      later(5, () => print('server'));
    });
    it('t', { timeout: 10 }, ({ cleanup }) => sleep(20).then(() => cleanup(note('late'))));
  });
  check(tests[0].output === 'server' && file.output === 'hook' && equal(log, ['late']));
});

test('mocks are restored after each test, and one that cannot be fails it', async () => {
  const { lines } = await simulate(({ it, run, sleep }) => {
    const stuck = (when) => () => [new Error(when)];
    run.mocks = { endAttempt: stuck('attempt'), endTest: stuck('test'), endFile: stuck('file') };
    it('t', () => {});
    it.concurrent('quick', () => sleep(1));
    it.concurrent('slow', () => sleep(2));
  });
  check(
    equal(lines, [
      'a.test.ts: failed (file)',
      't: failed (attempt; test)',
      'quick: failed (attempt)',
      'slow: failed (attempt; test)',
    ]),
  );
});

test.each([
  [({ it }) => it('t', { timout: 1 }, () => {}), /unknown option timout/],
  [({ it }) => it('t', { timeout: '1' }, () => {}), /timeout must be a number/],
  [({ it }) => it('t'), /expected a function/],
  [({ it }) => it('t', async function* () {}), /generator/],
  [({ it }) => it('outer', () => it('inner', () => {})), /cannot be called inside a test/],
  [
    ({ it, group, beforeAll }) =>
      group('g', () => {
        beforeAll(() => it('inner', () => {}));
        it('t', () => {});
      }),
    /inside a hook/,
  ],
])('misuse %# is refused', async (define, complaint) => {
  check(complaint.test((await simulate(define)).lines.join()));
});
