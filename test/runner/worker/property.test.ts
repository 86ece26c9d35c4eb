import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

const NAMES = '{ check, describe, ensure, forAll, knownIssue, skip, test, throws }';
const HEAD = `import fc from 'fast-check'; import ${NAMES} from 'everycheck/test';
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms)); const small = fc.integer({ min: 0, max: 1e6 });`;
const project = (files) => new Project(files, { links: ['fast-check'] });
const detailOf = (report, name) => report.test(name).failures[0]?.detail ?? '';

test.concurrent('a falsified property reports the smallest input, and the checks of that input alone', async () => {
  const report = await project({
    'a.test.ts': `${HEAD}
      test('checks', () => forAll(small, fc.constant('x'), (n, text) => { check(n < 100); check(n < 500); check(text === 'y' || n < 100); }));
      test('throws', () => forAll(small, (n) => { if (n >= 100) throw new RangeError('at ' + n); }));
      test('false', () => forAll(small, (n) => n < 100));
      test('async', () => forAll(small, async (n) => { await null; ensure(n < 100); }));
      test('promise', () => forAll(small, (n) => Promise.resolve(n < 100)));
      test('not awaited', () => { forAll(small, async (n) => { await new Promise(setImmediate); check(n < 100); }); });
      test('changed', () => forAll(small.map((n) => [n]), (list) => list.pop() < 100));
      describe('body', () => { forAll(small, async (n) => n < 100); });
      test('holds', () => { let runs = 0; forAll(small, (n) => { fc.pre(n % 2 === 0); runs++; }); check(runs === 100);
        forAll(small, () => { runs++; }, { runs: 7 }); check(runs === 107); });
      test('excused', () => knownIssue('large', () => forAll(small, (n) => { check(n < 100); })));
      test('skips', () => forAll(small, () => skip('not here')));
      test('vacuous', () => forAll(small, () => { fc.pre(false); }, { runs: 1 }));
      test('once', () => { let calls = 0; return forAll(small, () => Promise.resolve(calls++ > 0)); });
      test('stray', () => forAll(fc.constant(3), async () => { setTimeout(() => { throw new Error('stray'); }); await sleep(20); }));
      test('misuse', () => {
        check(throws(() => forAll(() => {}), /an arbitrary/)); check(throws(() => forAll(1, () => {}), /not 1/));
        check(throws(() => forAll(small), /a function/)); check(throws(() => forAll(small, () => {}, { numRuns: 1 }), /unknown option numRuns/));
        check(throws(() => forAll(small, () => {}, { runs: 0 }), /above 0/)); });`,
  }).report(['--seed=1']);
  const { failures } = report.test('checks');
  check(
    equal(
      failures.map(({ source }) => source),
      ['n < 100', "text === 'y' || n < 100"],
    ),
  );
  check(equal(failures[0].values, [{ source: 'n', value: '100' }]));
  check(failures[0].detail === 'Counterexample: 100, "x"\nReplay: npx everycheck a.test.ts --seed 1');
  for (const name of ['throws', 'false', 'async', 'promise', 'not awaited', 'body'])
    check(detailOf(report, name).startsWith('Counterexample: 100\n') && report.messages(name).length === 1, name);
  check(detailOf(report, 'changed').startsWith('Counterexample: [100]'));
  check(detailOf(report, 'stray').startsWith('While trying the input: 3'));
  const statuses = ['holds', 'excused', 'misuse', 'skips', 'vacuous', 'once'].map((name) => report.statuses[name]);
  check(equal(statuses, ['passed', 'passed', 'passed', 'skipped', 'failed', 'failed']));
});

test.concurrent('the last counterexample comes first, and its seed replays it', async () => {
  const suite = project({
    'a.test.ts': `${HEAD} test('p', () => { const seen = []; forAll(small, (n) => { seen.push(n); return !!process.env.MENDED || n < 100; }); console.log(seen.join()); });`,
  });
  const first = await suite.report();
  const [, seed] = /--seed (\d+)/.exec(detailOf(first, 'p'));
  const [again, replayed, mended, deeper] = await Promise.all([
    suite.report(),
    suite.report(['--seed', seed, '--no-cache']),
    suite.report([], { env: { MENDED: '1' } }),
    suite.report(['--level=2'], { env: { MENDED: '1' } }),
  ]);
  check(/^100\b/.test(again.test('p').output) && detailOf(again, 'p') === detailOf(first, 'p'));
  check(replayed.test('p').output === first.test('p').output);
  // fast-check follows the counterexample with what else it would have shrunk to, which depends on the seed.
  const [inputs, more] = [mended, deeper].map((report) => report.test('p').output.split(','));
  check(mended.ok && deeper.ok && inputs[0] === '100' && more[0] === '100');
  check(inputs.length > 100 && more.length - inputs.length === 100);
});

test.concurrent('an input that hangs or crashes is named', async () => {
  const report = await project({
    'a.test.ts': `${HEAD} const digit = fc.constantFrom(1, 2, 7);
      test('waits', { timeout: 200 }, () => forAll(digit, async (n) => { if (n === 7) { check(n < 7); await new Promise(() => {}); } }));
      test('spins', { timeout: 200 }, () => forAll(digit, (n) => { while (n === 7); }));
      test('dies', () => forAll(digit, (n) => { if (n === 7) process.kill(process.pid, 'SIGKILL'); }));
      test('exits', () => forAll(digit, (n) => { if (n === 7) process.exit(0); }));
      test('later', () => { forAll(digit, () => {}); process.kill(process.pid, 'SIGKILL'); });`,
  }).report(['--seed=1']);
  for (const name of ['waits', 'spins', 'dies', 'exits'])
    check(/^While trying the input: 7\nReplay: .* --seed 1/.test(detailOf(report, name)), name);
  check(report.test('waits').failures[1].source === 'n < 7' && detailOf(report, 'later') === '');
});

test.concurrent("it runs on the file's own instance of fast-check, imported or required", {
  skip: lacks('symbolic links'),
}, async () => {
  const body = `fc.configureGlobal({ numRuns: 3 });
    test('own', () => { let runs = 0; forAll(fc.nat(), () => { runs++; }); fc.resetConfigureGlobal(); check(runs === 3); });`;
  const suite = project({
    'a.test.js': HEAD + body,
    'b.test.cjs': `const fc = require('fast-check'); const ${NAMES} = require('everycheck/test'); ${body}`,
  });
  for (const { status, stdout } of await Promise.all([
    suite.run(['-j1']),
    suite.node(['a.test.js']),
    suite.node(['b.test.cjs']),
  ]))
    check(status === 0 && stdout.includes('0 failed'), stdout);
});
