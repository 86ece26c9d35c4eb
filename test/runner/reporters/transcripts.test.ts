import { check, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, IMPORTS, Project } from '../../support/project.js';
import { untimed } from '../../support/untimed.js';

async function transcript(lines, flags = [], options = {}) {
  const project = new Project({ 'a.test.ts': [IMPORTS, ...lines].join('\n') }, { links: ['chai'] });
  return untimed((await project.run(flags, options)).stdout);
}

test('checks', async () => {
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
  check(
    text ===
      `FAIL a.test.ts > checks

  1) a.test.ts:3:38
     3 │ for (let row = 0; row < 50; row++) check(row < 0);
       row  0
     and again:
       row  1
     and again:
       row  2
     … and 47 more from here

  2) a.test.ts:5:3  the lines agree (code 4)
     5 │ check(
     6 │   got === wanted,
     7 │   'the lines agree',
     8 │   4,
     9 │ );
       - expected, + actual; first difference on line 2
         one
       - two
       + two·
         three
       got     'one\\ntwo \\nthree'
       wanted  'one\\ntwo\\nthree'

  3) a.test.ts:10:3
     10 │ check([1] === [1]);
       These are two objects with equal contents. === compares identity:
       use equal(a, b).

  4) a.test.ts:11:3
     11 │ check(close([1, 2.5], [1, 2]));
       1 of 2 elements differs; the worst is at [1]
       2.5, expected 2
       absolute error 0.5, relative error 0.2

  5) a.test.ts:12:3
     This predicate checks nothing by itself. Write check(equal(1, 2)).
     12 │ equal(1, 2);

  │ printed

Checks: 0 passed, 54 failed
Tests: 0 passed, 1 failed, 0 skipped
Ran 1 file in TIME
Rerun: npx everycheck a.test.ts --grep ${process.platform === 'win32' ? '"^checks$"' : "'^checks$'"}
`,
  );
});

test('errors', async () => {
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
  check(
    text.replace(/keys\n[\s\S]*?(?= +13 │)/, 'keys\n').startsWith(`FAIL a.test.ts > causes

  1) a.test.ts:9:11  Error: outer
     9 │ throw new Error('outer', { cause });
       │       ^
     caused by a.test.ts:5:9  AggregateError: both
       5 │ throw new AggregateError([new RangeError('one'), 2], 'both');
         │       ^
       caused by a.test.ts:5:29  RangeError: one
         5 │ throw new AggregateError([new RangeError('one'), 2], 'both');
           │                           ^
       caused by 2

FAIL a.test.ts > chai

  1) a.test.ts:12:44
     AssertionError: expected { a: [ 1 ] } to deeply equal { a: [ 2 ] }
     12 │ test('chai', () => { expect({ a: [1] }).to.eql({ a: [2] }); });
        │                                            ^
       .a[0]  1, expected 2

FAIL a.test.ts > assert

  1) a.test.ts:13:31  AssertionError: keys
`),
    text,
  );
  check(/\.b {2}missing, expected 1|- {3}b: 1/.test(text));
});

const MIXED = [
  "test('passes', () => { check(1 < 2); console.log('said'); });",
  "test('warns', () => { check(false, 'slow', 1, true); });",
  "test('waits', { skip: 'no network' }, () => {});",
];
const SUMMARY = 'Warnings: 1\nChecks: 1 passed, 0 failed\nTests: 2 passed, 0 failed, 1 skipped\nRan 1 file in TIME\n';

test('--verbose and --quiet', async () => {
  const [verbose, quiet] = await Promise.all([transcript(MIXED, ['--verbose']), transcript(MIXED, ['--quiet'])]);
  check(quiet === SUMMARY);
  check(
    verbose ===
      `pass a.test.ts > passes  TIME
     ok a.test.ts:2:24  1 < 2
pass a.test.ts > warns  TIME
skip a.test.ts > waits  no network

Workers replaced: 0

OUTPUT a.test.ts > passes
  │ said

WARN a.test.ts > warns

   ! a.test.ts:3:23  slow
     3 │ test('warns', () => { check(false, 'slow', 1, true); });

${SUMMARY}`,
  );
});

test('colour follows FORCE_COLOR and NO_COLOR', async () => {
  const [forced, refused] = await Promise.all(
    [{ FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map((env) => transcript(MIXED, [], { env })),
  );
  check(forced.includes('Tests: \u001b[32m2 passed'));
  check(!refused.includes('\u001b'));
});

test('the rerun command runs just what failed', { skip: lacks('POSIX shell') }, async () => {
  const project = new Project({
    'a b.test.ts': `test("it's (1) $x", { level: 2 }, () => { check(false); }); test('other', () => {});`,
    'c.test.ts': '',
  });
  const [, words] = /^Rerun: npx everycheck (.*)/m.exec((await project.run(['--level', '2'])).stdout);
  const { stdout } = await project.start('sh', ['-c', `"$0" "$1" ${words}`, process.execPath, CLI]).ended;
  check(stdout.includes('Tests: 0 passed, 1 failed, 0 skipped'));
});

test('a terminal shows progress, and it is gone from the report', async () => {
  const project = new Project({
    'a.test.ts': "test('slow', () => new Promise((resolve) => setTimeout(resolve, 400)));",
    'terminal.cjs':
      'if (process.argv[1].endsWith("everycheck.cjs")) Object.assign(process.stdout, { isTTY: true, columns: 80 });',
  });
  const { stdout } = await project.node(['--require', './terminal.cjs', CLI], {
    env: { NO_COLOR: '1', TERM: 'xterm' },
  });
  check(stdout.includes('0/1 files, 0 passed, 0 failed  a.test.ts > slow'));
  check(stdout.split('\r\u001b[2K').at(-1).startsWith('Tests: '));
});
