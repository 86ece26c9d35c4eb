import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const passing = (name) => `import { test } from 'vitest'; test('${name}', () => {});`;
const vitestProject = (files, options) =>
  new Project({ 'package.json': { type: 'module', devDependencies: { vitest: '^3.2.0' } }, ...files }, options);

test('a configuration may be an async function that imports its runner, and what it has in vain is named', async () => {
  const project = vitestProject({
    'vite.config.ts': `import { defineConfig, mergeConfig } from 'vite';
      import react from '@vitejs/plugin-react';
      import base from './base';
      export default defineConfig(async ({ mode }) => mergeConfig(base, {
        plugins: [react()],
        test: { root: 'app', include: [mode + '/*.js'], pool: 'forks', tiemout: 1 },
      }));`,
    'base.ts': `import { defineConfig } from 'vitest/config';
      export default defineConfig({ test: { retry: 1, testTimeout: 20, exclude: ['**/old.js'] } });`,
    'app/test/a.js': `import { expect, test } from 'vitest';
      let tries = 0;
      test('retried', () => expect(++tries).toBe(2));
      test('slow', () => new Promise((resolve) => setTimeout(resolve, 400)));`,
    'app/test/old.js': passing('old'),
    'app/other.spec.js': passing('other'),
  });
  const report = await project.report();
  check(equal(report.statuses, { retried: 'passed', slow: 'failed' }));
  check(report.stderr.includes('running as vitest would, by vite.config.ts and base.ts'));
  check(/"tiemout" is no option/.test(report.stderr));
  check(!report.stderr.includes('pool'));
});

test.each([
  ['\nthrow new Error("broken");', /vitest\.config\.js:2: .*broken/],
  ["export default { test: { runner: './own.js' } };", /"runner" is not supported/],
  ["export default { test: { setupFiles: 'gone.js' } };", /"setupFiles" names gone\.js/],
  ["export default { plugins: [{ name: 'own', transform() {} }] };", /plugin own needs Vite/],
])('the configuration %j is refused by name', async (text, message) => {
  const { stderr, status } = await vitestProject({ 'vitest.config.js': text, 'a.spec.js': passing('a') }).run();
  check(status === 2 && message.test(stderr));
});

test('an import is sign enough, and a mistyped path and a flag that we lack are named', async () => {
  const project = new Project({ 'src/a.spec.js': passing('a') });
  const [path, flag] = [await project.run(['a.spec', 'mistyped']), await project.run(['--ui'])];
  check(path.status === 2 && path.stderr.includes('mistyped'));
  check(path.stderr.includes('running as vitest would'));
  check(flag.status === 2 && flag.stderr.includes('--ui'));
});

test("plugins run in the project's Vite, and failures keep their lines", async () => {
  const project = vitestProject(
    {
      'vitest.config.js': `import MagicString from 'magic-string';
        export default { plugins: [{
          name: 'own',
          config: () => ({ define: { ADDED: 1 } }),
          resolveId: (id) => (id === 'virtual:answer' ? '\\0answer' : undefined),
          load: (id) => (id === '\\0answer' ? 'export default 42' : undefined),
          transform(code, id, { ssr }) {
            if (id.endsWith('.words')) return 'export default ' + JSON.stringify([code, ssr]);
            if (!id.endsWith('.spec.js')) return undefined;
            const longer = new MagicString(code).prepend('void 0;\\nvoid 0;\\n');
            return { code: longer.toString(), map: longer.generateMap({ hires: true }) };
          },
        }] };`,
      'a.words': 'hello',
      'a.spec.js': `import { expect, test } from 'vitest';
        import answer from 'virtual:answer';
        import words from './a.words';
        test('made', () => expect([answer, words, ADDED]).toEqual([42, ['hello', true], 1]));
        test('placed', () => expect(1).toBe(2));`,
    },
    { links: ['vite', 'magic-string'] },
  );
  const report = await project.report();
  check(equal(report.statuses, { made: 'passed', placed: 'failed' }));
  check(report.test('placed').failures[0].line === 5);
});

test('projects are read from folders and from the list itself, and the files of one for a browser fail', async () => {
  const expecting = (name, value) =>
    `import { expect, test } from 'vitest'; test('${name}', () => expect(process.env.FROM).toBe('${value}'));`;
  const project = vitestProject({
    'vitest.config.js': `export default { test: { env: { FROM: 'root' }, projects: [
      'packages/*',
      { extends: true, test: { name: 'unit', include: ['unit/*.js'] } },
      { test: { name: 'web', include: ['web/*.js'], browser: { enabled: true } } },
    ] } };`,
    'packages/a/vitest.config.js': "export default { test: { env: { FROM: 'a' } } };",
    'packages/a/a.spec.js': expecting('in a folder', 'a'),
    'unit/b.js': expecting('in the list', 'root'),
    'web/c.js': passing('in a browser'),
  });
  const report = await project.report(['--jobs', '1']);
  check(equal(report.statuses, { 'in a folder': 'passed', 'in the list': 'passed', 'web/c.js': 'failed' }));
  check(/browser mode is not supported/.test(report.messages('web/c.js')[0]));
});

test('thresholds of coverage hold for the whole and for a glob, over the files that are included', async () => {
  const project = vitestProject({
    'vitest.config.js': `export default { test: { coverage: {
      include: ['src/**'], exclude: ['src/old.js'], thresholds: { functions: 60, 'src/half.js': { functions: 100 } },
    } } };`,
    'src/half.js': 'export function used() {}\nexport function unused() {}',
    'src/whole.js': 'export function whole() {}',
    'src/old.js': 'export function a() {}\nexport function b() {}',
    'a.spec.js': `import { used } from './src/half'; import { whole } from './src/whole'; import './src/old';
      used(); whole(); ${passing('a')}`,
  });
  const { stdout, stderr, status } = await project.run(['--coverage']);
  check(status === 1 && (stdout + stderr).includes('src/half.js: 1 of 2 functions are covered'));
  check(!(stdout + stderr).includes('All files: '));
});

test.each([
  ['3', 1],
  ['4', 0],
])('in Vitest %s, a file that no test loads leaves a threshold with status %d', async (version, wanted) => {
  const project = vitestProject({
    'package.json': `{ "type": "module", "devDependencies": { "vitest": "^${version}" } }`,
    'vitest.config.js': 'export default { test: { coverage: { thresholds: { lines: 100 } } } };',
    'src/loaded.js': 'export const one = 1;',
    'src/other.js': 'export const two = 2;',
    'a.spec.js': `import './src/loaded'; ${passing('a')}`,
  });
  check((await project.run(['--coverage'])).status === wanted);
});

test.each([
  ['3', 'passed'],
  ['4', 'skipped'],
])('in Vitest %s, a test without a function is %s', async (version, wanted) => {
  const report = await vitestProject({
    'package.json': `{ "type": "module", "devDependencies": { "vitest": "^${version}" } }`,
    'a.spec.js': "import { test } from 'vitest'; test('bare'); test.todo('later');",
  }).report();
  check(report.statuses.bare === wanted && report.statuses.later === 'skipped');
});

test.each(['a.spec.js', 'a.spec.ts'])('inline snapshots are written after resolves and rejects in %s', async (name) => {
  const fileWith = (first, second) => `import { expect, test } from 'vitest'; test('a', async () => {
    await expect(Promise.resolve(1)).resolves.toMatchInlineSnapshot(${first});
    await expect(Promise.reject(new Error('x')))
      .rejects
      .toThrowErrorMatchingInlineSnapshot(${second}); });`;
  const project = vitestProject({ [name]: fileWith('', '`old`') });
  check((await project.report(['-u'])).ok);
  check(project.read(name) === fileWith('`1`', '`[Error: x]`'));
});

test('Vitest 5 clears mocks before each test', async () => {
  const report = await vitestProject({
    'package.json': '{ "type": "module", "devDependencies": { "vitest": "^5" } }',
    'a.spec.js': `import { expect, test, vi } from 'vitest'; const spy = vi.fn();
      test('calls', () => { spy(); }); test('is clear', () => { expect(spy).not.toHaveBeenCalled(); });`,
  }).report();
  check(report.ok);
});
