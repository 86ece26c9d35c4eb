import { check, equal, test } from 'everycheck/test';
import { CLI, Project } from '../../support/project.js';
import { mutantsOf, mutate } from './run.js';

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
