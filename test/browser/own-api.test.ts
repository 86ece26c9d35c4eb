import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { CLI, REPOSITORY, until } from '../support/project.js';
import { browserProject, HEAD, INPUT, LEAVING, MOCKING } from './support.js';

test('input, mocks, assets and plugins work, and each file starts fresh', async () => {
  const project = browserProject(
    {
      ...LEAVING,
      ...MOCKING,
      'input.test.js': INPUT,
      'manual.test.ts': /^```ts\n(.*?)^```/ms.exec(readFileSync(join(REPOSITORY, 'docs/browser.md'), 'utf8'))[1],
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'vite.config.js': `export default { server: { headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' } },
        define: { SHOP: '"north"' }, plugins: [{ name: 'answer',
        resolveId: (id) => (id === 'virtual:answer' ? '\\0answer' : null), load: (id) => (id === '\\0answer' ? 'export default 42' : null) }] };`,
      'src/size.ts': 'export enum Size { Wide = 120 }',
      'src/box.module.css': '.box { width: 120px }',
      'src/note.txt': 'Hello',
      'with space/vite.test.ts': `${HEAD} import fc from 'fast-check'; import answer from 'virtual:answer';
        import { Size } from '@/size'; import classes from '../src/box.module.css'; import note from '../src/note.txt?url';
        test('has what Vite gives', async () => {
          const box = document.body.appendChild(Object.assign(document.createElement('div'), { className: classes.box }));
          check(box.offsetWidth === Size.Wide && answer === 42 && SHOP === 'north' && import.meta.env.MODE === 'test');
          check((await (await fetch(note)).text()) === 'Hello' && crossOriginIsolated);
        });
        test('has properties', () => forAll(fc.integer(), (n) => check(n + 0 === n)));
        test.extend({ user: async ({}, use) => use('Ada') })('has fixtures', ({ user }) => check(user === 'Ada'));
        test('excuses a known issue after an await', () => knownIssue('late', async () => { await wait(1); check(false); }));
        test('mocks a method', () => { mock.method(window, 'confirm', () => true); check(confirm('Sure?')); });`,
      'node.test.ts': `// @environment node\nimport { check, test } from 'everycheck/test'; test('is in Node', () => check(!!process.pid));`,
    },
    { links: ['fast-check'] },
  );
  const report = await project.report(['--jobs', '1', '--timeout', '20000']);
  check(equal(report.problems, []));
  check(report.counts.passed === 18);
});

test('a failure has its test, its place in the source and a screenshot', async () => {
  const project = browserProject({
    'cart.ts':
      "type Cart = { items: number[] };\n\nexport function total(cart: Cart): number {\n  throw new RangeError('empty');\n}",
    'a.test.ts': `${HEAD} import { total } from './cart';
      afterEach(() => document.body.replaceChildren());
      test('throws', () => { document.body.innerHTML = '<h1>Cart</h1>'; console.log('%d items', 0, { a: 1 }); total({ items: [] }); });
      test('differs', () => { check(equal({ a: 1 }, { a: 2 })); });
      test('rejects', () => { Promise.reject(new Error('lost')); });
      test('checks in a timer', () => { setTimeout(() => check(false), 10); });
      test('passes', () => check(true));
      describe('hooked', () => { beforeAll(async () => { await wait(1); check(false); }); test('after it', () => {}); });`,
    'syntax.test.ts': `${HEAD} import './broken';`,
    'broken.ts': '\nconst a: = 1;',
    'missing.test.ts': `${HEAD}\nimport './absent';`,
    'other.test.js': "import { test } from 'node:test'; test('a', () => {});",
  });
  const report = await project.report(['--reporter', 'html=report.html']);
  const thrown = report.test('throws');
  check(equal([thrown.line, thrown.output], [3, '0 items { a: 1 }\n']));
  check(equal(thrown.failures[0].stack, ['total (cart.ts:4:9)', 'a.test.ts:3:111']));
  check(project.read('report.html').includes(readFileSync(project.path(thrown.screenshot), 'base64')));
  check(/a\b.*1.*2/s.test(report.test('differs').failures[0].detail) && !report.test('differs').screenshot);
  const passed = report.tests.filter(({ status }) => status === 'passed').map(({ name }) => name);
  check(passed[0] === 'passes');
  check(report.tests.some(({ name, status }) => /hooked.*beforeAll/.test(name) && status === 'failed'));
  const placeOf = (name) => report.test(name).failures.map(({ file, line }) => `${file}:${line}`);
  check(equal([...placeOf('syntax.test.ts'), ...placeOf('missing.test.ts')], ['broken.ts:2', 'missing.test.ts:2']));
  check(report.messages('missing.test.ts')[0].includes('./absent'));
  check(report.messages('other.test.js')[0].includes('node-test cannot run in a browser'));
});

test('snapshots are written and compared, and a line chooses its test', async () => {
  const project = browserProject({
    'a.test.ts': `${HEAD}
      test('stored', () => check(snapshot(new Text('a').parentNode ?? document.createElement('hr'))));
      test('inline', () => { const one: number = 1; check(snapshot.inline([one])); });`,
  });
  check(equal((await project.report()).problems, []));
  check(project.read('__snapshots__/a.test.ts.snap').includes('<hr />'));
  check(/inline\(\[one\], `\s*\[\s*1,/.test(project.read('a.test.ts')));
  project.write({ 'a.test.ts': project.read('a.test.ts').replace("'hr'", "'br'") });
  check(equal((await project.report(['a.test.ts:2'])).statuses, { stored: 'failed' }));
});

test('coverage has the lines that it has in Node', async () => {
  const project = browserProject({
    'sign.ts': `import { check } from 'everycheck';\ninterface Unused { a: 1 }\nexport function sign(n: number): string {\n  check(n !== 0);\n  if (n < 0) {\n    return '-';\n  }\n  return '+';\n}\nexport function never(): void {\n  sign(0);\n}\n`,
    'a.test.ts':
      "import { check, test } from 'everycheck/test'; import { sign } from './sign'; test('a', () => check(sign(1) === '+'));",
    'b.test.ts':
      "import { check, test } from 'everycheck/test'; import { sign } from './sign'; test('b', () => check(sign(2) === '+'));",
  });
  const linesIn = async (environment) => {
    await project.run(['--coverage', '--jobs', '1', '--environment', environment]);
    return project.read('coverage/lcov.info').match(/^(SF|DA|FNDA):.*/gm);
  };
  const inNode = await linesIn('node');
  check(inNode.includes('DA:6,0') && inNode.includes('DA:8,2'));
  check(equal(await linesIn('chromium'), inNode));
});

test('watch mode runs the files that a changed style sheet reaches', async () => {
  const project = browserProject({
    'a.css': 'body { margin: 1px }',
    'a.test.ts': `${HEAD} import './a.css'; test('margin', () => check(getComputedStyle(document.body).margin === '2px'));`,
    'b.test.ts': `${HEAD} test('other', () => check(true));`,
  });
  const { child, output, ended } = project.start(process.execPath, [CLI, '--watch', '--jobs', '1']);
  try {
    await until(() => /Tests: 1 passed, 1 failed.*Watching/s.test(output.stdout), 60_000);
    project.write({ 'a.css': 'body { margin: 2px }' });
    await until(() => /Tests: 1 passed, 0 failed.*Watching/s.test(output.stdout), 60_000);
  } finally {
    child.kill('SIGTERM');
    await ended;
  }
});

test('what is missing is named', async () => {
  const files = { 'a.test.ts': `${HEAD} test('a', () => {});` };
  const refusalOf = async (project, words, env) => {
    const { status, stderr } = await project.run(words, { env });
    check(status === 2);
    return stderr;
  };
  const project = browserProject(files);
  const nowhere = { PATH: '', PLAYWRIGHT_BROWSERS_PATH: project.path('none') };
  check((await refusalOf(project, [], nowhere)).includes('chromium is not on the PATH'));
  check((await refusalOf(project, ['--browser-path', 'absent'])).includes('absent, which is no file'));
  check((await refusalOf(project, ['--browser-path', '/bin/false'])).includes('chromium could not be started'));
  check((await refusalOf(project, ['--environment', 'firefox'])).includes('npm install --save-dev puppeteer-core'));
  check((await refusalOf(project, ['mutate'])).includes('runs no file in a browser'));
  project.write({
    'b.test.ts': `// @environment node\n${HEAD} test('b', () => check(throws(() => page.press('a'), /needs a browser/)));`,
  });
  const mixed = await project.report([], { env: nowhere });
  check(equal(mixed.statuses, { 'a.test.ts': 'failed', b: 'passed' }));
  check(mixed.messages('a.test.ts')[0].includes('chromium is not on the PATH'));
});
