// Data on which the obvious formulas lose most of their digits, or all.
import { mean, moment, skewness, std, variance } from 'everycheck/stats';
import { check, close, equal, level, test } from 'everycheck/test';
import { exact } from './exact.js';

const length = [301, 5000][level] ?? 200_000;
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
  check(close(variance(x), exact.variance(values), { ulps: 1 }));
  check(close(mean(values), exact.mean(values), { ulps: 1 }));
  check(close(variance(values), exact.variance(values), { ulps: 1 }));
});

test('the variance of a short series is correctly rounded', () => {
  for (let count = 2; count < 60; count++) {
    const x = Array.from({ length: count }, (_, index) => Math.tan(count * index) + count / 3);
    check(variance(x) === exact.variance(x), count);
    check(variance(x.map((im) => ({ re: 1, im }))) === exact.variance(x), count);
  }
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

test.each([2, 4, 6, 8])('the moment of order %d of a long series', (order) => {
  const x = series((index) => 1e9 + Math.sin(index));
  check(close(moment(x, order), exact.moment([...x], order), { ulps: order }));
});

test.each([0.1, -1e200 / 3, 1.7e308, 1e-300 / 3, 2n ** 80n + 1n, { re: 0.1, im: 1e200 / 3 }])(
  'constant data has its value for a mean, and no moments, whatever the weights: %o',
  (value) => {
    const x = Array(50).fill(value);
    const zero = typeof value === 'object' ? { re: 0, im: 0 } : 0;
    for (const unit of [0.1, 1e-300 / 7, 1e300 / 7]) {
      const weights = x.map((_, index) => unit * index);
      check(equal(mean(x, { weights }), typeof value === 'bigint' ? Number(value) : value));
      check(equal(moment(x, [1, 2, 3, 4], { weights }), [zero, zero, zero, zero]));
      // What has no weight, or is masked, does not count.
      check(equal(moment(x.with(0, 7), 3, { weights, absolute: true }), zero));
      check(equal(moment([x.with(9, 7)], 2, { weights: [weights], dim: 2, mask: (item) => item !== 7 }), [zero]));
    }
  },
);

test('a constant real part adds nothing to a weighted moment', () => {
  const z = [1, 3, 1, 3, 1, 3].map((im) => ({ re: 1e200 / 3, im }));
  check(
    close(moment(z, 2, { weights: [0.1, 0.1, 0.7, 0.7, 0.3, 0.3], absolute: true }), { re: 1, im: 0 }, { ulps: 2 }),
  );
});

test('odd powers that nearly cancel keep their digits, with weights too', () => {
  const x = [-0.7, -0.1, 0.1 + 1e-12, 0.7];
  const weights = [3, 7, 7, 3];
  const copies = x.flatMap((value, index) => Array(weights[index]).fill(value));
  for (const factor of [1, 2 ** -200]) {
    const scaled = x.map((value) => value * factor);
    check(close(moment(scaled, 3) / factor ** 3, exact.moment(x, 3), { ulps: 4 }));
    check(close(moment(scaled, 3, { weights }) / factor ** 3, exact.moment(copies, 3), { ulps: 4 }));
  }
});

test.each([2 ** -1060, 2 ** -600, 2 ** 600, 2 ** 1020])('every kind of number and center, scaled by %d', (unit) => {
  const z = [1, 7, 7].map((value) => ({ re: value * unit, im: 2 * value * unit }));
  const inUnits = ({ re, im }) => ({ re: re / unit, im: im / unit });
  const rel = unit < 1e-308 ? 1e-4 : 1e-15;
  check(close(inUnits(mean(z)), { re: 5, im: 10 }, { rel }));
  check(close(std(z) / unit, Math.sqrt(60), { rel }));
  check(close(inUnits(moment(z, 1, { center: { re: unit, im: 3 * unit } })), { re: 4, im: 7 }, { rel }));
  check(close(moment([0, 0], 1, { center: 9 * unit }) / unit, -9, { rel }));
});

test.each([2n ** 70n, 2n ** 1020n])('bigints near %o keep the digits that doubles lack', (base) => {
  const unit = base / 2n ** 60n;
  const x = [1n, 1n, 7n].map((value) => base + value * unit);
  check(close(std(x) / Number(unit), Math.sqrt(12)));
  check(close(skewness(x), Math.SQRT1_2));
  check(close(moment(x, 1, { center: base + unit }) / Number(unit), 2));
});

test('the imaginary part of a mean keeps its digits too', () => {
  const parts = [1, 1 + 2 ** -52, 1 + 2 ** -52];
  check(close(variance(parts.map((im) => ({ re: 0, im }))), exact.variance(parts), { ulps: 4 }));
});

test('a view that starts inside its data counts only its own elements', () => {
  const data = Float64Array.from({ length: 50 }, (_, index) => index);
  check(close(moment({ data, shape: [40], offset: 10 }, 2), (40 * 40 - 1) / 12));
});

test('constant data has no spread at all', { level: 2 }, () => {
  for (let tenths = 1; tenths < 2000; tenths++) check(variance(Array(tenths + 1).fill(tenths / 10)) === 0);
});
