import { check, equal, forAll, test } from 'everycheck/test';
import fc from 'fast-check';
import {
  childId,
  fileId,
  namesakeId,
  outermostTestId,
  parseTestId,
  subtestPrefix,
  titlesOf,
} from '../../../runner/protocol/test-id.js';
import { createLog, simulate, thrower } from './simulate.js';

/** The tests of one small file that run, in their order. */
async function ran(settings) {
  const { log, note } = createLog();
  const result = await simulate(({ it, group }) => {
    it('a', note('a'));
    group('g', () => {
      it('b', note('b'));
      it('c', note('c'));
    });
    it('a', note('A'));
    group('g', () => it('b', note('B')));
  }, settings);
  return { ...result, order: log.join('') };
}

const idsOf = (...names) => names.map((name) => `a.test.ts::${name}`);

test('an id has the project, the file, the titles and a number among namesakes', async () => {
  const { tests } = await ran({ assignment: { project: 'shop' } });
  check(
    equal(
      tests.map(({ id }) => id),
      idsOf('a', 'g::b', 'g::c', 'a#2', 'g::b#2').map((id) => `shop|${id}`),
    ),
  );
  check(equal((await simulate(() => {})).tests[0].id, 'a.test.ts'));
});

test('no title, file or project can be mistaken for another part of an id', () => {
  const text = fc.string({ unit: fc.constantFrom(...':|#%1a', '::', '%3a', '#2') });
  const numbers = fc.integer({ min: 1, max: 12 });
  forAll(
    text,
    fc.option(text, { nil: undefined }),
    fc.array(text, { minLength: 1, maxLength: 3 }),
    numbers,
    (file, project, titles, number) => {
      const id = namesakeId(titles.reduce(childId, fileId({ file, project })), number);
      const subtest = childId(subtestPrefix(id), 'inner');
      check(equal(parseTestId(id), project === undefined ? { file } : { file, project }));
      check(equal(titlesOf(subtest), [...titles, 'inner']));
      check(outermostTestId(id) === id && outermostTestId(subtest) === id);
    },
    { seed: 1 },
  );
});

test.each([
  [idsOf('g::b#2', 'a#2', 'g::c'), 'BAc'],
  [idsOf('g::c', 'a', 'g::b', 'a'), 'cba'],
  [['a.test.ts'], 'abcAB'],
  [[], ''],
])('the ids %j run %j, since a group runs as a whole', async (ids, wanted) => {
  const { order, tests } = await ran({ assignment: { ids } });
  check(order === wanted && tests.length === wanted.length);
});

test('an id that names no test fails the file, unless that has failed already', async () => {
  const assignment = { ids: idsOf('a', 'a#3') };
  check(
    equal((await ran({ assignment })).lines, ['a.test.ts: failed (No test has the id a.test.ts::a#3)', 'a: passed']),
  );
  check(equal((await simulate(thrower('no'), { assignment })).lines, ['a.test.ts: failed (no)']));
  check((await simulate(({ it }) => it('a', thrower('no')), { assignment })).tests.length === 2);
});

test.each([
  [{ grep: '^g > b' }, 'bB'],
  [{ grep: '^g c' }, 'c'],
  [{ assignment: { names: ['a', 'g > c'] } }, 'acA'],
  [{ assignment: { names: ['a', 'g > gone'] } }, 'abcAB'],
  [{ assignment: { names: ['g'] } }, 'abcAB'],
  [{ assignment: { names: ['g > c', 'g > c > subtest'] } }, 'c'],
  [{ isReversed: true }, 'BAcba'],
  [{ isBenchmarking: true }, ''],
  [{ list: true }, ''],
])('with %j the tests %j run', async (settings, wanted) => {
  check((await ran(settings)).order === wanted);
});

test('a seed gives an order of its own, the same each time', async () => {
  const orders = [];
  for (const seed of [1, 2, 3, 4, 1]) orders.push((await ran({ seed })).order);
  check(orders[0] === orders[4] && new Set(orders).size > 1);
  check(orders.every((order) => [...order].sort().join('') === 'ABabc'));
});

test('a test is placed at its call, the rows of a table at the table, and a timeout at its test', async () => {
  const first = Number(/:(\d+):\d+\)?$/m.exec(new Error().stack)[1]);
  const define = ({ it, group, never }) => {
    it('hangs', never);
    group.each([1, 2])('rows', () => {
      it('inner', () => {});
    });
    const rows = it.each([1, 2]);
    rows('row', () => {});
  };
  const { tests } = await simulate(define, { assignment: { file: import.meta.filename } });
  check(
    equal(
      tests.map(({ line }) => line - first),
      [2, 4, 4, 6, 6],
    ),
  );
  const [{ line, column, file }] = tests[0].failures;
  check(equal([line - first, column, file], [2, 5, 'selection.test.ts']));
  const chosen = await simulate(define, { assignment: { file: import.meta.filename, lines: [first + 3] } });
  check(equal(chosen.lines, ['rows > inner: passed', 'rows > inner: passed']));
});

test('modifiers, tables and levels choose and name tests', async () => {
  const define = ({ it, group }) => {
    it.skip('skipped', thrower('no'));
    it.todo('to do');
    group.todo('group to do');
    it('because', { skip: 'a reason' }, thrower('no'));
    it('not skipped', { skip: false, level: 1 }, () => {});
    it('deep', { level: 2 }, () => {});
    it.each([[2.5, 5]])('%d doubles to %i', (a, b, { name }) => void check(a * 2 === b && name.includes('doubles')));
    group.each([{ user: { id: 7 } }])('user $user.id, row %#, 100%%', () => it.each(['x'])('%s %j', () => {}));
    it.each([])('no rows', () => {});
  };
  check(
    equal((await simulate(define)).lines, [
      'skipped: skipped',
      'to do: skipped (todo)',
      'group to do: skipped (todo)',
      'because: skipped (a reason)',
      'not skipped: passed',
      'deep: skipped (needs --level 2)',
      '2.5 doubles to 5: passed',
      'user 7, row 0, 100% > x %j: passed',
      'no rows: skipped (its table has no rows)',
    ]),
  );
  check((await simulate(define, { level: 2 })).test('deep').status === 'passed');
  check((await simulate(define, { list: true })).test('not skipped').skipReason === 'listed');
});

test('a table is spread only if all its rows are arrays, and no value can spoil a title', async () => {
  const ring = {};
  ring.ring = ring;
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const bad = thrower('no');
  const seen = [];
  const { lines } = await simulate(({ it }) => {
    it.each([null, [], [1, 2]])('mixed', (value, { name }) => void seen.push([value, name]));
    it.each([[1], [1, 2]])('ragged', (a, b, { name }) => void seen.push([a, b, name]));
    it.each([[ring, undefined, 1n, { toJSON: bad }]])('%j %j %j %j', () => {});
    it.each([['7', '2.5', '1.5x', -0, 3]])('%S %F %d %i %f %s %O', () => {});
    it.each([[new URL('a:b'), proxy]])('%s %s', () => {});
    it.each([Object.defineProperty({ Big: 1 }, 'bad', { get: bad, enumerable: true })])('$Big $bad', () => {});
  });
  check(
    equal(seen, [
      [null, 'mixed'],
      [[], 'mixed'],
      [[1, 2], 'mixed'],
      [1, undefined, 'ragged'],
      [1, 2, 'ragged'],
    ]),
  );
  check(
    equal(lines.slice(5), [
      '[Circular] undefined "1" { toJSON: [Function (anonymous)] }: passed',
      '%S %F 7 2 1.5 -0 3: passed',
      'a:b <Revoked Proxy>: passed',
      '1 { Big: 1, bad: [Getter] }: passed',
    ]),
  );
});

test('.only skips the rest, the innermost wins, and it fails once where it is forbidden', async () => {
  const define = ({ it, group, crash }) => {
    it('a', () => {});
    group.only('g', () => {
      it('b', () => {});
      it.only('c', () => {});
    });
    group.only('h', () => {
      it('d', crash);
      it('e', () => {});
    });
  };
  const others = 'skipped (another test has .only)';
  check(
    equal((await simulate(define)).lines, [
      `a: ${others}`,
      `g > b: ${others}`,
      'g > c: passed',
      'h > d: failed (crashed)',
      'h > e: passed',
    ]),
  );
  const { tests } = await simulate(define, { forbidsOnly: true });
  const refused = tests.flatMap(({ name, failures }) =>
    failures.flatMap(({ message }) => (/--allow-only/.test(message) ? name : [])),
  );
  check(equal(refused, ['g > c', 'g', 'h']));
});

test('--bail skips what follows the last failure that it allows, and only tears down', async () => {
  const { log, note } = createLog();
  const define = ({ it, group, beforeAll, afterAll }) => {
    it('fine', () => {});
    it('first', thrower('no'));
    group('g', () => {
      afterAll(note('down'));
      it('second', thrower('no'));
      it('third', note('never'));
    });
    group('h', () => {
      beforeAll(note('never'));
      afterAll(note('never'));
      it('t', note('never'));
    });
  };
  const { lines } = await simulate(define, { assignment: { bail: 2 } });
  check(
    equal(lines.slice(2), [
      'g > second: failed (no)',
      'g > third: skipped (not run: --bail)',
      'h > t: skipped (not run: --bail)',
    ]),
  );
  check(equal(log, ['down']));
});
