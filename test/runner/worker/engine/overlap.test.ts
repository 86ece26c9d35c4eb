import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

const SLEEP = 'const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));';
const run = (text, ...flags) => new Project({ 'a.test.ts': SLEEP + text }).report(flags);

test.concurrent('concurrent tests overlap five at a time, and others wait for them', async () => {
  const report = await run(`let running = 0, most = 0, ended = 0;
    const work = async () => { most = Math.max(most, ++running); await sleep(5); running--; ended++; };
    test.concurrent.each([1, 2, 3])('top %d', work);
    describe.concurrent('group', () => { afterAll(() => { check(ended >= 8); });
      test.each([1, 2, 3, 4])('%d', work); describe('inner', () => { test.each([1, 2, 3, 4])('%d', work); }); });
    test('after', async () => { check(most === 5 && ended === 11); await sleep(5); check(running === 0); });
    test.concurrent('last', work); test.concurrent.skip('skipped', work);`);
  check(equal(report.problems, []));
  check(report.counts.passed === 13 && report.counts.skipped === 1);
});

test.concurrent('each check, line, mock and stray error is charged to its own test', async () => {
  const report = await run(`const api = { get: () => 'real', put: () => 'real' };
    describe.concurrent('g', () => {
      test('quick', async () => { mock.method(api, 'get', () => 'quick'); await sleep(1); console.log('quick'); });
      test('slow', async () => { mock.method(api, 'get', () => 'slow'); mock.method(api, 'put', () => 'slow');
        await sleep(40); check(api.get() === 'slow' && api.put() === 'slow'); console.log('slow'); });
      test('checks', async () => { await sleep(5); check(1 > 2); });
      test('throws', async () => { setTimeout(() => { throw new Error('stray'); }, 2); await sleep(20); });
      test('rejects', async () => { await sleep(2); Promise.reject(new Error('lost')); await sleep(20); });
      test('exits', async () => { await sleep(2); process.exit(0); });
      test('hangs', { timeout: 30 }, () => new Promise(() => {}));
    });
    test('after', () => { check(api.get() === 'real' && api.put() === 'real'); });`);
  check(
    equal(
      report.tests.map(({ failures, output }) => failures.map(({ kind }) => kind).join() + (output ?? '')),
      ['quick\n', 'slow\n', 'check', 'error', 'error', 'exit', 'timeout', ''],
    ),
  );
});

test.concurrent.each([
  ['for (;;);', 'timeout'],
  ["process.kill(process.pid, 'SIGKILL');", 'crash'],
])('after %s among overlapping tests only the guilty one fails', async (deed, kind) => {
  const report = await run(
    `test('before', () => { check(true); });
    describe.concurrent('g', () => {
      test('innocent', async () => { console.log('once'); check(true); await sleep(30); check(true); });
      test('guilty', async () => { await sleep(5); ${deed} });
      test('wrong', async () => { check(true); check(false); await sleep(30); }); });
    test('after', () => {});`,
    '--timeout=200',
  );
  check(
    equal(
      report.tests.map(({ failures }) => failures.map((failure) => failure.kind).join()),
      ['', '', kind, 'check', ''],
    ),
  );
  check(report.test('g > innocent').output === 'once\n' && report.files[0].passedChecks === 4);
});

test.concurrent('a crash that no test repeats alone fails the file, and subtests are told apart too', async () => {
  const project = new Project({
    'a.test.ts': `${SLEEP} let running = 0;
      test.concurrent.each(['one', 'two'])('%s', async () => { if (++running > 1) process.kill(process.pid, 'SIGKILL'); await sleep(5); running--; });`,
    'b.test.js': `import { describe, it } from 'node:test'; ${SLEEP}
      describe('n', { concurrency: true }, () => { it('innocent', () => sleep(30));
        it('guilty', async () => { await sleep(5); process.kill(process.pid, 'SIGKILL'); }); });`,
  });
  const report = await project.report();
  const failed = report.tests.filter(({ status }) => status === 'failed').map(({ name }) => name);
  check(equal(failed, ['a.test.ts', 'n > guilty']));
  check(report.test('a.test.ts').failures[0].detail.endsWith('none did it alone: one, two'));
});
