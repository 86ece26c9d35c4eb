import { check, equal, test } from 'everycheck/test';
import { CLI, Project } from '../../support/project.js';
import { mutantsOf, mutate } from './run.js';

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

test('a mutant is judged by all that would notice it', async () => {
  const project = new Project({
    'package.json': { type: 'module', everycheck: { import: './prepare.ts', 'global-setup': './serve.ts' } },
    'prepare.ts': 'globalThis.base = 1;',
    'serve.ts': "export default () => { process.env.SERVED = 'yes'; };",
    'test/helper.ts': 'export const two = 2;',
    'code.ts': `import { assert, check } from 'everycheck';
      let table;
      export const lookUp = () => (table ??= 'cached');
      export function half(n) { const result = n / 2; assert(result <= n); }
      export function guard(n) { check(n !== 7); }
      export const hooked = () => 'hook';
      export const shown = () => 'snapshot';
      export const deep = () => 'deep';`,
    'common.cjs': "exports.name = 'common';",
    'code.test.ts': `import { createRequire } from 'node:module';
      import { two } from './test/helper.ts';
      import * as code from './code.ts';
      test('fills the cache', () => { code.lookUp(); });
      test('reads the cache', () => { check(code.lookUp() === 'cached'); });
      test('has no check', () => { code.half(two); check(process.env.SERVED && process.env.EVERYCHECK_WORKER); });
      test('quotes', () => { code.guard(1); check(throws(() => code.guard(7), (error) => error.source === 'n !== 7')); });
      describe('group', () => { beforeAll(() => check(code.hooked() === 'hook')); test('inner', () => {}); });
      test('too deep', { level: 2 }, () => { check(code.deep() === 'deep'); });
      test('requires', () => { check(createRequire(import.meta.url)('./common.cjs').name === 'common'); });`,
    'shown.txt': 'snapshot',
    'shown.test.ts': `import { check, snapshot, test } from 'everycheck/test';
      import { shown } from './code.ts';
      test('snapshot', () => { check(snapshot(shown(), { file: 'shown.txt' })); });`,
  });
  const { report, find } = await mutate(project);
  check(equal(Object.keys(report.files), ['code.ts', 'common.cjs']));
  const killers = {
    'table ??= ""': 'code.test.ts#1',
    'n * 2': 'code.test.ts#2',
    'n !== 8': 'code.test.ts#3',
    'hooked = () => ""': 'code.test.ts#',
    'name = ""': 'code.test.ts#6',
    'shown = () => ""': 'shown.test.ts#0',
  };
  for (const [text, id] of Object.entries(killers)) check(equal(find(text).killedBy, [id]), text);
  check(find('n / 3').status === 'Survived' && find('deep = () => ""').status === 'NoCoverage');
  check(project.read('shown.txt') === 'snapshot');
});

test('a check that kills is named by its condition, and one that skips its test kills nothing', async () => {
  const project = new Project({
    'code.ts': 'export const isReady = () => true;\nexport const isOpen = () => true;',
    'code.test.ts': `import { isOpen, isReady } from './code.ts';
      test('skips', () => { check(isReady(), 'not ready', 77); });
      test('fails', () => { check(isOpen(), () => 'closed'); });
      test('has only the flags that it was given', () => { check(equal(process.execArgv, ['--no-warnings'])); });`,
  });
  const { stdout } = await project.node(['--no-warnings', CLI, 'mutate', '--reporter', 'json']);
  const verdicts = mutantsOf(JSON.parse(stdout)).map(({ status, statusReason }) => statusReason ?? status);
  check(equal(verdicts, ['Survived', 'Survived', 'Check failed: isOpen()', 'Check failed: isOpen()']));
});
