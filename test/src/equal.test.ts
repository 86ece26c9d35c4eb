import { isDeepStrictEqual } from 'node:util';
import { check, ensure, equal, level, test } from 'everycheck/test';
import fc from 'fast-check';

function detailOf(actual, expected) {
  try {
    ensure(equal(actual, expected));
  } catch (error) {
    return error.detail;
  }
}

test('it agrees with util.isDeepStrictEqual', () => {
  // Few different leaves, so that two values are often equal, or nearly.
  const leaf = fc.constantFrom(0, -0, 1, Number.NaN, '', '1', 1n, null, undefined, true, Symbol.iterator);
  const { value } = fc.letrec((tie) => {
    const items = fc.array(tie('value'), { maxLength: 2 });
    const fields = fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), { noNullPrototype: false });
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        items,
        fields,
        fc.sparseArray(leaf, { maxLength: 2 }),
        items.map((list) => new Set(list)),
        fc.array(fc.tuple(tie('value'), leaf), { maxLength: 2 }).map((pairs) => new Map(pairs)),
        fc
          .tuple(fc.constantFrom(Uint8Array, Float64Array), fc.array(fc.constantFrom(0, -0, 1), { maxLength: 2 }))
          .map(([Type, list]) => Type.from(list)),
        fc
          .tuple(fc.nat(6), fc.nat(1))
          .map(
            ([kind, n]) =>
              [
                new Date(n),
                new RegExp('a', n ? 'g' : ''),
                new Error(`${n}`),
                Object(n),
                Object.assign([], { n }),
                { [Symbol.iterator]: n },
                new ArrayBuffer(n),
              ][kind],
          ),
      ),
    };
  });
  let alike = 0;
  const agrees = ([left, right]) => {
    alike += isDeepStrictEqual(left, right) ? 1 : 0;
    return equal(left, right) === isDeepStrictEqual(left, right);
  };
  fc.assert(fc.property(fc.oneof(fc.tuple(value, value), fc.clone(value, 2)), agrees), {
    seed: 4,
    numRuns: 5000 * level ** 3,
  });
  const small = fc.sample(value, { seed: 5, numRuns: 300 });
  check(small.every((left) => small.every((right) => agrees([left, right]))));
  check(alike > 2000);
});

test.each([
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

test('cycles end', () => {
  const ring = (value) => {
    const node = { value };
    node.next = { next: node };
    return node;
  };
  check(equal(ring(1), ring(1)) && !equal(ring(1), ring(2)));
});

const repeat = (count, wrap, start) => Array.from({ length: count }).reduce(wrap, start);

test.each([
  ['5 MB buffers', (last) => Buffer.alloc(5e6).fill(last, 5e6 - 1)],
  ['40 doublings', (last) => repeat(40, (x) => [x, x], last)],
  ['100,000 levels', (last) => repeat(1e5, (next) => ({ next }), last)],
  ['long unrelated texts', (last) => Array.from({ length: 5e4 }, (_, line) => `${last} ${line}`).join('\n')],
])('%s get a verdict and a bounded diff', (_, make) => {
  check(equal(make(1), make(1)));
  const detail = detailOf(make(1), make(2));
  check(detail.length > 0 && detail.length < 5000);
});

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
