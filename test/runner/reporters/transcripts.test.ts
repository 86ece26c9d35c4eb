import { check, snapshot } from 'everycheck/test';
import { test } from '../../support/fixtures.js';
import { IMPORTS } from '../../support/project.js';
import { untimed } from '../../support/untimed.js';

const it = test.extend({
  transcript: ({ createProject }, use) =>
    use(async (lines, flags = [], options = {}) => {
      const project = createProject({ 'a.test.ts': [IMPORTS, ...lines].join('\n') }, { links: ['chai'] });
      return untimed((await project.run(flags, options)).stdout);
    }),
});

it('checks', async ({ transcript }) => {
  const text = await transcript([
    "test('checks', () => {",
    '  for (let row = 0; row < 50; row++) check(row < 0);',
    "  const [got, wanted] = ['one\\ntwo \\nthree', 'one\\ntwo\\nthree'];",
    '  check(',
    '    got === wanted,',
    "    'the lines agree',",
    '    4,',
    '  );',
    '  check([1] === [1]);',
    '  check(close([1, 2.5], [1, 2]));',
    '  equal(1, 2);',
    "  console.log('printed');",
    '});',
  ]);
  // Each system's shell has its own quotes.
  const quote = process.platform === 'win32' ? '"' : "'";
  check(text.endsWith(`${quote}^checks$${quote}\n`));
  check(
    snapshot(
      text.replace('"^checks$"', () => "'^checks$'"),
      { file: 'transcripts/checks.txt' },
    ),
  );
});

it('errors', async ({ transcript }) => {
  const text = await transcript([
    "import assert from 'node:assert';",
    "import { expect } from 'chai';",
    'function load() {',
    "  throw new AggregateError([new RangeError('one'), 2], 'both');",
    '}',
    "test('causes', () => {",
    '  try { load(); } catch (cause) {',
    "    throw new Error('outer', { cause });",
    '  }',
    '});',
    "test('chai', () => { expect({ a: [1] }).to.eql({ a: [2] }); });",
    "test('assert', () => { assert.deepStrictEqual({ a: 1 }, { b: 1 }, 'keys'); });",
  ]);
  // What follows the message of `assert` differs between versions of Node.
  check(snapshot(text.replace(/(?<=AssertionError: keys\n).*/s, ''), { file: 'transcripts/errors.txt' }));
  check(/\.b {2}missing, expected 1|- {3}b: 1/.test(text));
});

const MIXED = [
  "test('passes', () => { check(1 < 2); console.log('said'); });",
  "test('warns', () => { check(false, 'slow', 1, true); });",
  "test('waits', { skip: 'no network' }, () => {});",
];

it('--verbose and --quiet', async ({ transcript }) => {
  const [verbose, quiet] = await Promise.all([transcript(MIXED, ['--verbose']), transcript(MIXED, ['--quiet'])]);
  check(snapshot(quiet, { file: 'transcripts/quiet.txt' }));
  check(snapshot(verbose, { file: 'transcripts/verbose.txt' }));
});

it('dot marks each test in lines that end, and then reports as pretty does', async ({ transcript }) => {
  const many = 'for (let row = 0; row < 60; row++) test(`row ${row}`, () => {});';
  const text = await transcript([many, "test('fails', () => { check(1 > 2); });", ...MIXED], ['--reporter', 'dot']);
  const [marks, ...report] = text.split('\n\n');
  check(marks === `${'.'.repeat(60)}  1/1 files\nF..s`);
  check(report.includes('FAIL a.test.ts > fails'));
  check(report.at(-1).includes('Tests: 62 passed, 1 failed, 1 skipped'));
});
