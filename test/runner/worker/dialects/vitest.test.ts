import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';
import { suiteFor } from './vitest-suite.js';

const IMPORTS = "import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';";
const MANIFEST = { type: 'module', devDependencies: { vitest: '^4.1.0' } };

function statusByTitle(name) {
  const title = name.split(' > ').at(-1);
  return title.startsWith('fails') ? 'failed' : title.startsWith('skips') ? 'skipped' : 'passed';
}

const misjudged = ({ tests }) =>
  tests
    .filter(({ name, status }) => status !== statusByTitle(name))
    .map(({ name, status, failures }) => `${name} ${status}: ${failures[0]?.message}`);

test.each([
  [1, 60],
  [2, 63],
  [3, 63],
  [4, 63],
])('the verdicts are those of Vitest %i', async (major, count) => {
  const files = suiteFor(major);
  const project = new Project(files);
  const report = await project.report(['--ci', '--maxWorkers=1']);
  check(equal(misjudged(report), []));
  check(report.tests.length === count && report.status === 1);
  check(report.stderr.includes('running as vitest would, by vitest.config.ts'));
  const titles = ['row 1 has 2 and b', "fields 1 'x'", 'table 1 2', 'group x > has its row'];
  check(equal(titles.filter(report.test), titles));
  check(report.messages('fails softly').length === 2);
  const stored = '__snapshots__/expecting.spec.ts.snap';
  check(project.read(stored) === files[stored]);
});

test('nothing passes wrongly, and no result is lost', async () => {
  const project = new Project({
    'package.json': MANIFEST,
    'greens.spec.ts': `${IMPORTS}
      import { check } from 'everycheck/test';
      test('fails by exiting', () => { try { process.exit(0); } catch {} });
      test('fails by never settling', { timeout: 0 }, () => new Promise(() => {}));
      test.each([undefined, null, 'no'])('fails by throwing %s', (value) => { throw value; });
      test('fails a check that is caught', () => { try { check(1 > 2); } catch {} });
      test('a check counts as an assertion', () => { expect.assertions(2); expect(1).toBe(1); check(1 < 2); });
      test('fails an expect in a timer', () => { setTimeout(() => expect(1).toBe(2), 5); });
      test('is slow', () => new Promise((resolve) => setTimeout(resolve, 30)));
      test('hears its own rejection', () => new Promise((resolve) => {
        process.once('unhandledRejection', resolve);
        Promise.reject(new Error('expected'));
      }));
      describe('hooks', () => {
        let isUndone = false;
        describe('inner', () => {
          beforeEach(() => { throw new Error('hook'); });
          afterEach(() => { isUndone = true; });
          test('fails in a hook', () => {});
        });
        test('and is torn down', () => expect(isUndone).toBe(true));
      });
      describe('fails in its body', () => { throw new Error('body'); });
      describe('fails with no tests', () => {});
      test('fails by a rejection', () => { Promise.reject(new Error('late')); });`,
    'lost.spec.ts': `${IMPORTS}
      test('before', () => {});
      test('fails by spinning', { timeout: 50 }, () => { for (;;); });
      test('fails by dying', () => { expect.soft(1).toBe(2); process.kill(process.pid, 'SIGKILL'); });
      test('after', () => {});`,
    'fails to parse.spec.ts': `${IMPORTS}\nconst = 1;`,
    'fails to import.spec.ts': `${IMPORTS}\nimport './missing';`,
    'fails for being empty.spec.ts': IMPORTS,
    ...Object.fromEntries(
      ['a', 'b'].map((name) => [
        `leaves-${name}.spec.ts`,
        `${IMPORTS}
        test('${name} sees nothing of another file', () => {
          expect(['toBeOdd' in expect(1), globalThis.left, process.env.LEFT, Date.now() > 1]).toEqual([false, undefined, undefined, true]);
          expect.extend({ toBeOdd: () => ({ pass: true }) });
          vi.stubEnv('LEFT', '1').stubGlobal('left', 1).stubGlobal('process', {}).useFakeTimers({ now: 0 });
          vi.spyOn(JSON, 'stringify').mockReturnValue('');
        });`,
      ]),
    ),
  });
  const report = await project.report(['--jobs', '1']);
  check(equal(misjudged(report), []));
  check(report.tests.length === 24 && report.status === 1);
  check(report.messages('fails by dying').length === 2);
  check(report.test('fails to parse.spec.ts').failures[0].line === 2);
});

test('a failed expect shows its line and what differs, beside a check, and what we lack is named', async () => {
  const project = new Project({
    'package.json': MANIFEST,
    'a.spec.ts': `import { aroundAll, bench, expect, test } from 'vitest';
      import { check } from 'everycheck/test';
      test('both', () => {
        const user: object = { id: 1, name: 'a' };
        check(Object.keys(user).length === 3);
        expect(user).toEqual({ id: expect.any(Number), name: 'b' });
      });
      test('bench', () => bench('x', () => {}));
      test('aroundAll', () => aroundAll(() => {}));`,
  });
  const { stdout, status } = await project.run();
  check(status === 1);
  check(/Object\.keys\(user\)\.length +2/.test(stdout));
  check(stdout.includes('6 │ expect(user).toEqual(') && stdout.includes(".name  'a', expected 'b'"));
  check(!stdout.includes('.id '));
  check(stdout.includes("Vitest's bench() is not supported") && stdout.includes("Vitest's aroundAll() is not"));
});

test('environments are chosen by comment, by glob and by default, with their options', async () => {
  const project = new Project(
    {
      'package.json': { type: 'module', devDependencies: { vitest: '^3.2.0' } },
      'vitest.config.js': `export default { test: {
        globals: true, environment: './own.js', environmentMatchGlobs: [['dom/**', 'jsdom']], css: true,
        environmentOptions: { jsdom: { url: 'http://localhost/all', userAgent: 'agent' }, mark: 1 },
      } };`,
      'own.js': `export default { name: 'own', transformMode: 'ssr', setup(global, { mark }) {
        global.mark = mark;
        return { teardown() { delete global.mark; } };
      } };`,
      'own.spec.js': "test('own', () => expect([mark, typeof document]).toEqual([1, 'undefined']));",
      'dom/look.module.css': '.hidden { display: none; opacity: 0.5 }',
      'dom/a.spec.js': `import look from './look.module.css';
        test('by glob', () => {
          expect([location.pathname, navigator.userAgent, typeof mark]).toEqual(['/all', 'agent', 'undefined']);
          expect(AbortSignal.abort().reason).toBeInstanceOf(DOMException);
          document.body.className = look.hidden;
          expect([getComputedStyle(document.body).display, look.other]).toEqual(['none', undefined]);
        });`,
      'b.spec.js': `import './own.js';
        // @vitest-environment jsdom
        // @vitest-environment-options { "url": "http://localhost/own" }
        test('by comment', () => expect(location.pathname).toBe('/own'));`,
    },
    { links: ['jsdom'] },
  );
  const report = await project.report(['--jobs', '1']);
  check(equal(report.problems, []) && report.tests.length === 3);
});
