import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';
import { modulesSuiteFor } from './vitest-modules-suite.js';
import { rulesSuiteFor } from './vitest-rules-suite.js';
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
  [1, 60, 54],
  [2, 65, 57],
  [3, 65, 57],
  [4, 65, 67],
  [5, 65, 68],
])('the verdicts are those of Vitest %i', async (major, ...counts) => {
  const files = suiteFor(major);
  const projects = [new Project(files), new Project(rulesSuiteFor(major))];
  const [report, rules] = await Promise.all(projects.map((project) => project.report(['--ci', '--maxWorkers=1'])));
  check(equal([report, rules].flatMap(misjudged), []));
  check(equal([report.tests.length, rules.tests.length], counts) && report.status === 1);
  check(report.stderr.includes('running as vitest would, by vitest.config.ts'));
  const titles = ['row 1 has 2 and b', 'table 1 2', 'group x > has its row'];
  check(equal(titles.filter(report.test), titles));
  check(report.messages('fails softly').length === 2);
  const stored = '__snapshots__/expecting.spec.ts.snap';
  check(projects[0].read(stored) === files[stored]);
});

test('what Vitest leaves to Node has the rules of Node', async () => {
  const report = await new Project(modulesSuiteFor(4), { links: ['jsdom'] }).report();
  check(equal(misjudged(report), []) && report.tests.length === 17);
});

test.each([
  [3, 0],
  [4, 1],
])('a standard decorator runs only before Vite 8: Vitest %i', async (major, status) => {
  const project = new Project({
    'package.json': { type: 'module', devDependencies: { vitest: `^${major}.1.0`, vite: `^${major + 4}.0.0` } },
    'a.spec.ts': `${IMPORTS} @((value: unknown) => value) class Cart {} test('is a class', () => new Cart());`,
  });
  check((await project.run()).status === status);
});

test('testTransformMode compiles a file for a server, whatever its environment', async () => {
  const source = (path) =>
    `${IMPORTS} test('has its URL', () => expect(new URL('./a.png', import.meta.url).pathname).toBe(${path}));`;
  const report = await new Project(
    {
      'package.json': { type: 'module', devDependencies: { vitest: '^3.2.0' } },
      'vitest.config.js':
        "export default { test: { environment: 'jsdom', testTransformMode: { ssr: ['**/server.spec.js'] } } };",
      'page.spec.js': source("'/a.png'"),
      'server.spec.js': source("new URL(import.meta.url).pathname.replace('server.spec.js', 'a.png')"),
    },
    { links: ['jsdom'] },
  ).report();
  check(report.ok && report.tests.length === 2, report.problems);
});

test.each([
  ['vitest.workspace.json', '["packages/*"]'],
  ['vitest.workspace.js', "export { default } from './list.json';"],
])('%s may take its projects from a list in JSON', async (name, text) => {
  const report = await new Project({
    'package.json': { type: 'module', devDependencies: { vitest: '^2.1.0' } },
    [name]: text,
    'list.json': '["packages/*"]',
    'packages/cart/a.spec.js': `${IMPORTS} test('listed', () => {});`,
    'b.spec.js': `${IMPORTS} test('not listed', () => {});`,
  }).report();
  check(equal(report.statuses, { listed: 'passed' }));
});

test('nothing passes wrongly, no result is lost, and a failure shows what differs', async () => {
  const project = new Project({
    'package.json': MANIFEST,
    'greens.spec.ts': `${IMPORTS}
      import { check } from 'everycheck/test';
      test('fails by exiting', () => process.exit(0));
      test('fails by never settling', { timeout: 0 }, () => new Promise(() => {}));
      test.each([undefined, null, 'no'])('fails by throwing %s', (value) => { throw value; });
      test('fails a check that is caught', () => { try { check(1 > 2); } catch {} });
      test.fails('fails a check that was not expected', () => { try { check(1 > 2); } catch {} throw new Error('expected'); });
      test('a check counts as an assertion', () => { expect.assertions(2); expect(1).toBe(1); check(1 < 2); });
      test('hears its own rejection', () => new Promise((resolve) => {
        process.once('unhandledRejection', resolve);
        Promise.reject(new Error('expected'));
      }));
      test('fails with a difference', () => expect({ id: 1, name: 'a' }).toEqual({ id: expect.any(Number), name: 'b' }));
      describe('with a hook', () => {
        beforeEach(() => check(1 < 2));
        test('fails, since that check is not its own', () => expect.hasAssertions());
      });
      describe('fails with no tests', () => {});`,
    'fails by a rejection.spec.ts': `${IMPORTS}
      let tries = 0;
      test('is not tried again for it', { retry: 1 }, () => { if (++tries === 1) Promise.reject(new Error('stray')); });`,
    'fails by a timer.spec.ts': `${IMPORTS}
      test.fails('fails by passing', () => new Promise((resolve) => setTimeout(() => { resolve(); throw new Error('stray'); })));`,
    'fails by an obsolete snapshot.spec.ts': `${IMPORTS} test('takes none', () => {});`,
    '__snapshots__/fails by an obsolete snapshot.spec.ts.snap': '// Vitest Snapshot v1\n\nexports[`gone 1`] = `1`;\n',
    'body.spec.ts': `${IMPORTS}
      test('skips, since the file is not collected', () => {});
      describe('fails in its body', () => { throw new Error('body'); });`,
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
  const report = await project.report(['--jobs', '1', '--ci']);
  check(equal(misjudged(report), []));
  check(report.tests.length === 29 && report.status === 1);
  check(report.messages('fails by dying').length === 2);
  check(report.test('fails to parse.spec.ts').failures[0].line === 2);
  const shown = JSON.stringify(report.test('fails with a difference').failures);
  check(shown.includes(".name  'a', expected 'b'") && !shown.includes('.id '));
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
