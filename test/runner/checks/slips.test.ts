// Code that looks like a check, and could never fail.
import { check, test } from 'everycheck/test';
import { checkCases, PASSES } from './cases.js';

const DROPPED = /checks nothing by itself/;
const ASYNC_CALLBACK = /returned a promise, which is always true/;

const PREDICATES = [
  ['equal(1, 1);', /Write check\(equal\(1, 1\)\)/],
  ['await rejects(Promise.reject());', DROPPED],
  ['() => throws(fail)', DROPPED],
  ['[1].forEach((n) => equal(n, 1));', DROPPED],
  ['equal(1, 1) && equal(1, 2);', /Write check\(equal\(1, 1\) && equal\(1, 2\)\)/],
  ['one ? equal(1, 1) : equal(1, 2);', DROPPED],
  ['equal(1, 2), wait(0);', DROPPED],
  ['equal(1, 2) === true;', DROPPED],
  ['[1, 2].every((n) => close(n, 5));', DROPPED],
  ['[[1]].some((row) => row.every(function (n) { return !equal(n, 1); }));', DROPPED],
  ['await Promise.all([1].map(() => rejects(Promise.resolve())));', DROPPED],
  ['() => [1, 2].every((n) => close(n, 5))', DROPPED],
  ['warns(() => {});', DROPPED],
  ['void equal(1, 2);', DROPPED],
  ['const unread = equal(1, 2);', DROPPED],
  ['() => { return equal(1, 2); }', DROPPED],
  ['() => { return rejects(Promise.resolve()); }', DROPPED],
  ['return await rejects(Promise.resolve());', DROPPED],
  ['() => { return equal(1, 1) && equal(2, 2); }', PASSES],
  ['() => { return rejects(Promise.reject()); }', PASSES],
  ['equal(1, 1) || fail(); if (equal(1, 2)) fail(); check([1].every((n) => equal(n, 1)));', PASSES],
  ['const found = [1].filter((n) => equal(n, 1)); [1].find((n) => equal(n, 1)); check(found.length === 1);', PASSES],
];

const COMPARISONS = [
  ['() => one === 2', /Write check\(one === 2\)\.\none: 1/],
  ['async () => (await one) > 2', DROPPED],
  ['if (one) return one !== 1;', DROPPED],
  ['() => !(one < 2) as boolean', DROPPED],
  ["() => (one ? 'a' in {} : one == 1)", DROPPED],
  ['() => one && one instanceof Map', DROPPED],
  ['() => [1, 2].every((n) => n < 2)', /\[1\]: 2/],
  ['() => [1].some((n) => n > 5)', DROPPED],
  ['one === 2;', DROPPED],
  ['[1].forEach((n) => n === 2);', DROPPED],
  ['() => one === 1', PASSES],
  ['() => one === 2 && Boolean(0)', PASSES],
  ['() => !Number(one)', PASSES],
  ['[1].some((n) => n === 2); (function () { return one === 2; })();', PASSES],
];

const ALWAYS_TRUE = [
  ['check(rejects(Promise.reject()));', /promise: await it/],
  ['check(rejects(Promise.reject()) && true);', /Write check\(await rejects/],
  ['if (rejects(Promise.reject())) check(true);', /Write check\(await rejects/],
  ['check(() => false);', /is a function/],
  ['ensure(() => false);', /A function is always true/],
  ['const queue = { isEmpty: () => false }; check(queue.isEmpty);', /is a function/],
  ['check(one && new Set().has, "has");', /is a function.* has/],
  ['const unseen = check; unseen(fail);', /is a function/],
  ['ensure(fail); assert(fail); check([]); requireCallback(fail);', PASSES],
  ['check([1].every(async (n) => n > 1));', ASYNC_CALLBACK],
  ['const isLarge = async (n) => n > 1; check(one && Int8Array.of(1).some(isLarge));', ASYNC_CALLBACK],
  ['check([1].filter(async () => false).length === 1);', ASYNC_CALLBACK],
  ['const all = [1].every(async (n) => n > 1); check(all);', ASYNC_CALLBACK],
  ['check([[1]].every((row) => row?.every(async () => false)));', ASYNC_CALLBACK],
  [
    'const jobs = [{ work: wait(0) }, {}]\njobs.find(Boolean)\ncheck(jobs.filter((job) => job.work).length === 1);',
    PASSES,
  ],
  ['const queue = { isEmpty: () => false }; check(one && queue.isEmpty && one > 0);', /A function is always true/],
  ['check(exits(async () => {}) && true);', /Write check\(await exits/],
  ['const box = { size: () => 1 }; check(box.size && box.size() === 1);', PASSES],
  ['const own = { every: async (fn) => fn() }; check(await own.every(async () => true));', PASSES],
  ['check(!throws(async () => fail()));', /use await rejects/],
  ['check(throws(class {}));', /expected a function to call/],
];

const LIBRARY = `import { check, equal } from 'everycheck';
  export const requireCallback = (callback) => check(callback);
  export const isSame = (left, right) => equal(left, right);`;
const head = "import { isSame, requireCallback } from './library.js'; const one = 1;";

test('a verdict that nothing looks at, or that is always true, fails its test', async () => {
  const others = "import { it } from 'node:test'; const one = 1; it('ignored', () => one === 2);";
  const files = { 'library.ts': LIBRARY, 'other.test.js': others };
  const report = await checkCases([...PREDICATES, ...COMPARISONS, ...ALWAYS_TRUE], { head, files });
  // Node's runner passes it.
  check(report.statuses.ignored === 'passed');
});

test('--strict fails what is only doubtful', async () => {
  const NOT_BOOLEAN = /must be true or false/;
  const cases = [
    ["check('cat', 'dog');", /must be true or false, not 'cat'. dog/],
    ["check('abc'.indexOf('z'));", /not -1/],
    ['ensure([]);', NOT_BOOLEAN],
    ['assert(fail);', /is a function/],
    ['const unseen = check; unseen(1);', NOT_BOOLEAN],
    ['check(equal([new Money(1)], [new Money(2)]));', /cannot see the #private fields of Money/],
    ['class Euros extends Money { sign = "€"; } check(equal(new Euros(1), new Euros(2)));', /#private fields of Euros/],
    ['check(equal([1].values(), [2].values()));', /into this Array Iterator/],
    ["check(equal(new Blob(['a']), new Blob(['b'])));", /bytes of a Blob/],
    ['class Box { get size() { return 1; } } check(equal(new Box(), new Box()));', /getters of Box/],
    ['check(snapshot.inline({ price: new Money(1) }));', /snapshot cannot see the #private/],
    ['const money = new Money(1); check(equal([money], [money]) && !equal(new Money(1), 1));', PASSES],
    [
      "class Exact extends Money { [Symbol.for('everycheck.equal')]() { return true; } } check(equal(new Exact(1), new Exact(1)));",
      PASSES,
    ],
    ["class Color { static #count = 0; hex = '#fff'; #mix() {} } check(equal(new Color(), new Color()));", PASSES],
    [
      "const all = () => [new Map([[1, new Date(0)]]), new URL('a:b'), new Headers(), new Error('a'), Buffer.of(1)]; check(equal(all(), all()));",
      PASSES,
    ],
    ['await eventually(() => check(one === 1));', PASSES],
    ['check(requireCallback(1) && isSame(new Money(1), new Money(2)));', PASSES],
  ];
  const money = 'class Money { #cents; constructor(cents) { this.#cents = cents; } }';
  await checkCases(cases, { head: head + money, files: { 'library.ts': LIBRARY }, flags: ['--strict'] });
});
