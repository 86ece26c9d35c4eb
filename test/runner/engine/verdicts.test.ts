import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { checkError, simulate, thrower } from './simulate.js';

test('a failed check is recorded, the test goes on, and only checks in test code count', async () => {
  const taken = [];
  const { lines, file } = await simulate(({ it, pass, fail }) => {
    pass();
    it('fails twice', () => void taken.push(fail('first'), fail('second'), pass()));
    it('calls a library', () => void taken.push(fail('thrown instead', { isTestCode: false }), pass(false)));
  });
  check(equal(lines, ['fails twice: failed (first; second)', 'calls a library: passed']));
  check(equal(taken, [true, true, undefined, false, undefined]) && file.passedChecks === 2);
});

test('anything that is thrown is one failure', async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const values = [undefined, null, 'no', 0, Symbol(), Object.create(null), proxy];
  const { tests } = await simulate(({ it, later }) => {
    for (const value of values) {
      const raise = () => {
        throw value;
      };
      it('sync', raise);
      it('async', async () => raise());
      it('timer', () => later(1, raise));
    }
  });
  check(tests.length === 3 * values.length);
  check(tests.every(({ failures }) => failures.length === 1 && failures[0].kind === 'error'));
  check(tests[6].failures[0].message === "Threw 'no', which is not an Error.");
});

test('process.exit fails its test, also when it is caught or comes from a timer', async () => {
  const { lines, tests } = await simulate(({ it, exit, later, never }) => {
    it('direct', () => exit(3));
    it('in a timer', () => {
      later(1, () => exit(0));
      return never();
    });
    it('caught', () => {
      try {
        exit();
      } catch {}
    });
    it('after', () => {});
  });
  check(
    equal(lines, [
      'direct: failed (process.exit(3) was called.)',
      'in a timer: failed (process.exit(0) was called.)',
      'caught: failed (process.exit() was called.)',
      'after: passed',
    ]),
  );
  check(
    equal(
      tests.flatMap(({ failures }) => failures.map(({ kind, code }) => kind + code)),
      ['exit3', 'exit0', 'exit0'],
    ),
  );
});

test('what happens after a test has returned is charged to that test', async () => {
  const { lines, test: named } = await simulate(({ it, later, fail, reject, sleep, crash }) => {
    it('checks late', () => later(180, () => fail('late')));
    it('rejects', () => reject(new Error('lost')));
    it('slow', () => sleep(250));
    it('before a crash', () => later(20, () => fail('soon')));
    it('crashes', crash);
    it('last', () => later(900, thrower('stray')));
  });
  check(
    equal(lines, [
      'checks late: failed (late)',
      'rejects: failed (lost)',
      'slow: passed',
      'before a crash: failed (soon)',
      'crashes: failed (crashed)',
      'last: failed (stray)',
    ]),
  );
  check(named('rejects').failures[0].detail.startsWith('Unhandled rejection') && !named('last').failures[0].detail);
});

test('an uncaught exception ends the step that waits, and an unhandled rejection does not', async () => {
  const { lines } = await simulate(({ it, later, reject, never, sleep, fail }) => {
    it('throws', () => {
      later(1, thrower('stray'));
      return never();
    });
    it('rejects', async () => {
      reject(new Error('lost'));
      await sleep(5000 - 1);
      fail('went on');
    });
  });
  check(equal(lines, ['throws: failed (stray)', 'rejects: failed (lost; went on)']));
});

test('the wait for timers between tests is short for each test, and for the file', async () => {
  const starts = [];
  await simulate(({ it, later, host }) => {
    it('leaves none', () => void starts.push(host.time));
    for (let index = 0; index < 7; index++)
      it('leaves one', () => {
        later(5000, () => {});
        starts.push(host.time);
      });
  });
  check(equal(starts, [0, 0, 100, 200, 300, 400, 500, 500]));
});

test('a skip hides no failure, and only code 77 of test code skips', async () => {
  const raise = (error) => () => {
    throw error;
  };
  const { lines } = await simulate(({ it, fail, skip, later }) => {
    it('77', () => {
      fail('no database', { code: 77 });
      fail();
    });
    it('ensure 77', raise(checkError('no network', 77)));
    it('ensure 1', raise(checkError('wrong')));
    it('77 of a library', raise(checkError('refused', 77, 'lib.ts')));
    it('77 too late', () => later(500, raise(checkError('late', 77))));
    it('77 after a failure', () => {
      fail('first');
      fail('', { code: 77 });
    });
    it('skip after a failure', () => {
      fail('first');
      skip();
    });
    it('caught skip', () => {
      try {
        skip('why');
      } catch {}
    });
  });
  check(
    equal(lines, [
      '77: skipped (no database)',
      'ensure 77: skipped (no network)',
      'ensure 1: failed (wrong)',
      '77 of a library: failed (refused)',
      '77 too late: failed (late)',
      '77 after a failure: failed (first)',
      'skip after a failure: failed (first)',
      'caught skip: skipped (why)',
    ]),
  );
});

test('a known issue excuses the failures inside it, and fails when there is none', async () => {
  const { lines, test: named } = await simulate(({ it, knownIssue, fail, skip, later, sleep }) => {
    it('check', () => knownIssue('bug', () => void fail()));
    it('throw', () => knownIssue('bug', async () => thrower('no')()));
    it('timer', () =>
      knownIssue('bug', () => {
        later(1, thrower('no'));
        return sleep(5);
      }));
    it('mended', () => knownIssue('bug', () => {}));
    it('outside', () => {
      knownIssue('bug', thrower('no'));
      fail('real');
    });
    it('outlived', () =>
      knownIssue('bug', () => {
        fail();
        later(5, () => fail('real'));
      }));
    it('skipped', () => knownIssue('bug', () => skip('why')));
    it('77', () => knownIssue('bug', () => fail('why', { code: 77 })));
  });
  check(
    equal(lines, [
      'check: passed',
      'throw: passed',
      'timer: passed',
      'mended: failed (The known issue did not occur: bug)',
      'outside: failed (real)',
      'outlived: failed (real)',
      'skipped: skipped (why)',
      '77: skipped (why)',
    ]),
  );
  check(equal(named('check').knownIssues, ['bug']));
});

test('repeated failures are all counted, and few are kept', async () => {
  const { test: named } = await simulate(({ it, fail, later, crash, print }) => {
    it('killed', () => {
      for (let count = 0; count < 50_015; count++) fail();
      return crash();
    });
    it('one place', () => {
      for (let count = 0; count < 25; count++) fail();
      fail('other', { line: 2 });
    });
    it('many places', () => {
      for (let line = 0; line < 1020; line++) fail('', { line });
    });
    it('late', () => later(900, () => Array.from({ length: 12 }, () => fail())));
    it('loud', () => {
      for (const text of ['', 'x'.repeat(65_530), '123456', '7', '8']) print(text);
    });
  });
  const countsOf = (name) => [
    named(name).failures.length,
    named(name).failures.flatMap(({ omitted }) => omitted ?? []),
  ];
  check(
    equal(['killed', 'one place', 'many places', 'late'].map(countsOf), [
      [11, [50_000]],
      [11, [15]],
      [1010, [10]],
      [10, [2]],
    ]),
  );
  check(named('loud').output.endsWith('x123456\n… (further output is not kept)\n'));
});

test('a warning fails nothing, and so brings no retry', async () => {
  const { lines, tests } = await simulate(({ it, warn }) => it('warns', { retries: 1 }, () => warn('careful')));
  check(
    equal(lines, ['warns: passed']) &&
      equal(
        tests[0].warnings.map(({ message }) => message),
        ['careful'],
      ),
  );
});

test('--strict fails a test that checks nothing', async () => {
  const define = ({ it, group, pass, fail, skip, knownIssue, beforeEach, sleep, warn }) => {
    pass();
    it('checks', () => pass());
    it('idle', () => {});
    it('fails', () => void fail());
    it('skips', () => skip('why'));
    it('known', () => knownIssue('bug', thrower('no')));
    group('g', () => {
      beforeEach(() => pass());
      it('by a hook', () => {});
    });
    it.concurrent('overlapping', () => {
      pass();
      return sleep(2);
    });
    it.concurrent('warned', () => {
      pass();
      warn('careful');
    });
    it.concurrent('beside it', () => sleep(1));
  };
  const failed = async (isStrict) => (await simulate(define, { isStrict })).lines.filter((line) => /failed/.test(line));
  const idle = 'failed (The test made no check or expect, and --strict is set.)';
  check(equal(await failed(true), [`idle: ${idle}`, 'fails: failed (failed)', `beside it: ${idle}`]));
  check(equal(await failed(false), ['fails: failed (failed)']));
});

test("an error shows the user's frames, or those of dependencies if it has none", async () => {
  const raise =
    (...files) =>
    () => {
      const frames = files.map((file) => `    at run (${join(import.meta.dirname, file)}:2:3)`);
      throw Object.assign(new Error('no'), { stack: ['Error: no', ...frames].join('\n') });
    };
  const { tests } = await simulate(({ it }) => {
    it('mixed', raise('node_modules/dep/index.js', 'cart.js'));
    it('foreign', raise('node_modules/dep/index.js'));
  });
  check(
    equal(
      tests.map(({ failures: [{ file, stack }] }) => [file, stack]),
      [
        ['cart.js', ['run (cart.js:2:3)']],
        ['a.test.ts', ['run (node_modules/dep/index.js:2:3)']],
      ],
    ),
  );
});
