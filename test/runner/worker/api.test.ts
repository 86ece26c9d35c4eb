import { check, equal, test } from 'everycheck/test';
import { IMPORTS, Project } from '../../support/project.js';

const run = (text, ...flags) => new Project({ 'a.test.ts': text }).report(flags);

test('hooks, tests and cleanups run in order', async () => {
  const report = await run(`const log = []; const note = (text) => () => { log.push(text); };
    beforeAll(({ cleanup }) => { log.push('up'); cleanup(() => console.log(log.join(' '))); });
    afterAll(note('down')); beforeEach(note('(')); afterEach(note(')'));
    describe('group', async () => { await null;
      beforeAll(note('in')); afterAll(note('out')); beforeEach(note('[')); afterEach(note(']2')); afterEach(note(']1'));
      test('a', async ({ name, cleanup }) => { cleanup(note('c2')); cleanup(note('c1')); await null; log.push(name); }); });
    describe.skip('idle', () => { beforeAll(note('never')); test('x', note('never')); });
    test('b', note('b'));`);
  check(report.files[0].output === 'up in ( [ a ]1 ]2 ) c1 c2 out ( b ) down\n');
});

test('modifiers, tables and levels choose and name tests', async () => {
  const text = `
    test.skip('skipped', () => {}); test.todo('to do'); describe.todo('group to do');
    test('because', { skip: 'a reason' }, () => {}); test('not skipped', { skip: false }, () => {});
    test('deep', { level: 2 }, () => { check(level === 2); });
    test('midway', () => { skip('no network'); check(false); });
    test.each([[1, 2], [2.5, 5]])('%d doubles to %i', (a, b, { name }) => { check(a * 2 === b && name.includes('doubles')); });
    describe.each([{ user: { id: 7 } }])('user $user.id, row %#, 100%%', ({ user }) => { test.each(['x'])('%s %j', (x) => { check(x === 'x' && user.id === 7); }); });
    test.each([])('no rows', () => {});`;
  const [shallow, deep] = await Promise.all([run(text), run(text, '--level', '2')]);
  check(
    equal(
      shallow.tests.map(({ name, status, skipReason }) => `${name}: ${skipReason ?? status}`),
      [
        'skipped: ',
        'to do: todo',
        'group to do: todo',
        'because: a reason',
        'not skipped: passed',
        'deep: needs --level 2',

        'midway: no network',
        '1 doubles to 2: passed',
        '2.5 doubles to 5: passed',
        'user 7, row 0, 100% > x %j: passed',
        'no rows: its table has no rows',
      ],
    ),
  );
  check(deep.statuses.deep === 'passed');
});

test('.only skips the rest of its file, and fails where CI is set', async () => {
  const project = new Project({
    'a.test.ts': "test('a', () => {}); describe.only('g', () => { test('b', () => {}); test.only('c', () => {}); });",
  });
  const env = { CI: 'true' };
  const [local, strict, allowed] = await Promise.all([
    project.report(),
    project.report([], { env }),
    project.report(['--allow-only'], { env }),
  ]);
  check(equal(local.statuses, { a: 'skipped', 'g > b': 'skipped', 'g > c': 'passed' }));
  check(strict.status === 1 && /--allow-only/.test(strict.messages('g > c')[0]));
  check(allowed.status === 0);
});

test.each([
  ['1', 1],
  ['0', 0],
  ['false', 0],
])('with CI=%s, a file with .only that node runs exits with %d', async (CI, status) => {
  const project = new Project({ 'a.test.js': `${IMPORTS} test.only('a', () => {});` });
  check((await project.node(['a.test.js'], { env: { CI } })).status === status);
});

test('a known issue excuses failures, and fails when there is none', async () => {
  const report = await run(`
    test('check', () => { knownIssue('bug', () => { check(false); }); });
    test('throw', async () => { await knownIssue('bug', async () => { await null; throw new Error(); }); });
    test('mended', () => { knownIssue('bug', () => { check(true); }); });
    test('outside', () => { knownIssue('bug', () => { ensure(false); }); check(false); });
    test('skipped', () => { knownIssue('bug', () => skip()); });`);
  check(
    equal(report.statuses, {
      check: 'passed',
      throw: 'passed',
      mended: 'failed',
      outside: 'failed',
      skipped: 'skipped',
    }),
  );
  check(equal(report.test('check').knownIssues, ['bug']) && report.counts.failedChecks === 1);
});

test('exits sees process.exit and a CheckError', async () => {
  const report = await run(`
    test('holds', async () => {
      check(exits(() => process.exit(3), 3)); check(exits(() => { try { process.exit(); } catch {} }, 0));
      check(exits(() => ensure(false, 'stop', 4), 4)); check(!exits(() => {}));
      check(await exits(() => new Promise(() => setTimeout(() => process.exit(5), 1)), 5)); });
    test('explains', () => { check(exits(() => process.exit(1), 2)); check(exits(() => 7)); check(exits(() => { throw new TypeError('no'); })); });`);
  check(report.statuses.holds === 'passed', report.problems);
  const details = report.test('explains').failures.map(({ detail }) => detail);
  check(
    equal(details, [
      'exited with 1, expected 2',
      'did not exit; it returned 7',
      'did not exit; it threw TypeError: no',
    ]),
  );
});

test('a test that passes on a retry is flaky', async () => {
  const report = await run(
    `let tries = 0; test('flaky', () => { check(++tries > 2); }); test('broken', { retries: 1 }, () => { console.log('try'); check(false); });`,
    '--retries',
    '2',
  );
  const { status, flaky, earlierFailures, failures } = report.test('flaky');
  check(status === 'passed' && flaky && earlierFailures.length === 2 && failures.length === 0);
  check(report.test('broken').output === 'try\ntry\n' && !report.test('broken').flaky);
  check(report.counts.flaky === 1 && report.counts.failedChecks === 1);
});

test('mocks are restored, and the signal aborted, after each test', async () => {
  const report = await run(`let kept;
    test('mocks', ({ signal }) => { kept = signal; mock.method(Math, 'abs', () => 9); mock.timers.enable({ apis: ['setTimeout', 'Date'] });
      const fn = mock.fn(); setTimeout(fn, 1e6); mock.timers.tick(1e6); check(Math.abs(1) === 9 && fn.mock.callCount() === 1 && !signal.aborted); });
    test('restored', async () => { check(Math.abs(1) === 1 && Date.now() > 1e12 && kept.aborted); await new Promise((resolve) => setTimeout(resolve, 1)); });
    test('times out', { timeout: 20 }, async ({ signal }) => { mock.timers.enable(); await new Promise((_, reject) => { signal.onabort = () => reject(signal.reason); }); });`);
  check(equal(report.problems, ['times out:5  Timed out after 20 ms: it never settled.']));
});

test('warnings are attached and counted, and fail with --fail-on-warn', async () => {
  const text = `test('warns', () => { for (const n of [1, 2]) { check(false, 'each', 1, true); check(false, { msg: 'once', warn: 'once' }); } });`;
  const [lenient, strict] = await Promise.all([run(text), run(text, '--fail-on-warn')]);
  check(
    equal(
      lenient.tests[0].warnings.map(({ message }) => message),
      ['each', 'once', 'each'],
    ),
  );
  check(lenient.status === 0 && lenient.counts.warnings === 3);
  check(strict.status === 1 && strict.statuses.warns === 'failed');
});

test('a file without tests is one test, and helpers under test/ are test code', async () => {
  const report = await new Project({
    'test/helper.ts':
      "import { check } from 'everycheck'; export const positive = (n: number) => check(n > 0, 'helper');",
    'good.test.ts': 'check(true); check(true);',
    'bad.test.ts':
      "import { positive } from './test/helper.js'; positive(-1); check(false, 'own'); setTimeout(() => check(false, 'late'), 10);",
    'skipped.test.ts': "check(false, 'not here', 77);",
  }).report();
  check(equal(report.statuses, { 'bad.test.ts': 'failed', 'good.test.ts': 'passed', 'skipped.test.ts': 'skipped' }));
  check(equal(report.messages('bad.test.ts'), ['helper', 'own', 'late']));
});

test.each([
  ["test('t', { timout: 1 }, () => {})", /unknown option timout/],
  ["test('t', { timeout: '1' }, () => {})", /timeout must be a number/],
  ["test('t')", /expected a function/],
  ["test('outer', () => { test('inner', () => {}); })", /cannot be called inside a test/],
])('%s is refused', async (text, complaint) => {
  check(complaint.test((await run(text)).problems[0]));
});

test('node runs a test file by itself', async () => {
  const project = new Project({
    'a.test.js': `${IMPORTS}
      afterAll(() => console.log('down'));
      test('fails', () => { check(equal([1], [2]), 'first', 4); check(false, 'second'); });
      await new Promise((resolve) => setTimeout(resolve, 20));
      test('exits', () => { process.exit(0); }); test('passes', () => { console.log('last'); });`,
    'b.test.cjs': "const { test, check } = require('everycheck/test'); test('passes', () => { check(true); });",
    'c.test.js': `${IMPORTS} test('passes', () => {}); process.on('exit', () => check(false, 'on exit')); throw new Error('at the top');`,
  });
  const [failing, passing, throwing] = await Promise.all(
    ['a.test.js', 'b.test.cjs', 'c.test.js'].map((file) => project.node([file])),
  );
  check(failing.status === 1 && failing.stdout.startsWith('last\ndown\n'));
  check(
    /a\.test\.js:3:29 {2}first \(code 4\)[\s\S]*\[0\] {2}1, expected 2[\s\S]*second[\s\S]*Tests: 1 passed, 2 failed/.test(
      failing.stdout,
    ),
  );
  check(passing.status === 0 && passing.stdout.includes('Tests: 1 passed, 0 failed'));
  check(throwing.status === 1 && throwing.stdout.includes('at the top') && throwing.stdout.includes('  on exit'));
});

test('a table is spread only if all its rows are arrays, and no value can spoil a title', async () => {
  const report =
    await run(`const ring = {}; ring.ring = ring; const { proxy, revoke } = Proxy.revocable({}, {}); revoke();
    const table = [null, [], [1, 2]]; let index = 0;
    test.each(table)('mixed %j', (value, { name }) => { check(value === table[index++] && name.startsWith('mixed')); });
    test.each([[1], [1, 2]])('ragged %d', (a, b, { name }) => { check(typeof b !== 'object' && name === 'ragged 1'); });
    test.each([[ring, undefined, 1n, { toJSON() { throw 1; } }]])('%j %j %j %j', () => {});
    test.each([['7', '2.5', '1.5x', -0, 3]])('%S %F %d %i %f %s %O', () => {});
    test.each([[new URL('a:b'), proxy]])('%s %s', () => {});
    test.each([{ Big: 1, get bad() { throw 1; } }])('$Big $bad', () => {});`);
  check(equal(report.problems, []));
  check(
    equal(
      report.tests.slice(5).map(({ name }) => name),
      [
        '[Circular] undefined "1" { toJSON: [Function: toJSON] }',
        '%S %F 7 2 1.5 -0 3',
        'a:b <Revoked Proxy>',
        '1 { Big: 1, bad: [Getter] }',
      ],
    ),
  );
});
