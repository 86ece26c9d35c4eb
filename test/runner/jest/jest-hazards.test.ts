// What Jest lets pass, or does not survive, and what is added to it.
import { check, equal, test } from 'everycheck/test';
import { jestProject, surprises } from './project.js';
import { SHUFFLED, UNLOADABLE } from './suites/limits.js';

test('no false greens', async () => {
  const report = await jestProject(
    {
      'a.test.js': `const { check } = require('everycheck');
      test('fails for an exit', () => { try { process.exit(0); } catch {} });
      test('fails for an exit in a timer', (done) => void setTimeout(() => process.exit(0)));
      test('fails for never settling', () => new Promise(() => {}));
      test('fails for null', () => { throw null; });
      test('fails for a caught check', () => { try { check(false); } catch {} });
      test('fails for resolves without await', () => { expect(Promise.resolve(1)).resolves.toBe(2); });
      test('fails for a late check', () => { setTimeout(() => check(false), 20); });
      test('fails for a last rejection', () => { Promise.reject(new Error('lost')); });`,
      'group.test.js': `describe('fails', () => { throw new Error('in a group'); });`,
      'hook.test.js': `describe('fails', () => { afterAll(() => expect(1).toBe(2)); test('fails too', () => { throw 'no'; }); });`,
      'fails-to-parse.test.js': `test('a', () => {});\nconst = 1;`,
      'fails-to-import.test.js': `\nimport './gone';\ntest('a', () => {});`,
      'fails-by-exit.test.js': 'process.exit(0);',
      'fails-empty.test.js': '',
      'ours.test.js': `import { test as ours } from 'everycheck/test';
      ours('fails for its count', () => { expect.assertions(1); }); test('fails for a rejection', () => { Promise.reject(1); });`,
      'returns.test.js': `describe('fails', () => [1].map((n) => test('fails too', () => {})));`,
      'idle-hook.test.js': `describe('fails', () => { beforeEach(() => {}); }); test('other', () => {});`,
      'fails-by-a-late-log.test.js': `test('leaves a timer', () => void setTimeout(() => console.log('late')));`,
      'fails-by-a-late-require.test.js': `test('leaves a timer', () => void setTimeout(() => require('os')));`,
    },
    { verbose: false },
  ).report(['--timeout', '0', '-i']);
  check(equal(surprises(report), []) && report.tests.length === 25 && report.status === 1);
  for (const name of ['fails-to-parse.test.js', 'fails-to-import.test.js'])
    check(report.test(name).failures[0].line === 2);
});

test('no lost results, and nothing left for the next file', async () => {
  const project = jestProject({
    'a.test.js': `test('first', () => {});
      test('fails by a kill', () => void process.kill(process.pid, 'SIGKILL')); test('third', () => {});`,
    'b.test.js': `test('leaves much', () => {
        setInterval(() => {}, 1000); jest.useFakeTimers({ now: 0 }); expect.extend({ toLeak() {} }); process.env.LEFT = '1';
        jest.spyOn(JSON, 'stringify').mockReturnValue(''); jest.spyOn(require('fs'), 'readFileSync').mockReturnValue(''); jest.doMock('os', () => 1);
      });
      test('fails readably', () => { const loop = { n: 1n, s: Symbol('s') }; loop.loop = loop; expect(loop).toBe(1); });`,
    'c.test.js': `test('sees none of it', () => expect([Date.now() > 1e6, expect.toLeak, process.env.LEFT, JSON.stringify(1), require('fs').readFileSync.mock, typeof require('os')])
      .toEqual([true, undefined, undefined, '1', undefined, 'object']));`,
  });
  const report = await project.report(['-i']);
  check(equal(surprises(report), []) && report.tests.length === 6);
  check(report.messages('fails readably')[0].includes('{"loop": [Circular], "n": 1n, "s": Symbol(s)}'));
  check(JSON.stringify(report).includes('b.test.js left an interval running'));
});

test('a failed expect shows its line and its difference, beside a check', async () => {
  const { stdout } = await jestProject({
    'a.spec.ts': `import { check } from 'everycheck';
      interface Box { n: number }
      test('both', () => {
        const box: Box = { n: 1 };
        check(box.n === 3);
        expect(box).toEqual({ n: 2 });
      });`,
  }).run();
  check(/a\.spec\.ts:5:.*box\.n +1.*a\.spec\.ts:6:.*- +"n": 2,\s+\+ +"n": 1,/s.test(stdout), stdout);
  check(stdout.includes('expect(box).toEqual({ n: 2 })') && !stdout.includes('jest-30'), stdout);
});

test('no test passes in a file that Jest cannot load', async () => {
  const report = await jestProject(UNLOADABLE).report(['-i']);
  const failing = new Set(report.tests.flatMap(({ file, status }) => (status === 'failed' ? file : [])));
  check(failing.size === 6 && report.counts.passed === 0, report.problems);
  check(JSON.stringify(report).includes('it needs @babel/preset-typescript'));
});

test('imports need a Babel that compiles them, and a setting of swc that we lack is named', async () => {
  const files = { 'a.test.js': "import 'node:os'; test('loads', () => {});" };
  const keeping = await jestProject({ ...files, '.babelrc': { presets: [['@babel/env', { modules: false }]] } }).run();
  check(keeping.status === 1 && keeping.stdout.includes('it needs @babel/preset-env'), keeping.stdout);
  const swc = await jestProject(files, { transform: { js$: ['@swc/jest', { module: { noInterop: true } }] } }).run();
  check(swc.status === 2 && swc.stderr.includes('"noInterop"'), swc.stderr);
});

test("--randomize gives Jest's order for a seed", async () => {
  const report = await jestProject(SHUFFLED).report(['--randomize', '--seed=7']);
  check(report.status === 0 && report.counts.passed === 9, report.problems);
});

test('--bail lets a file end, and an exit code counts where Jest has one process', async () => {
  const project = jestProject({
    'a.test.js': "test('fails', () => { throw 1; }); test('goes on', () => {});",
    'b.test.js': "test('leaves a code', () => { process.exitCode = 3; });",
  });
  check(equal((await project.report(['-i', '--bail'])).statuses, { fails: 'failed', 'goes on': 'passed' }));
  check((await project.run(['-i', 'b.test.js'])).status === 1);
});
