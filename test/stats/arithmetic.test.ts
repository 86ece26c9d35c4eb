// The steps that keep what rounding would lose, against whole numbers, which lose nothing.
import { check, close, equal, test } from 'everycheck/test';
import { Average, complexPower, exponentOf, power, productError, Sum, splitPower } from '../../src/stats/arithmetic.js';

test.each([
  [2 ** 53 - 1, 2 ** 53 - 3],
  [6004799503160661, 7205759403792793],
  [4503599761588223, 9007199120523263],
  [8106479329266893, -5404319552844595],
])('what the product of %d and %d rounds away', (left, right) => {
  check(productError(left, right) === Number(BigInt(left) * BigInt(right) - BigInt(left * right)));
});

test('a power keeps twice the digits', () => {
  const { high, low } = splitPower({ high: 2 ** 60 + 2 ** 30, low: 3 }, 3);
  check(close(low, Number((2n ** 60n + 2n ** 30n + 3n) ** 3n - BigInt(high))));
});

test('a quotient keeps twice the digits', () => {
  // (5 * 2^120 + 2^60) / (3 * 2^60 + 100), from terms that no double could hold.
  const [average, total] = [new Average(), new Sum()];
  average.add(5 * 2 ** 120, 0, 1);
  average.add(2 ** 60, 0, 1);
  for (const weight of [3 * 2 ** 60, 250]) total.add(weight);
  const { high, low } = average.over(total);
  const wanted = ((5n * 2n ** 120n + 2n ** 60n) * 2n ** 60n) / (3n * 2n ** 60n + 250n);
  check(high === Number(wanted) / 2 ** 60);
  check(close(low, Number(wanted - BigInt(high) * 2n ** 60n) / 2 ** 60));
});

test.each([
  [8, 3],
  [0, 0],
  [Infinity, 0],
  [Number.NaN, 0],
  [Number.MIN_VALUE, -1000],
  [Number.MAX_VALUE, 1023],
])('the exponent that scales %d is %d', (magnitude, exponent) => {
  check(exponentOf(magnitude) === exponent);
});

test('the power 0 is 1, but NaN stays NaN', () => {
  check(power(5, 0) === 1 && Number.isNaN(power(Number.NaN, 0)));
  check(equal(complexPower({ re: 3, im: 4 }, 0), { re: 1, im: 0 }));
  check(Number.isNaN(complexPower({ re: 3, im: Number.NaN }, 0).re));
});

test('complex powers, high and negative', () => {
  check(close(complexPower({ re: 1, im: 2 }, 4), { re: -7, im: -24 }));
  check(close(complexPower({ re: 1, im: 2 }, -2), { re: -3 / 25, im: -4 / 25 }));
});
