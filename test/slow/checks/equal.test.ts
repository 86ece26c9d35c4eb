import { isDeepStrictEqual } from 'node:util';
import { check, ensure, equal, level, test, throws } from 'everycheck/test';
import fc from 'fast-check';

test('equal agrees with util.isDeepStrictEqual', () => {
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

const repeat = (count, wrap, start) => Array.from({ length: count }).reduce(wrap, start);

test.each([
  ['5 MB buffers', (last) => Buffer.alloc(5e6).fill(last, 5e6 - 1)],
  ['40 doublings', (last) => repeat(40, (x) => [x, x], last)],
  ['100,000 levels', (last) => repeat(1e5, (next) => ({ next }), last)],
  ['long unrelated texts', (last) => Array.from({ length: 5e4 }, (_, line) => `${last} ${line}`).join('\n')],
])('%s get a verdict and a bounded diff', (_, make) => {
  check(equal(make(1), make(1)));
  check(
    throws(
      () => ensure(equal(make(1), make(2))),
      ({ detail }) => detail.length > 0 && detail.length < 5000,
    ),
  );
});
