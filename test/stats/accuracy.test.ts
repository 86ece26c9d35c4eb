// Data on which the obvious formulas lose most of their digits, or all.
import { mean, moment, std, variance } from 'everycheck/stats';
import { check, close, level, test } from 'everycheck/test';
import { exact } from './exact.js';

const length = level > 1 ? 200_000 : 5000;
const series = (term) => Float64Array.from({ length }, (_, index) => term(index));

test.each([
  ['a small spread far from zero', series((index) => 1e15 + (index % 7) / 8)],
  ['neighbouring doubles', [1, 1 + 2 ** -52, 1 + 2 ** -52]],
  ['large terms that cancel', [1e16, 1, -1e16, 1, 3]],
  ['many tenths', series((index) => (index % 10) / 10)],
  ['a steady rise', series((index) => 1e9 + index / 3)],
  ['one outlier', series((index) => (index === 17 ? 1e12 : 1 + (index % 3) * 1e-3))],
  ['squares that would overflow', [1e154, -1e154, 1.2e154, 0]],
  ['squares that would underflow', [1e-153, 1.0001e-153, 3e-153]],
  ['bigints beyond doubles', [2n ** 60n + 1n, 2n ** 60n + 2n, 2n ** 60n + 6n]],
])('%s', (_, x) => {
  const values = [...x];
  check(close(mean(x), exact.mean(values), { ulps: 1 }));
  check(close(variance(x), exact.variance(values), { ulps: 4 }));
  check(close(mean(values), exact.mean(values), { ulps: 1 }));
  check(close(variance(values), exact.variance(values), { ulps: 4 }));
});

test('a sum that would overflow still has its mean', () => {
  check(close(mean([1.7e308, 1.7e308, 1.1e308]), exact.mean([1.7e308, 1.7e308, 1.1e308]), { ulps: 1 }));
});

test('std is finite where the variance is not', () => {
  check(variance([-1e200, 1e200]) === Infinity);
  check(close(std([-1e200, 1e200]), Math.SQRT2 * 1e200, { ulps: 2 }));
});

test.each([3, 4, 5, 8, 13])('the moment of order %d, far from zero', (order) => {
  const x = [1, 2, 2, 3, 5, 13].map((value) => 1e9 + value / 7);
  check(close(moment(x, order), exact.moment(x, order), { rel: 1e-14 }));
});

test('constant data has no spread at all', { level: 2 }, () => {
  for (let tenths = 1; tenths < 2000; tenths++) check(variance(Array(tenths + 1).fill(tenths / 10)) === 0);
});
