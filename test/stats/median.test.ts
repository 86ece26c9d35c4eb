import { median } from 'everycheck/stats';
import { check, describe, equal, forAll, test, throws } from 'everycheck/test';
import fc from 'fast-check';
import { medianOfMedians, select } from '../../src/stats/select.js';
import { exact } from './exact.js';

const range = (length, at = (index) => index) => Array.from({ length }, (_, index) => at(index));
const SEEDED = { seed: 1, runs: 40 };

test.each([
  [[5, 1, 4], 4],
  [[5, 1, 4, 2], 3],
  [[-7], -7],
  [[-3, -1], -2],
  [[], Number.NaN],
  [[1, Number.NaN, 3], Number.NaN],
  [[1, Infinity, 3], 3],
  [[-Infinity, Infinity], Number.NaN],
  [[2 ** 1023, 1.5 * 2 ** 1023], 1.25 * 2 ** 1023],
  [[5e-324, 5e-324], 5e-324],
  [[-(2n ** 60n) - 1n, 2n ** 60n + 3n], 1],
  [[2n ** 60n + 9n, -(2n ** 60n) - 1n, 2n ** 60n + 3n, -(2n ** 60n) - 5n], 1],
  [[7n, 2.5, 1n], 2.5],
])('of %o is %o', (x, wanted) => {
  check(equal(median(x), wanted));
});

test('goes along a dimension, under a mask, and leaves its data as it was', () => {
  const data = Float64Array.of(1, 9, 2, 7, 3, 5);
  const x = { data, shape: [2, 3] };
  check(equal([median(x), median(x, { dim: 1 }), median(x, { dim: 2 })], [4, [4, 6, 3.5], [2, 5]]));
  check(equal(median(x, { dim: 1, mask: (value) => value > 5 }), [7, 9, Number.NaN]));
  const long = Float64Array.from(range(99, (index) => 99 - index));
  check(median(long) === 50 && long[0] === 99 && data[1] === 9);
  check(median(range(5001)) === 2500);
});

test('is exact for doubles and for bigints', () => {
  const double = fc.double({ min: -1e9, max: 1e9, noNaN: true }).filter((value) => Math.abs(value) > 1e-3);
  const bigint = fc.tuple(fc.bigInt(-1n, 1n), fc.bigInt(-99n, 99n)).map(([sign, small]) => sign * 2n ** 62n + small);
  for (const element of [double, bigint, fc.nat(3)])
    forAll(fc.array(element, { minLength: 1, maxLength: 30 }), (x) => check(median(x) === exact.median(x)), SEEDED);
});

test('refuses complex numbers', () => {
  check(throws(() => median([{ re: 1, im: 0 }]), 'median: x must be real'));
});

describe('selection', () => {
  test.each([0, Infinity])('finds every rank, with %d quick reads', (quickReads) => {
    const values = range(23, (index) => (index * 7) % 11);
    const sorted = values.toSorted((left, right) => left - right);
    check(
      equal(
        range(23, (rank) => select(Float64Array.from(values), rank, quickReads)),
        sorted,
      ),
    );
  });

  test('takes the median of the medians of fives, inside its range', () => {
    const groups = [
      [50, 10, 40, 20, 30],
      [5, 4, 3, 2, 1],
      [9, 7, 8],
    ];
    check(medianOfMedians(Float64Array.from([99, ...groups.flat(), 99, 99]), 1, 14) === 8);
  });

  /** How often each element is read, on average. */
  function readsOf(values) {
    let reads = 0;
    const counted = new Proxy(values, {
      get(target, key) {
        reads++;
        return key === 'slice' ? target.slice.bind(target) : target[key];
      },
      set: (target, key, value) => Reflect.set(target, key, value),
    });
    select(counted, values.length >> 1);
    return reads / values.length;
  }

  /** An order in which the middle of the first, middle and last elements is the second least, round after round. */
  function worstOrder(length) {
    const values = new Float64Array(length).fill(Infinity);
    let places = range(length);
    for (let least = 0; places.length > 3; least += 2) {
      values[places[0]] = least;
      values[places[places.length >> 1]] = least + 1;
      // The same moves as a three-way partition makes.
      let [firstEqual, firstGreater] = [0, places.length];
      const swap = (left, right) => ([places[left], places[right]] = [places[right], places[left]]);
      for (let index = 0; index < firstGreater; ) {
        const value = values[places[index]];
        if (value < least + 1) swap(index++, firstEqual++);
        else if (value > least + 1) swap(index, --firstGreater);
        else index++;
      }
      places = places.slice(firstGreater);
    }
    return values;
  }

  test.each([
    ['rising', Float64Array.from(range(600)), 10],
    ['constant', new Float64Array(600), 2],
    ['made to defeat quickselect', worstOrder(600), 40],
  ])('reads each element a few times, of data that is %s', (_, values, most) => {
    check(readsOf(values) < most);
  });
});
