// The tests of `mutate` that start many workers or a browser, or wait for timers.
import { check, equal, test } from 'everycheck/test';
import { mutate, sourceOf, testsOf } from '../runner/mutation/run.js';
import { CHROMIUM, openBrowser } from '../support/browser.js';
import { Project } from '../support/project.js';

const SOURCE = `const LIMIT = 10;
export const isLarge = (n: number): boolean => n > LIMIT;
export const unused = (n: number): number => -n;`;

// Worked out for the tests below, which hold that 11 is large and 3 is not.
const VERDICTS = [
  '11 Killed',
  'true Killed',
  'false Killed',
  'n >= LIMIT Survived',
  'n <= LIMIT Killed',
  'undefined Killed',
  '+n NoCoverage',
  'undefined NoCoverage',
];

const suite = (head, is) => `${head}
  import { isLarge } from './size.ts';
  it('large', () => { ${is('isLarge(11)', true)}; });
  it('small', () => { ${is('isLarge(3)', false)}; });`;
const checks = (value, wanted) => `check(${value} === ${wanted})`;
const asserts = (value, wanted) => `assert.strictEqual(${value}, ${wanted})`;
const expects = (value, wanted) => `expect(${value}).toBe(${wanted})`;
const OURS = "import { check, test as it } from 'everycheck/test';";
const inWindow = (name) => suite(`// @environment ${name}\n${OURS} document.title = 'a';`, checks);

const PACKAGES = {
  ours: [{}, suite(OURS, checks)],
  program: [{}, suite(`${OURS.replace(', test as it', '')} const it = (_, run) => run();`, checks)],
  node: [{}, suite("import assert from 'node:assert'; import { it } from 'node:test';", asserts)],
  mocha: [{ mocha: { spec: '*.test.mts' } }, suite("import assert from 'node:assert';", asserts)],
  vitest: [
    { devDependencies: { vitest: '^4' }, scripts: { test: 'vitest' } },
    suite("import { expect, it } from 'vitest';", expects),
  ],
  jest: [{ devDependencies: { jest: '^30' }, jest: {} }, suite('', expects)],
  jsdom: [{}, inWindow('jsdom')],
  happy: [{}, inWindow('happy-dom')],
};

test('every dialect and environment gives the true verdicts, from the root of a workspace', async () => {
  const files = Object.entries(PACKAGES).flatMap(([name, [manifest, tests]]) => [
    [`packages/${name}/package.json`, { name, ...manifest }],
    [`packages/${name}/size.ts`, SOURCE],
    [`packages/${name}/size.test.${name === 'jest' ? 'js' : 'mts'}`, tests],
  ]);
  const project = new Project(
    { 'package.json': { workspaces: ['packages/*'] }, ...Object.fromEntries(files) },
    { links: ['jsdom', 'happy-dom'] },
  );
  const { mutants, status, stderr } = await mutate(project, ['packages/*/size.ts', '-j', '1']);
  check(status === 0, stderr);
  for (const name of Object.keys(PACKAGES)) {
    const own = mutants.filter(({ file }) => file === `packages/${name}/size.ts`);
    check(
      equal(
        own.map(({ replacement, status }) => `${replacement} ${status}`),
        VERDICTS,
      ),
      name,
    );
    check(own[0].static && own[0].killedBy[0].startsWith(`${name}:packages/${name}/size.test.`));
  }
});

test.concurrent('in a quick test and a slow one, a mutant that only waits survives, and one that hangs takes the timeout once', async () => {
  const harms = {
    harmless: '',
    waits: 'return new Promise((resolve) => setTimeout(resolve, 700));',
    hangs: 'return new Promise(() => setTimeout(() => {}, 60_000));',
  };
  const filesOf = (name, start) => ({
    [`${name}.js`]: sourceOf(harms),
    [`${name}.test.ts`]: `import { appendFileSync } from 'node:fs';
      import { setTimeout as wait } from 'node:timers/promises';
      import * as code from './${name}.js';
      test('all', { timeout: 3000 }, async ({ signal }) => {
        signal.onabort = () => appendFileSync(process.env.NOTES + '/${name}', signal.reason.message);
        ${start} await code.harmless(); await code.waits(); await code.hangs();
      });`,
  });
  const project = new Project({ ...filesOf('quick', ''), ...filesOf('slow', 'await wait(30);') });
  const { mutants } = await mutate(project, ['*.js', '-j', '1']);
  check(mutants.map(({ status }) => status).join() === 'Survived,Survived,Timeout,Survived,Survived,Timeout');
  for (const name of ['quick', 'slow']) check(project.read(`../${name}`).match(/Timed out after/g).length === 1);
});

test.concurrent('under Vitest, a timer that would come too late for the test is not waited for', async () => {
  const harms = {
    hangs: 'return new Promise((resolve) => setTimeout(resolve, 3_600_000));',
    waits: 'setTimeout(() => {}, 3_600_000); return new Promise((resolve) => setTimeout(resolve, 700));',
  };
  const project = new Project({
    'package.json': { type: 'module', scripts: { test: 'vitest' }, devDependencies: { vitest: '^4' } },
    'code.js': sourceOf(harms),
    'code.test.js': `import { test } from 'vitest'; ${testsOf(harms)}`,
  });
  const { mutants } = await mutate(project, ['code.js', '--timeout', '600000']);
  check(mutants[0].statusReason.includes('nothing is left') && mutants[1].status === 'Survived');
});

test('the page shows the mutants with no network', { skip: !CHROMIUM && 'there is no chromium' }, async () => {
  // Of its two mutants, only `() => undefined` is killed.
  const project = new Project({
    'age.ts': 'export const age = () => /* é😀</script> */ 18;',
    'age.test.ts': "import { age } from './age.ts'; test('adult', () => { check(age() >= 18); });",
  });
  await project.run(['mutate', '--reporter', 'html=out/all.html']);
  const browser = await openBrowser(project.path('profile'));
  try {
    await browser.send('Network.enable');
    await browser.send('Network.emulateNetworkConditions', {
      offline: true,
      latency: 0,
      downloadThroughput: 0,
      uploadThroughput: 0,
    });
    await browser.open(project.path('out/all.html'));
    const text = await browser.evaluate(`new Promise(function look(resolve) {
      const textOf = (root) => root.textContent + [...root.querySelectorAll('*')].map((node) => node.shadowRoot ? textOf(node.shadowRoot) : '').join('');
      const text = textOf(document.querySelector('mutation-test-report-app').shadowRoot);
      text.includes('age.ts') ? resolve(text) : setTimeout(look, 20, resolve);
    })`);
    check(text.includes('50.00') && equal(browser.problems, []));
  } finally {
    await browser.close();
  }
});

test('a mutant is not killed by what an earlier test did with another', async () => {
  const project = new Project({
    'shop.ts': `let rate = 0;
      export function setUp() { rate = 1; }
      export function tax(price: number) { return price * rate; }`,
    'shop.test.ts': `import { setUp, tax } from './shop.ts';
      test('first', () => { setUp(); });
      test('second', () => { check(tax(1) >= 1); });`,
  });
  const { find } = await mutate(project, ['--jobs', '1']);
  // With the true rate, 1 / 1 is still at least 1.
  check(find('price / rate').status === 'Survived');
  check(find('tax(price: number) {}').status === 'Killed');
});
