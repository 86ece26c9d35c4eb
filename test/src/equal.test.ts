import { createSecretKey } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import { check, ensure, test } from 'everycheck/test';
// From its source, so that `everycheck mutate` can reach it.
import { equal } from '../../src/predicates/equal.js';
import { isPlainlyEqual } from '../../src/predicates/plainly-equal.js';

function formOf(value) {
  const form = new FormData();
  form.set('a', value);
  return form;
}

function detailOf(actual, expected) {
  try {
    ensure(equal(actual, expected));
  } catch (error) {
    return error.detail;
  }
}

test('each of these equals its copy, and none of the others', () => {
  const symbol = Symbol('key');
  const hide = (object, key) => Object.defineProperty(object, key, { value: 1 });
  const tagged = (tag) => Object.defineProperty({}, Symbol.toStringTag, { value: tag });
  // biome-ignore format: one family to a line
  const make = () => [
    0, -0, Number.NaN, '0', 0n, null, undefined,
    {}, Object.create(null), { a: 1 }, { a: 2 }, { b: 1 }, { a: undefined }, { b: undefined }, { a: 1, b: 1 }, { a: {} }, { a: null },
    { [symbol]: 1 }, { [symbol]: 2 }, tagged('One'), tagged('Other'), Object.create(Array.prototype),
    [], [undefined], Array(1), Array(2), [1], [1, 2], { 0: 1 }, Object.assign([1], { a: 1 }),
    new Date(0), new Date(1), Object(1), Object(2), Object('a'), Object('b'), Object(true), Object(false), Object(1n), Object(2n),
    /a/, /b/, /a/g, Object.assign(/a/g, { lastIndex: 1 }),
    new Error('a'), new Error('b'), new TypeError('a'), hide(new Error('a'), 'name'), Object.assign(new Error('a'), { code: 1 }),
    new Set(), new Set([1]), new Set([2]), new Set([1, 2]), new Set([{}]), new Set([{}, {}]), new Set([{ a: 1 }]),
    new Map(), new Map([[1, 1]]), new Map([[1, 2]]), new Map([[2, 1]]), new Map([[1, {}]]), new Map([[{}, 1]]), new Map([[{}, 2]]),
    Uint8Array.of(), Uint8Array.of(1), Uint8Array.of(2), Uint8Array.of(1, 0), Int8Array.of(1), Object.assign(Uint8Array.of(1), { a: 1 }),
    Float64Array.of(0), Float64Array.of(-0), Uint8Array.of(1).buffer, Uint8Array.of(2).buffer, new SharedArrayBuffer(1), new SharedArrayBuffer(2),
  ];
  const copies = make();
  for (const [index, value] of make().entries()) {
    const matches = copies.flatMap((copy, other) => (equal(value, copy) ? other : []));
    check(String(matches) === String(index), [value]);
  }
  check(equal(hide({}, symbol), {}) && equal({ a: 1, b: 2 }, { b: 2, a: 1 }));
});

test.each([
  ['weak maps', () => new WeakMap()],
  ['weak sets', () => new WeakSet()],
  ['weak references', () => new WeakRef(globalThis)],
  ['promises', () => Promise.resolve()],
  ['functions', () => () => {}],
])('%s equal only themselves', (_, make) => {
  const one = make();
  check(equal([one], [one]) && !equal(one, make()));
});

test('a key that is an object matches any equal key, but only one', () => {
  const [one, other] = [{}, {}];
  const map = (...values) => new Map([one, other].map((key, index) => [key, values[index]]));
  check(equal(map(1, 2), map(2, 1)) && !equal(map(1, 1), map(1, 2)));
  check(equal(new Set([{ a: 1 }, { a: 2 }, 3]), new Set([3, { a: 2 }, { a: 1 }])));
  // A pairing that has been tried and given up must not pass for one that fits.
  const [left, right] = [{ a: 1 }, { a: 2 }];
  check(!equal([new Set([left, { a: 2 }]), left], [new Set([right, { a: 1 }]), right]));
});

test('maps, sets and errors of another realm are compared by content', () => {
  const [Foreign, make] = [
    runInNewContext('({ Map, Set, Error })'),
    (Type, item) => new Type(Type.name === 'Error' ? item : [[item, 1]]),
  ];
  for (const Type of Object.values(Foreign))
    check(equal(make(Type, 'a'), make(Type, 'a')) && !equal(make(Type, 'a'), make(Type, 'b')));
});

test.each([
  ['keys', () => createSecretKey('a'), () => createSecretKey('b')],
  ['files', () => new File([], 'a', { lastModified: 0 }), () => new File([], 'b', { lastModified: 0 })],
  ['types of blobs', () => new Blob([], { type: 'a/a' }), () => new Blob([], { type: 'a/b' })],
  [
    'parts of a buffer',
    () => new DataView(Uint8Array.of(1, 2).buffer, 1),
    () => new DataView(Uint8Array.of(1, 2).buffer, 0, 1),
  ],
  ['forms', () => formOf('1'), () => formOf('2')],
  ['URLs', () => new URL('https://a.test/'), () => new URL('https://b.test/')],
  ['search parameters', () => new URLSearchParams('a=1'), () => new URLSearchParams('a=2')],
  ['headers', () => new Headers({ a: '1' }), () => new Headers({ a: '2' })],
  ['responses', () => new Response(null, { status: 200 }), () => new Response(null, { status: 404 })],
  ['requests', () => new Request('https://a.test/'), () => new Request('https://a.test/', { method: 'PUT' })],
  ['blobs', () => new Blob(['a']), () => new Blob(['ab'])],
  ['locales', () => new Intl.Locale('en'), () => new Intl.Locale('de')],
  ['causes', () => new Error('x', { cause: 1 }), () => new Error('x', { cause: 2 })],
  ['aggregates', () => new AggregateError([1]), () => new AggregateError([2])],
  ['sets of look-alikes', () => new Set([[0], [0]]), () => new Set([[0], [9]])],
  ['views', () => new DataView(Uint8Array.of(1).buffer), () => new DataView(Uint8Array.of(2).buffer)],
])('%s are compared by content', (_, one, other) => {
  check(equal(one(), one()) && equal(other(), other()));
  check(!equal(one(), other()) && !equal(other(), one()));
});

test('private fields are unseen, unless the class defines its equality', () => {
  class Hidden {
    #value;
    constructor(value) {
      this.#value = value;
    }
    same(other) {
      return this.#value === other.#value;
    }
  }
  class Compared extends Hidden {
    [Symbol.for('everycheck.equal')](other) {
      return this.same(other);
    }
  }
  check(equal(new Hidden(1), new Hidden(2)));
  check(equal([new Compared(1)], [new Compared(1)]) && !equal([new Compared(1)], [new Compared(2)]));
});

// Some versions of Node keep these under symbols, where the comparison of keys would find them anyway.
test.each([
  ['Blob', ['size', 'type']],
  ['Request', ['method', 'url', 'headers']],
  ['Response', ['status', 'statusText']],
  ['Temporal.Instant', ['toString']],
])('a %s is compared by %j, which no key shows', (tag, keys) => {
  const prototype = { [Symbol.toStringTag]: tag };
  for (const key of keys) {
    const make = (text) => Object.create(prototype, { [key]: { value: key === 'toString' ? () => text : text } });
    check(equal(make('a'), make('a')) && !equal(make('a'), make('b')), key);
  }
});

test('a tag of its own neither hides what an object is, nor makes it a built-in', () => {
  const tagged = (Base, tag) =>
    class extends Base {
      get [Symbol.toStringTag]() {
        return tag;
      }
    };
  for (const [Base, one, other] of [
    [Error, 'a', 'b'],
    [Set, [1], [2]],
    [Map, [[1, 1]], [[1, 2]]],
  ]) {
    const Type = tagged(Base, 'Mine');
    check(!equal(new Type(one), new Type(other)), Base.name);
  }
  for (const tag of ['MyDate', 'DateRange', 'MyPromise', 'PromisePool', 'MyURL', 'URLList']) {
    const Type = tagged(Object, tag);
    const make = (a) => Object.assign(new Type(), { a });
    check(equal(make(1), make(1)) && !equal(make(1), make(2)), tag);
  }
});

test('the short cut vouches for up to 200 plain objects, and for nothing else', () => {
  const make = (count) => ({ name: 'a', list: Array.from({ length: count - 2 }, () => ({})) });
  check(isPlainlyEqual(make(200), make(200)) && !isPlainlyEqual(make(201), make(201)));
  const argumentsOf = new Function('return arguments');
  check(!isPlainlyEqual(argumentsOf(), {}) && !isPlainlyEqual(Object.create(Array.prototype), []));
});

test('a plain object may define its equality too', () => {
  const never = () => Object.defineProperty({}, Symbol.for('everycheck.equal'), { value: () => false });
  check(!equal(never(), never()));
});

test('cycles end', () => {
  const ring = (value) => {
    const node = { value };
    node.next = { next: node };
    return node;
  };
  check(equal(ring(1), ring(1)) && !equal(ring(1), ring(2)));
});

const repeat = (count, wrap, start) => Array.from({ length: count }).reduce(wrap, start);

test('the detail has the path of each difference', () => {
  const actual = { list: [1, 2], map: new Map([['k', 1]]), 'odd key': 'a', extra: 1, set: new Set([1]) };
  const expected = { list: [1, 3], map: new Map([['k', 2]]), 'odd key': 'b', absent: 2, set: new Set([2]) };
  const lines = detailOf(actual, expected).split('\n');
  for (const line of [
    '.list[1]  2, expected 3',
    ".map.get('k')  1, expected 2",
    "['odd key']  'a', expected 'b'",
    '.extra  1, not expected',
    '.absent  missing, expected 2',
  ]) {
    check(lines.includes(line));
  }
  check(detailOf('a\u00a0b', 'a b').includes('+ a\\u{a0}b'));
  check(detailOf(`${'x'.repeat(200)}1`, `${'x'.repeat(200)}2`).endsWith('xx1'));
});

test.each([
  [1, 2, '1, expected 2'],
  [[1], [1, 2], '.length  1, expected 2\n[1]  missing, expected 2'],
  [Uint8Array.of(1, 2, 3), Uint8Array.of(1, 4), '.length  3, expected 2\n[1]  2, expected 4'],
  [new Set([1, 2]), new Set([1, 3]), '2, not expected\nmissing, expected 3'],
  [new Map([[1, 2]]), new Map([[3, 4]]), '.get(1)  2, not expected\n.get(3)  missing, expected 4'],
  [Float64Array.of(...Array(10).fill(0), 1), new Float64Array(11), '[10]  1, expected 0'],
  [{ [Symbol('s')]: 1 }, {}, '[Symbol(s)]  1, not expected'],
  ['a', 1, "'a', expected 1"],
  [1, 'a', "1, expected 'a'"],
  [Object.assign(new Error(), { cause: 1 }), Object.assign(new Error(), { cause: 2 }), '.cause  1, expected 2'],
  [/a/, /b/, ".source  'a', expected 'b'"],
  [
    { '1a': 1, a1: 1, 'a-': 1 },
    { '1a': 2, a1: 2, 'a-': 2 },
    "['1a']  1, expected 2\n.a1  1, expected 2\n['a-']  1, expected 2",
  ],
  [{}, Object.create({}), '{}, expected one that looks the same but has another prototype'],
  [
    new WeakSet(),
    new WeakSet(),
    'WeakSet { <items unknown> }, expected one that looks the same but has another identity or state',
  ],
])('the detail of %o against %o', (actual, expected, detail) => {
  check(detailOf(actual, expected) === detail);
});

test.each([
  ['an array', (items) => items],
  ['a typed array', (items) => Uint8Array.from(items)],
  ['a map', (items) => new Map(items.entries())],
])('the detail of %s has ten differences, and says if there are more', (_, make) => {
  const linesOf = (count) => detailOf(make(Array(count).fill(1)), make(Array(count).fill(2))).split('\n');
  check(linesOf(10).length === 10);
  for (const count of [11, 30]) check(linesOf(count).length === 11 && linesOf(count)[10] === '… and more differences');
});

test('the walk stops once it has enough differences', () => {
  const unread = { enumerable: true, get: () => check(false, 'it was read') };
  check(!equal(Object.defineProperty(Array(20).fill(1), 11, unread), Array(20).fill(2)));
});

test('the middle of a path of over twelve steps is left out', () => {
  const detailAt = (depth) => detailOf(...[1, 2].map((last) => repeat(depth, (a) => ({ a }), last)));
  check(detailAt(12) === `${'.a'.repeat(12)}  1, expected 2`);
  check(detailAt(15) === `${'.a'.repeat(6)} …3 more… ${'.a'.repeat(6)}  1, expected 2`);
});
