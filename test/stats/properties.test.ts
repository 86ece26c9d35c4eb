// Laws that hold for any data. The seed is fixed, so a failure can be repeated; `--level 2` tries more cases.
import { kurtosis, mean, moment, skewness, std, variance } from 'everycheck/stats';
import { close, ensure, level, test } from 'everycheck/test';
import fc from 'fast-check';

// Multiples of 1/64, so that shifting and scaling them is exact, and any error is the statistic's.
const number = fc.integer({ min: -1e6, max: 1e6 }).map((steps) => steps / 64);
const sample = fc.uniqueArray(number, { minLength: 2, maxLength: 80 });
const TIGHT = { rel: 1e-13 };
const NEAR_ZERO = { rel: 1e-12, abs: 1e-12 };

// Laws use `ensure`, which throws, so that fast-check sees the failure and shrinks its case.
const forAll = (...parameters) =>
  fc.assert(fc.property(...parameters), { seed: 2026, numRuns: level > 1 ? 5000 : 100 });

test('a shift moves the mean, and nothing else', () => {
  forAll(sample, fc.integer({ min: -1e12, max: 1e12 }), (x, shift) => {
    const shifted = x.map((value) => value + shift);
    ensure(close(mean(shifted), mean(x) + shift, { rel: 1e-15, abs: 1e-11 }));
    ensure(close(variance(shifted), variance(x), TIGHT));
    ensure(close(skewness(shifted), skewness(x), NEAR_ZERO));
  });
});

test('a scale multiplies the standard deviation, and leaves the kurtosis', () => {
  forAll(sample, fc.integer({ min: -900, max: 900 }), (x, exponent) => {
    const factor = 3 * 2 ** exponent;
    const scaled = x.map((value) => -value * factor);
    ensure(close(std(scaled), std(x) * factor, TIGHT));
    ensure(close(kurtosis(scaled), kurtosis(x), NEAR_ZERO));
  });
});

test('the order of the elements does not matter', () => {
  const withShuffle = sample.chain((x) => fc.tuple(fc.constant(x), fc.shuffledSubarray(x, { minLength: x.length })));
  forAll(withShuffle, ([x, shuffled]) => {
    ensure(mean(shuffled) === mean(x));
    ensure(close(moment(shuffled, [2, 4]), moment(x, [2, 4]), TIGHT));
  });
});

test('the variance of complex data is the sum of its parts’', () => {
  forAll(fc.array(fc.record({ re: number, im: number }), { minLength: 2 }), (z) => {
    const parts = variance(z.map(({ re }) => re)) + variance(z.map(({ im }) => im));
    ensure(close(variance(z), parts, TIGHT));
  });
});

test('a whole weight is that many copies', () => {
  forAll(fc.array(fc.tuple(number, fc.integer({ min: 1, max: 5 })), { minLength: 1 }), (pairs) => {
    const [x, weights] = [pairs.map(([value]) => value), pairs.map(([, weight]) => weight)];
    const copies = pairs.flatMap(([value, weight]) => Array(weight).fill(value));
    ensure(close(mean(x, { weights }), mean(copies), TIGHT));
    ensure(close(moment(x, 2, { weights }), moment(copies, 2), TIGHT));
  });
});
