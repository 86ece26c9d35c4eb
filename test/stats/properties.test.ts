// Laws that hold for any data. A failure shows its smallest input and its seed; a higher `--level` tries more.
import { kurtosis, mean, moment, skewness, std, variance } from 'everycheck/stats';
import { check, close, equal, forAll, test } from 'everycheck/test';
import fc from 'fast-check';

// Multiples of 1/64, so that shifting and scaling them is exact, and any error is the statistic's.
const number = fc.integer({ min: -1e6, max: 1e6 }).map((steps) => steps / 64);
const sample = fc.uniqueArray(number, { minLength: 2, maxLength: 80 });
const TIGHT = { rel: 1e-13 };
const NEAR_ZERO = { rel: 1e-12, abs: 1e-12 };

test('a shift moves the mean, and nothing else', () => {
  forAll(sample, fc.integer({ min: -1e12, max: 1e12 }), (x, shift) => {
    const shifted = x.map((value) => value + shift);
    check(close(mean(shifted), mean(x) + shift, { rel: 1e-15, abs: 1e-11 }));
    check(close(variance(shifted), variance(x), TIGHT));
    check(close(skewness(shifted), skewness(x), NEAR_ZERO));
  });
});

test('a scale multiplies the standard deviation, and leaves the kurtosis', () => {
  forAll(sample, fc.integer({ min: -900, max: 900 }), (x, exponent) => {
    const factor = 3 * 2 ** exponent;
    const scaled = x.map((value) => -value * factor);
    check(close(std(scaled), std(x) * factor, TIGHT));
    check(close(kurtosis(scaled), kurtosis(x), NEAR_ZERO));
  });
});

test('the order of the elements does not matter', () => {
  const withShuffle = sample.chain((x) => fc.tuple(fc.constant(x), fc.shuffledSubarray(x, { minLength: x.length })));
  forAll(withShuffle, ([x, shuffled]) => {
    check(mean(shuffled) === mean(x));
    check(close(moment(shuffled, [2, 4]), moment(x, [2, 4]), TIGHT));
  });
});

test('the variance of complex data is the sum of its parts’', () => {
  forAll(fc.array(fc.record({ re: number, im: number }), { minLength: 2 }), (z) => {
    const parts = variance(z.map(({ re }) => re)) + variance(z.map(({ im }) => im));
    check(close(variance(z), parts, TIGHT));
  });
});

test('a whole weight is that many copies', () => {
  forAll(fc.array(fc.tuple(number, fc.integer({ min: 1, max: 5 })), { minLength: 1 }), (pairs) => {
    const [x, weights] = [pairs.map(([value]) => value), pairs.map(([, weight]) => weight)];
    const copies = pairs.flatMap(([value, weight]) => Array(weight).fill(value));
    check(close(mean(x, { weights }), mean(copies), TIGHT));
    check(close(moment(x, 2, { weights }), moment(copies, 2), TIGHT));
  });
});

test('a mask is the same as leaving elements out', () => {
  forAll(fc.array(fc.tuple(number, fc.boolean())), (pairs) => {
    const [x, mask] = [pairs.map(([value]) => value), pairs.map(([, isKept]) => isKept)];
    const kept = x.filter((_, index) => mask[index]);
    for (const statistic of [mean, variance, skewness])
      check(close(statistic(x, { mask }), statistic(kept), { ...NEAR_ZERO, nan: true }));
  });
});

test('the mean lies between the extremes, and constant data has no spread at all', () => {
  forAll(fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 2 }), (x) => {
    check(Math.min(...x) <= mean(x) && mean(x) <= Math.max(...x));
    check(variance(x.map(() => x[0])) === 0);
  });
});

test('transposing swaps the dimensions', () => {
  forAll(fc.array(fc.tuple(number, number, number), { minLength: 2 }), (rows) => {
    const columns = [0, 1, 2].map((column) => rows.map((row) => row[column]));
    check(equal(mean(rows, { dim: 1 }), mean(columns, { dim: 2 })));
    check(close(variance(rows, { dim: 1 }), variance(columns, { dim: 2 }), TIGHT));
  });
});
