// What the calls of the test API build on: trials, known issues, included work, and the test that is running.
import { check, equal, test } from 'everycheck/test';
import {
  admit,
  currentScope,
  pauseStep,
  recordThrown,
  runChildren,
  tryStep,
  tryTestBody,
  within,
} from '../../../runner/engine/index.js';
import { checkError, simulate, thrower } from './simulate.js';
import { withRules } from './with-rules.js';

test('a trial holds back a hundred failures, and none once it is over', async () => {
  const trial = { failures: [], isOver: false };
  const { lines } = await simulate(({ it, fail }) => {
    it('t', () =>
      within({ ...currentScope(), trial }, () => {
        for (let count = 0; count < 105; count++) fail('held');
        trial.isOver = true;
        fail('late');
      }));
  });
  check(equal(lines, ['t: failed (late)']) && trial.failures.length === 100);
});

test('a known issue excuses only the errors that fit it', async () => {
  const excused = { count: 0, isOver: false, fits: ({ message }) => message === 'known' };
  const { lines } = await simulate(({ it, fail }) => {
    it('t', () =>
      within({ ...currentScope(), excused }, () => {
        for (const message of ['known', 'other']) {
          fail(message);
          recordThrown(currentScope(), new Error(message));
        }
      }));
  });
  check(equal(lines, ['t: failed (other; other)']) && excused.count === 2);
});

test('a step waits for the work that it includes, and says when it has ended', async () => {
  const log = [];
  const { lines } = await simulate(({ it, sleep, fail }) => {
    const including =
      (...waits) =>
      () => {
        for (const ms of waits)
          currentScope().attempt.step.include(
            sleep(ms).then(() => log.push(ms)),
            () => log.push(`end ${ms}`),
          );
      };
    it('waits', including(5, 9));
    it('is cut short', { timeout: 10 }, including(700));
    it('rejects', () => currentScope().attempt.step.include(sleep(1).then(thrower('no')), () => fail('ended')));
  });
  check(equal(log, [5, 9, 'end 5', 'end 9', 'end 700', 700]));
  check(
    equal(lines, [
      'waits: passed',
      'is cut short: failed (Timed out after 10 ms: it never settled.)',
      'rejects: failed (no; ended)',
    ]),
  );
});

test('an exit that is expected fails nothing, and any other says where it came from', async () => {
  const { tests } = await simulate(({ it, exit }) => {
    it('expected', () => within({ ...currentScope(), takeExit: () => true }, () => exit(1)));
    it('not expected', () => exit(1));
  });
  const [{ stack, detail }] = tests[1].failures;
  check(tests[0].status === 'passed' && stack[0].includes('scopes.test.ts') && detail.includes('check(exits('));
});

test('only a failed check with the code 77 skips, and a terse run leaves out stacks', async () => {
  const define = ({ it }) =>
    it('t', () => {
      throw Object.assign(new Error('no'), { code: 77, file: 'a.test.ts' });
    });
  const [[full], [terse]] = [(await simulate(define)).tests, (await simulate(define, { isTerse: true })).tests];
  check(full.failures[0].stack.length > 0 && terse.failures[0].stack === undefined);
});

test.each([
  ['a skip', ({ skip }) => skip('why'), 'starts: skipped (why),waits: passed'],
  [
    'a revoked proxy',
    () => {
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      throw proxy;
    },
    'a.test.ts: failed',
  ],
  [
    'a failed ensure',
    () => {
      throw checkError('no');
    },
    'starts: failed (no),waits: passed',
  ],
])('rules that blame the file have no say in ours: %s', async (_, raise, wanted) => {
  const { lines } = await withRules({ onUncaught: () => 'file' }, (tools) => {
    tools.it('starts', () => {
      tools.later(1, () => raise(tools));
      return tools.sleep(5);
    });
    tools.it('waits', () => tools.sleep(5));
  });
  check(lines.join().startsWith(wanted), lines);
});

test("the echo of a test's own signal is blamed on nobody, and an error of the file names no test", async () => {
  const { tests } = await withRules({ onUncaught: () => 'file' }, ({ it, reject, never }) => {
    reject(new Error('top'));
    it('t', ({ signal }) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      return never();
    });
  });
  check(
    equal(
      tests.map(({ failures }) => failures.map(({ kind }) => kind)),
      [['error'], ['timeout']],
    ),
  );
  check(!tests[0].failures[0].detail.includes('It came from'));
});

test('the running one is the step that waits, or else the test that has just returned, or else the file', async () => {
  const asked = [];
  const onUncaught = ({ isInStep, run }) => {
    asked.push([isInStep, run.isLoaded, run.isAfterTests]);
    return 'running';
  };
  const { lines } = await withRules({ onUncaught }, ({ it, beforeAll, later, reject, sleep }) => {
    later(1, thrower('in a hook'));
    beforeAll(() => {
      reject(new Error('early'));
      return sleep(5);
    });
    it('waits', () => sleep(5));
    it('returns', () => reject(new Error('lost')));
  });
  check(
    equal(lines, [
      'waits: skipped (not run: beforeAll hook failed)',
      'returns: skipped (not run: beforeAll hook failed)',
      'beforeAll hook: failed (early; in a hook)',
    ]),
  );
  const second = await withRules({ onUncaught }, ({ it, reject, sleep, later }) => {
    it('waits', () => sleep(5));
    it('returns', () => reject(new Error('lost')));
    it('last', () => later(100, thrower('at the end')));
  });
  check(
    equal(second.lines, ['a.test.ts: failed (at the end)', 'waits: passed', 'returns: failed (lost)', 'last: passed']),
  );
  check(
    equal(asked.slice(-2), [
      [false, true, false],
      [false, true, true],
    ]),
  );
});

test('an error of the top level does not end its loading while tests are running', async () => {
  for (const concurrent of [false, true]) {
    const { lines } = await withRules({}, async ({ it, run, later, sleep }) => {
      later(1, thrower('stray'));
      it('first', () => sleep(5), { concurrent });
      admit(run, run.root);
      await sleep(5000);
      it('second', () => {});
    });
    check(equal(lines, ['a.test.ts: failed (stray)', 'first: passed', 'second: passed']));
  }
});

test('what the top level started prints for the test that is running, also after its subtest', async () => {
  const { test: named, file } = await withRules({}, ({ it, run, later, print, sleep }) => {
    for (const ms of [5, 15, 25, 35]) later(ms, () => print(`${ms} `));
    it('outer', async ({ node }) => {
      it('inner', () => sleep(10));
      await runChildren(run, node);
      await sleep(10);
    });
    it('overlaps', () => sleep(10), { concurrent: true });
  });
  check(equal([named('outer > inner').output, named('outer').output, file.output], ['5 ', '15 ', '25 35 ']));
});

test.each([
  ['the engine', {}],
  ['a dialect', { runAttempt: (scope) => tryTestBody(scope) }],
])('when %s runs an attempt, it takes subtests only in its function, and a retry forgets them', async (_, rules) => {
  const seen = [];
  const { lines } = await withRules(rules, ({ it, run, never, later, fail, sleep }) => {
    const body = (attempt) => {
      const { node } = attempt;
      seen.push(node.isOpen, node.hooks);
      attempt.addCleanup({ label: 'cleanup', action: () => void seen.push(node.isOpen, attempt.isCleanedUp) });
      later(500, () => seen.push(attempt.isCleanedUp));
      node.addHook('afterEach', { label: 'hook', action: () => {} });
      it('inner', () => {
        if (node.retry === 0) later(100, () => fail('late'));
        return never();
      });
      admit(run, node);
      return sleep(1);
    };
    it('t', body, { retries: 1 });
  });
  check(equal(seen, [true, undefined, false, false, true, undefined, false, false, true, true]));
  check(
    equal(lines, [
      't: failed (1 subtest failed.; late)',
      't > inner: failed (Cancelled: its parent test ended first.)',
    ]),
  );
});

test('a wrapping hook that ends first leaves the step inside it alone', async () => {
  const steps = [];
  const runAttempt = async (scope) => {
    const { attempt } = scope;
    const inner = [];
    await tryStep(
      scope,
      'around',
      10,
      () =>
        void inner.push(
          pauseStep(attempt, () => {
            steps.push(attempt.step);
            return tryTestBody(scope);
          }),
        ),
    );
    steps.push(attempt.step.timeout);
    await inner[0];
    await pauseStep(attempt, () => steps.push(attempt.step));
  };
  const { lines } = await withRules({ runAttempt }, ({ it, sleep }) => it('t', () => sleep(50)));
  check(equal(lines, ['t: passed']) && equal(steps, [undefined, 5000, undefined]));
});

test('a repeater has no say in repeats, and a repeat that passes stays a pass', async () => {
  const log = [];
  const answers = ['repeat', 'retry-later', 'end'];
  const repeater = { begin: () => log.push('begin'), goesOn: () => void log.push('asked') };
  const { lines, messages } = await withRules({ afterAttempt: () => answers.shift() }, ({ it }) => it('t', () => {}), {
    repeater,
  });
  check(equal(log, ['begin', 'asked', 'asked']) && equal(lines, ['t: passed']));
  check(
    equal(
      messages.flatMap(({ type }) => (/^re/.test(type) ? type : [])),
      ['repeat', 'retry'],
    ),
  );
});

test('our listeners for uncaught errors are put back before a test, unless a rejection would end it', async () => {
  for (const stopsOnRejection of [false, true]) {
    let count = 0;
    await withRules({ stopsOnRejection }, ({ it, host }) => {
      host.listenForUncaught = () => count++;
      it('t', () => {});
    });
    check(count === (stopsOnRejection ? 0 : 1));
  }
});
