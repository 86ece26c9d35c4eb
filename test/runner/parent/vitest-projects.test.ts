import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const IMPORTS = "import { expect, inject, test } from 'vitest';";
const manifestFor = (version) => ({ type: 'module', devDependencies: { vitest: version } });

test("plugins, settings and style sheets go to the project's Vite, and failures keep their lines", async () => {
  const project = new Project(
    {
      'package.json': manifestFor('^4.1.0'),
      'vitest.config.js': `import MagicString from 'magic-string';
        export default {
          resolve: { alias: [{ find: /^#(.*)/, replacement: '$1', customResolver: () => import.meta.dirname + '/found.js' }] },
          css: { modules: { localsConvention: 'camelCaseOnly' } },
          test: { css: { include: /./, modules: { classNameStrategy: 'non-scoped' } } },
          plugins: [{
            name: 'own',
            config: () => ({ define: { ADDED: 1 } }),
            configResolved: ({ mode }) => { process.env.STAGE = mode; },
            resolveId: (id) => (id === 'virtual:answer' ? '\\0answer' : undefined),
            load: (id) => (id === '\\0answer' ? 'export default 42' : undefined),
            transform(code, id, { ssr }) {
              if (id.endsWith('.words')) return 'export default ' + JSON.stringify([code, ssr]);
              if (!id.endsWith('.spec.js')) return undefined;
              const longer = new MagicString(code).prepend('void 0;\\nvoid 0;\\n');
              return { code: longer.toString(), map: longer.generateMap({ hires: true }) };
            },
          }],
        };`,
      'a.words': 'hello',
      'found.js': "export default 'found';",
      'a.module.css': '.main-box { composes: base from "./base.css"; }',
      'base.css': '.base { color: red }',
      'a.spec.js': `${IMPORTS}
        import answer from 'virtual:answer'; import words from './a.words';
        import found from '#anything'; import classes from './a.module.css';
        test('made', () => expect([answer, words, ADDED, process.env.STAGE]).toEqual([42, ['hello', true], 1, 'test']));
        test('placed', () => expect(1).toBe(2));
        test('handed on', () => expect([found, classes]).toEqual(['found', { mainBox: 'main-box base' }]));`,
    },
    { links: ['vite', 'magic-string'] },
  );
  const report = await project.report();
  check(equal(report.statuses, { made: 'passed', placed: 'failed', 'handed on': 'passed' }));
  check(report.test('placed').failures[0].line === 5);
});

test('projects take what is only the root’s, run in its folder, and fail by name if they need a browser', async () => {
  const project = new Project({
    'package.json': manifestFor('^4.1.0'),
    'vitest.config.js': `export default { resolve: { alias: { '~': import.meta.dirname } }, test: {
      env: { FROM: 'root', SHARED: 'root' }, provide: { given: 1 }, globalSetup: './up.js',
      onConsoleLog(text) { if (text.includes('forbidden')) throw new Error(text); },
      onUnhandledError: ({ message }) => message !== 'harmless',
      projects: ['packages/*', { test: { name: 'web', include: ['web/*.js'], browser: { enabled: true } } }],
    } };`,
    'up.js': "import { port } from '~/port.js'; export default ({ provide }) => provide('port', port);",
    'port.js': 'export const port = 81;',
    'packages/a/vitest.config.js':
      "export default { test: { env: { FROM: 'a' }, dangerouslyIgnoreUnhandledErrors: true } };",
    'packages/a/a.spec.js': `${IMPORTS}
      test('in a folder', () => {
        expect([process.env.FROM, process.env.SHARED, inject('given'), inject('port')]).toEqual(['a', 'root', 1, 81]);
        expect(process.cwd()).not.toMatch(/packages.a$/);
        console.log('allowed');
        Promise.reject(new Error('harmless'));
      });`,
    'packages/a/tsconfig.json': { compilerOptions: { paths: { '@/*': ['../../*'] } } },
    'packages/a/own.spec.ts': `import { check, test } from 'everycheck/test'; import { port } from '@/port.js';
      test('with our rules has the paths of tsconfig.json', () => check(port === 81));`,
    'packages/a/logs.spec.js': `${IMPORTS} test('logs', () => console.log('forbidden'));`,
    'packages/a/leaks.spec.js': `${IMPORTS} test('leaks', () => void Promise.reject(new Error('lost')));`,
    'web/c.js': `${IMPORTS} test('in a browser', () => {});`,
  });
  const report = await project.report(['--jobs', '1']);
  const failed = report.tests.filter(({ status }) => status === 'failed').map(({ name }) => name);
  check(equal(failed.sort(), ['packages/a/leaks.spec.js', 'packages/a/logs.spec.js', 'web/c.js']));
  check(report.counts.passed === 4);
  check(report.messages('web/c.js')[0].includes('browser mode is not supported'));
  check(report.messages('packages/a/logs.spec.js')[0].includes('onConsoleLog failed: forbidden'));
});

test("without Vite, esbuild's options and mainFields hold, and a type error fails the run", async () => {
  const project = new Project(
    {
      'package.json': manifestFor('^3.2.0'),
      'tsconfig.json': { files: ['a.test-d.ts', 'other.ts'], compilerOptions: { types: [] } },
      'vitest.config.js': `export default {
        esbuild: { define: { BUILD: '"nightly"' } }, ssr: { resolve: { mainFields: ['module'] } },
        test: { typecheck: { enabled: true, ignoreSourceErrors: true } },
      };`,
      'node_modules/kit/package.json': { main: 'old.js', module: 'new.mjs' },
      'node_modules/kit/new.mjs': "export default 'new';",
      'a.spec.ts': `${IMPORTS} import kit from 'kit'; test('a', () => expect([BUILD, kit]).toEqual(['nightly', 'new']));`,
      'a.test-d.ts': 'export const wrong: string = 1;',
      'other.ts': 'export const ignored: string = 1;',
    },
    { links: ['typescript'] },
  );
  const report = await project.report();
  check(equal(report.statuses, { a: 'passed', 'a.test-d.ts': 'failed' }));
});

test("Vitest's bench is one of our benchmarks", async () => {
  const report = await new Project({
    'package.json': manifestFor('^4.1.0'),
    'a.bench.js': `import { bench } from 'vitest';
      bench('sorts', () => [2, 1].sort(), { time: 1, warmupTime: 1 });
      bench.skip('later', () => { throw new Error('ran'); });`,
  }).report(['bench']);
  check(equal(report.statuses, { sorts: 'passed', later: 'skipped' }));
});

test('inline snapshots are written after resolves and rejects', async () => {
  const fileWith = (first, second) => `${IMPORTS} test('a', async () => {
    await expect(Promise.resolve(1)).resolves.toMatchInlineSnapshot(${first});
    await expect(Promise.reject(new Error('x')))
      .rejects
      .toThrowErrorMatchingInlineSnapshot(${second}); });`;
  const names = ['a.spec.js', 'a.spec.ts'];
  const files = Object.fromEntries(names.map((name) => [name, fileWith('', '`old`')]));
  const project = new Project({ 'package.json': manifestFor('^3.2.0'), ...files });
  check((await project.report(['-u', '--jobs', '1'])).ok);
  for (const name of names) check(project.read(name) === fileWith('`1`', '`[Error: x]`'));
});
