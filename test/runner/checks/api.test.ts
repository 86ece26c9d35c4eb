// `warns`, `eventually`, `knownIssue` with a match, and what failures show.
import { check, equal, test } from 'everycheck/test';
import { checkCases, PASSES } from './cases.js';

const head = `import { parse, parseOnce } from './parse.js';`;
const files = {
  'parse.ts': `import { check } from 'everycheck';
    export const parse = (text) => check(!text.includes(','), 'a comma', 3, true);
    export const parseOnce = (text) => check(!text.includes(','), { msg: 'a comma', warn: 'once' });`,
};
const REPORTED = /1 warning, and --fail-on-warn/;

const WARNS = [
  ["check(warns(() => parse('1,5')) && warns(() => parse('1,5'), { code: 3 }) && !warns(() => parse('2')));", PASSES],
  ["check(await warns(async () => { await wait(1); parse('1,5'); }, /comma/));", PASSES],
  ["for (const _ of [1, 2]) check(warns(() => parseOnce('1,5')));", PASSES],
  ["parseOnce('1,5');", REPORTED],
  ["check(warns(() => check(!warns(() => parse('1,5'), /dot/)), /comma/));", PASSES],
  ["check(warns(() => parse('2')));", /did not warn/],
  ["check(warns(() => parse('1,5'), /dot/));", /warned: a comma\nexpected a message matching \/dot\//, REPORTED],
  ["check(!warns(() => parse('1,5')));", /warned: a comma/],
  ["check(!warns(() => void setTimeout(parse, 0, '1,5'))); await wait(5);", REPORTED],
  ['check(warns(fail));', /too large/],
];

const EVENTUALLY = [
  [
    'let n = 0; check(await eventually(() => { if (++n < 3) fail(); check(n > 4); }, { interval: 0 })); check(n === 5);',
    PASSES,
  ],
  ['let n = 0; mock.timers.enable(); await eventually(async () => ++n === 2); check(n === 2);', PASSES],
  ["let n = 0; await eventually(() => { if (n++ === 0) parse('1,5'); check(n === 2); });", PASSES],
  ["await eventually(() => { parse('1,5'); });", REPORTED],
  [
    'let n = 0; const ok = await eventually(() => check(++n < 0), { timeout: 20 }); check(ok);',
    /gave up after 20 ms/,
    /ok: false/,
  ],
  ['eventually(() => check(false), { timeout: 20 });', /gave up/],
  ['eventually(fail, { timeout: 0 });', /too large/],
  ['await eventually(fail, { timeout: 0 }); check(false);', /too large/],
  ['await eventually(() => equal([1], [2]), { timeout: 0 });', /returned false[\s\S]*\[0\] {2}1, expected 2/],
  ['await eventually(() => null, { timeout: 0 });', /returned null/],
  ['await eventually(() => new Promise(() => {}), { timeout: 10 });', /never settled/],
  ["await knownIssue('slow', () => eventually(() => check(false), { timeout: 0 }));", PASSES],
  ['await eventually(() => check(snapshot(1)), { timeout: 0 });', /cannot be taken inside eventually/],
  ['eventually(fail, { timout: 1 });', /unknown option timout/],
];

const KNOWN_ISSUES = [
  ["knownIssue('', fail, RangeError); await knownIssue('', async () => check(false, 'rounds'), /round/);", PASSES],
  ["knownIssue('', fail, TypeError);", /too large/],
  ["await knownIssue('', async () => fail(), 'small');", /too large/],
  ["knownIssue('', () => { check(false, 'old'); check(false, 'new'); }, 'old');", /^new/],
  ["knownIssue('gone', () => check(false, 'new'), 'old');", /^new/, /did not occur: gone/],
  ["knownIssue('', () => knownIssue('', () => { check(false, 'a'); check(false, 'b'); }, 'a'), 'b');", PASSES],
];

const MESSAGES = [
  ['check(!throws(fail));', /threw RangeError: too large/],
  ['check(!(await rejects(fail)));', /rejected with RangeError: too large/],
  ['check(!exits(() => process.exit(3)));', /exited with 3/],
  ['throws(fail) || fail();\ncheck(false);', /^Check failed.$/],
  [
    "const send = mock.fn((to) => to.length); send('ab'); send('c', 1); check(send.mock.callCount() === 1);",
    /called 2 times:\n\('ab'\) returned 2\n\('c', 1\) returned 1/,
  ],
  ['const send = mock.fn(); send(1); check(send.mock.calls.length === 0);', /send.mock.calls: called once: \(1\)$/],
  ['const box = { work: Promise.resolve(4) }; check(box === 1);', /box: \{ work: Promise \{ 4 \} \}$/],
];

test('each call passes, or fails with its reason', async () => {
  await checkCases([...WARNS, ...EVENTUALLY, ...KNOWN_ISSUES, ...MESSAGES], { head, files, flags: ['--fail-on-warn'] });
});

test('only the passes of the last try are counted, and a timeout of the test shows its failures', async () => {
  const cases = [['let n = 0; await eventually(() => { check(true); check(++n === 3); }, { interval: 0 });', PASSES]];
  const slow = "test('slow', { timeout: 30 }, () => eventually(() => check(false, 'never'), { timeout: 1e6 }));";
  const report = await checkCases(cases, { head: slow });
  check(report.files[0].passedChecks === 2);
  check(
    equal(
      report.test('slow').failures.map(({ kind }) => kind),
      ['timeout', 'check'],
    ),
  );
});
