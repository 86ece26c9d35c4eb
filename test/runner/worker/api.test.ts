// What of the test API needs a real process. Its rules are tested on the engine alone, in ../engine.
import { beforeAll, check, equal, test } from 'everycheck/test';
import { IMPORTS, Project } from '../../support/project.js';

const report = {};

beforeAll(async () => {
  const project = new Project({
    'exits.test.ts': `
      test('holds', async () => {
        check(exits(() => process.exit(3), 3)); check(exits(() => { try { process.exit(); } catch {} }, 0));
        check(exits(() => ensure(false, 'stop', 4), 4)); check(!exits(() => {}));
        check(await exits(() => new Promise(() => setTimeout(() => process.exit(5), 1)), 5)); });
      test('explains', () => { check(exits(() => process.exit(1), 2)); check(exits(() => 7)); check(exits(() => { throw new TypeError('no'); })); });`,
    'mocks.test.ts': `let kept;
      test('mocks', ({ signal }) => { kept = signal; mock.method(Math, 'abs', () => 9); mock.timers.enable({ apis: ['setTimeout', 'Date'] });
        const fn = mock.fn(); setTimeout(fn, 1e6); mock.timers.tick(1e6); check(Math.abs(1) === 9 && fn.mock.callCount() === 1 && !signal.aborted); });
      test('restored', async () => { check(Math.abs(1) === 1 && Date.now() > 1e12 && kept.aborted); await new Promise((resolve) => setTimeout(resolve, 1)); });
      test('times out', { timeout: 200 }, () => { mock.timers.enable(); return new Promise((resolve) => setTimeout(resolve, 1)); });`,
    'warns.test.ts': `test('warns', () => { for (const n of [1, 2]) { check(false, 'each', 1, true); check(false, { msg: 'once', warn: 'once' }); } });`,
    'only.test.ts': "test.only('only', () => { check(level === 2); });",
    'places.test.ts': `
      interface Gone {
        when: 'compiled' }
      import { define } from './test/helper.js';
      describe('placed', () => {
        test('plain', () => {});
        test.each([1,
          2])('row %d', () => {});
        define('by a helper');
      });`,
    'test/helper.ts': `import { check, test } from 'everycheck/test';
      export const positive = (n: number) => check(n > 0, 'helper');
      export const define = (name: string) => test(name, () => {});`,
    'good.test.ts': 'check(true); check(true);',
    'bad.test.ts':
      "import { positive } from './test/helper.js'; positive(-1); check(false, 'own'); setTimeout(() => check(false, 'late'), 10);",
    'skipped.test.ts': "check(false, 'not here', 77);",
  });
  Object.assign(report, await project.report(['-j1', '--level=2'], { env: { CI: 'true' } }));
});

test('exits sees process.exit and a CheckError', () => {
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

test('mocks are restored after each test, and a timeout mentions the fake timers', () => {
  check(report.statuses.mocks === 'passed' && report.statuses.restored === 'passed', report.problems);
  check(report.test('times out').failures[0].detail.startsWith('1 fake timer is pending'));
});

test('warnings are attached and counted', () => {
  check(
    equal(
      report.test('warns').warnings.map(({ message }) => message),
      ['each', 'once', 'each'],
    ),
  );
  check(report.statuses.warns === 'passed' && report.counts.warnings === 3);
});

test('.only fails where CI is set', () => {
  check(report.messages('only').length === 1 && /--allow-only/.test(report.messages('only')[0]));
});

test('tests have their places in the source', () => {
  const placed = report.tests.filter(({ file }) => file === 'places.test.ts');
  check(
    equal(
      placed.map(({ line, column }) => `${line}:${column}`),
      ['6:9', '7:14', '7:14', '9:9'],
    ),
  );
});

test('a file without tests is one test, and helpers under test/ are test code', () => {
  check(
    equal(
      ['bad', 'good', 'skipped'].map((name) => report.statuses[`${name}.test.ts`]),
      ['failed', 'passed', 'skipped'],
    ),
  );
  check(equal(report.messages('bad.test.ts'), ['helper', 'own', 'late']));
});

test('--allow-only, --fail-on-warn, --strict and --no-capture reach the engine', async () => {
  const { stdout, stderr, status } = await new Project({
    'a.test.ts': `test.only('warns', () => { check(false, { warn: true }); check(true); });
      test.only('idle', () => {});
      test.only('prints', () => { console.log('out'); console.error('err'); check(true); });`,
  }).run(['--allow-only', '--fail-on-warn', '--strict', '--no-capture'], { env: { CI: 'true' } });
  check(stdout.startsWith('out\n') && stderr === 'err\n', [stdout, stderr]);
  check(
    status === 1 && /--fail-on-warn is set[\s\S]*--strict is set[\s\S]*Tests: 1 passed, 2 failed/.test(stdout),
    stdout,
  );
});

test('node runs a test file by itself', async () => {
  const project = new Project({
    'a.test.js': `${IMPORTS}
      afterAll(() => console.log('down'));
      test('fails', () => { check(equal([1], [2]), 'first', 4); check(false, 'second'); });
      await new Promise((resolve) => setTimeout(resolve, 20));
      test('exits', () => { process.exit(0); }); test('passes', () => { console.log('last'); });`,
    'b.test.cjs': "const { test, check } = require('everycheck/test'); test.only('passes', () => { check(true); });",
    'c.test.js': `${IMPORTS} test.only('passes', () => {}); process.on('exit', () => check(false, 'on exit')); throw new Error('at the top');`,
  });
  const [failing, passing, throwing] = await Promise.all(
    ['a.test.js', 'b.test.cjs', 'c.test.js'].map((file) =>
      project.node([file], { env: { CI: file === 'b.test.cjs' ? 'false' : '1' } }),
    ),
  );
  check(failing.status === 1 && failing.stdout.startsWith('last\ndown\n'));
  check(
    /a\.test\.js:3:29 {2}first \(code 4\)[\s\S]*\[0\] {2}1, expected 2[\s\S]*second[\s\S]*Tests: 1 passed, 2 failed/.test(
      failing.stdout,
    ),
  );
  check(passing.status === 0 && passing.stdout.includes('Tests: 1 passed, 0 failed'));
  check(throwing.status === 1 && throwing.stdout.includes('at the top') && throwing.stdout.includes('  on exit'));
  check(throwing.stdout.includes('--allow-only'));
});
