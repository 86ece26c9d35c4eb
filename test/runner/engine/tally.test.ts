import { join, resolve } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { FileTally } from '../../../runner/parent/results/tally.js';
import { createFailure } from '../../../runner/protocol/failure.js';
import { simulate, summaryOf } from './simulate.js';

const ROOT = resolve('/project');
const CRASH = createFailure('crash', 'crashed', { detail: 'why' });

/** Each test is given as its node id and its name. */
const plan = (tests) => ({
  type: 'plan',
  tests: Object.entries(tests).map(([id, name]) => [id, name, `a.js::${name}`, 7, 3]),
});
const begin = (id, during) => ({ type: 'begin', id, timeout: 100, during });
const end = (id, more) => ({ type: 'end', id, ms: 1, passed: 0, ...more });
const failure = (id, message, more) => ({
  type: 'failure',
  id,
  serial: 1,
  passed: 0,
  failure: createFailure('error', message, more),
});
const aside = (id, name) => ({ type: 'aside', id, name, file: 'a.js' });
const output = (id, text) => ({ type: 'output', id, text });

function tallyOf(...messages) {
  const tally = new FileTally(ROOT, { file: join(ROOT, 'a.js') });
  const feed = (...more) => {
    for (const message of more) tally.take(message, 10);
    return tally;
  };
  return Object.assign(feed(...messages), { feed });
}

const testsOf = (tally, failsOnWarning) => tally.results(failsOnWarning)[0].tests;
const linesOf = (tally, failsOnWarning) => testsOf(tally, failsOnWarning).map(summaryOf);

test('a result has just the fields that apply, and a test that never ended has failed', () => {
  const tally = tallyOf(
    plan({ 0: 'a', 1: 'b' }),
    begin('0'),
    end('0', { ms: 1.23456, passed: 2 }),
    begin('1'),
    end('', { ms: 9, passed: 1 }),
  );
  const [{ file, tests }] = tally.results();
  const place = { file: 'a.js', line: 7, column: 3 };
  check(equal(file, { file: 'a.js', durationMs: 9, passedChecks: 3, warnings: [] }));
  check(
    equal(tests[0], {
      id: 'a.js::a',
      name: 'a',
      ...place,
      status: 'passed',
      durationMs: 1.235,
      failures: [],
      warnings: [],
    }),
  );
  check(tests[1].status === 'failed');
  check(equal(tests[1].failures, [createFailure('not-run', 'Not run: the process that was to run it ended.', place)]));
});

test('a failure after the end counts, keeps its place, and takes away a skip and a timing', () => {
  const timing = { meanMs: 1 };
  const timed = (id) => ({ type: 'timing', id, timing });
  const late = failure('1', 'late', { file: 'lib.js', line: 1 });
  const [kept, failed] = testsOf(
    tallyOf(plan({ 0: 'a', 1: 'b' }), timed('0'), end('0'), timed('1'), end('1', { skip: 'why' }), late),
  );
  check(kept.timing === timing && failed.timing === undefined && summaryOf(failed) === 'b: failed (late)');
  check(equal(failed.failures, [late.failure]));
});

test('a retry forgets the warnings, known issues and subtests of the attempt before', () => {
  const known = (reason) => ({ type: 'known-issue', id: '0', reason });
  const checked = { type: 'passed-check', id: '0', check: { line: 1 } };
  const tally = tallyOf(
    plan({ 0: 'a', 1: 'b' }),
    plan({ '0.0.1': 'deep', '0.1': 'sub', '1.0': 'other' }),
    known('old'),
    checked,
  );
  tally.feed(failure('0', 'careful', { severity: 'warning' }), failure('0', 'no'), { type: 'retry', id: '0' });
  const tests = testsOf(tally.feed(known('x'), known('y'), checked, end('0'), end('1'), end('1.0')));
  check(equal(tests.map(summaryOf), ['a: flaky', 'b: passed', 'other: passed']));
  check(equal([tests[0].warnings, tests[0].knownIssues, tests[0].passedChecks.length], [[], ['x', 'y'], 2]));
});

test("a hook's warnings and output go to the file, and --fail-on-warn fails what has warnings", () => {
  const warning = (id) => failure(id, 'careful', { severity: 'warning' });
  const messages = () => [
    plan({ 0: 'a', 1: 'b' }),
    warning('0'),
    { type: 'omitted', serial: 1, count: 2 },
    end('0'),
    end('1'),
    output('', 'x'),
    aside(':up', 'hook'),
    warning(':up'),
    output(':up', 'y'),
    output('unknown', 'x'),
  ];
  const [{ file, tests }] = tallyOf(...messages()).results();
  check(tests.length === 2 && file.warnings.length === 1 && file.output === 'xxy');
  const refused = (text) => `failed (${text}, and --fail-on-warn is set.)`;
  check(
    equal(linesOf(tallyOf(...messages()), true), [
      `a: ${refused('3 warnings')}`,
      'b: passed',
      `hook: ${refused('1 warning')}`,
    ]),
  );
});

test('a program is a test, whose failures name no step', () => {
  const during = { during: 'loading' };
  const messages = (isProgram) => [
    failure('', 'no', during),
    failure('', 'hm', { ...during, severity: 'warning' }),
    { type: 'done', passed: 0, isProgram },
  ];
  const [[program], [file]] = [true, false].map((isProgram) => testsOf(tallyOf(...messages(isProgram))));
  check(program.id === 'a.js' && !('during' in program.failures[0]) && !('during' in program.warnings[0]));
  check(file.id === undefined && file.failures[0].during === 'loading' && file.failures[0].line === null);
});

test('the watchdog sees the steps that are running, with the time that they were granted', () => {
  const tally = tallyOf(begin(''), begin('0', 'hook'), begin('1'), begin('2'), end('1'), { type: 'pause', id: '2' });
  tally.feed({ type: 'grant', ms: 5 }, { type: 'grant', id: '0', ms: 100 });
  check(
    equal(
      [...tally.steps.values()],
      [
        { id: '', during: undefined, timeout: 100, start: 15 },
        { id: '0', during: 'hook', timeout: 100, start: 115 },
      ],
    ),
  );
});

test('a lost process is charged to the step that was running, with its input, output and time', () => {
  const tally = tallyOf(begin('', 'loading'), end(''), plan({ 0: 'a', 1: 'b', 2: 'c' }), end('0'), begin('1', 'hook'), {
    type: 'input',
    id: '1',
    text: 'input',
  });
  check(tally.abandon(CRASH, 'last words', 50) && equal(tally.settled, ['0', '1']) && tally.steps.size === 0);
  tally.skipRest('interrupted');
  const tests = testsOf(tally);
  check(equal(tests.map(summaryOf), ['a: passed', 'b: failed (crashed)', 'c: skipped (interrupted)']));
  const [, { failures, output: text, durationMs }] = tests;
  check(equal([failures[0].detail, failures[0].during, text, durationMs], ['input\nwhy', 'hook', 'last words', 40]));
});

test.each([
  ['between steps', [], false, [], ['a.js']],
  ['while loading', [begin('', 'loading')], false, [], ['a.js']],
  ['in the last test', [plan({ 0: 'a' }), begin('0')], false, ['0'], ['a']],
  [
    'in a test, while the file waits',
    [begin('', 'work left pending'), plan({ 0: 'a' }), begin('0')],
    false,
    ['0'],
    ['a'],
  ],
  ['in a test, while the file loads', [begin('', 'loading'), plan({ 0: 'a' }), begin('0')], true, ['0'], ['a']],
  ['in a hook', [aside(':up', 'hook'), begin(':up')], false, [':up'], ['hook']],
])('a process that is lost %s', (_, messages, hasMore, settled, blamed) => {
  const tally = tallyOf(...messages);
  check(!tally.suspect(CRASH) && tally.abandon(CRASH) === hasMore && equal(tally.settled, settled));
  check(
    equal(
      linesOf(tally),
      blamed.map((name) => `${name}: failed (crashed)`),
    ),
  );
});

test('what a file repeats when it is loaded again is kept once, and what a test repeats is not', () => {
  const twice = (id) => [failure(id, 'no'), failure(id, 'no'), output(id, 'x'), output(id, 'x')];
  const tally = tallyOf(...twice(''), plan({ 0: 'a', 1: 'b' }), begin('0'));
  tally.abandon(CRASH);
  tally.feed(
    ...twice(''),
    failure('', 'new'),
    failure('', 'no', { line: 2 }),
    output('', 'y'),
    plan({ 1: 'b' }),
    ...twice('1'),
    end('1'),
  );
  const tests = testsOf(tally);
  check(equal(tests.map(summaryOf), ['a.js: failed (no; no; new; no)', 'a: failed (crashed)', 'b: failed (no; no)']));
  check(
    equal(
      tests.map((result) => result.output),
      ['xxy', undefined, 'xx'],
    ),
  );
});

test('namesakes that come back under other node ids are not counted twice', () => {
  const tally = tallyOf(plan({ 0: 'a', 1: 't', 2: 't', 3: 't' }), begin('0'));
  tally.abandon(CRASH);
  tally.feed(plan({ 1: 't' }), end('1'), plan({ 5: 't', 6: 't' }), end('5'), end('6'));
  check(equal(linesOf(tally), ['a: failed (crashed)', 't: passed', 't: passed', 't: passed']));
});

test('overlapping steps are suspected once, and a test that waits for its subtest does not overlap with it', () => {
  check(!tallyOf(begin(''), plan({ 0: 'a', '0.1': 'sub' }), begin('0'), begin('0.1')).suspect(CRASH));
  check(!tallyOf(plan({ 0: 'a' }), begin('0'), begin('0:up')).suspect(CRASH));
  const tally = tallyOf(plan({ 0: 'a', 1: 'b' }), begin('0'), begin('1'), { type: 'input', id: '0', text: 'old' });
  check(tally.suspect(CRASH) && equal(tally.suspects.ids, ['0', '1']) && tally.steps.size === 0);
  check(!tally.feed(begin('0'), begin('1')).suspect(CRASH) && !tally.abandon(CRASH));
  check(
    equal(
      testsOf(tally).map(({ name, failures }) => [name, failures[0].detail]),
      [
        ['a', 'why'],
        ['b', 'why'],
      ],
    ),
  );
});

test('a listener hears of each start, end and piece of output as it happens', async () => {
  let tries = 0;
  const { events } = await simulate(
    ({ it, print, beforeAll, beforeEach, fail, later, crash }) => {
      beforeAll(() => print('up'));
      beforeEach(() => {});
      it('retried', { retries: 1 }, () => {
        print('hi');
        tries++ || fail();
      });
      it.skip('skipped', () => {});
      it('late', () => later(200, () => fail()));
      it('crashes', crash);
    },
    { assignment: { project: 'shop' } },
  );
  const [origin, id] = [{ file: 'a.test.ts', project: 'shop' }, 'shop|a.test.ts::retried'];
  check(
    equal(events.slice(0, 3), [
      { type: 'output', id: undefined, ...origin, text: 'up' },
      { type: 'test-start', id, ...origin, name: 'retried' },
      { type: 'output', id, ...origin, text: 'hi' },
    ]),
  );
  const rest = events.slice(3).map((event) => event.text ?? event.name ?? summaryOf(event.test));
  check(
    equal(rest, [
      'hi',
      'retried: flaky',
      'skipped: skipped',
      'late',
      'late: passed',
      'crashes',
      'crashes: failed (crashed)',
    ]),
  );
});

test('a listener hears of a program when it has ended', async () => {
  const { events } = await simulate(({ pass }) => pass());
  check(
    equal(
      events.map(({ type, id, test: result }) => [type, id ?? result.id]),
      [
        ['test-start', 'a.test.ts'],
        ['test-end', 'a.test.ts'],
      ],
    ),
  );
});

test('a crash among new suspects is looked into again, and only a failure of its own kind explains it', () => {
  const tally = tallyOf(failure('', 'top'), plan({ 0: 'a', 1: 'b', 2: 'c' }), begin('0'), begin('1'));
  check(tally.suspect(CRASH) && tally.feed(failure('', 'top'), begin('1'), begin('2')).suspect(CRASH));
  const [file] = testsOf(tally.feed(end('0'), failure('1', 'other'), end('1'), end('2')));
  const note = 'These were running together, and none did it alone:';
  check(
    equal(
      file.failures.map(({ detail }) => detail),
      [null, `${note} a, b\nwhy`, `${note} b, c\nwhy`],
    ),
  );
});

test('a repeat keeps the failures, and forgets the subtests', () => {
  const tally = tallyOf(plan({ 0: 'a', '0.0': 'sub' }), failure('0', 'no'), { type: 'repeat', id: '0' }, end('0'));
  check(equal(linesOf(tally), ['a: failed (no)']));
});
