// Small cases that can be worked out on paper.
import { kurtosis, mean, moment, reshape, skewness, std, var as varAlias, variance } from 'everycheck/stats';
import { check, close, describe, equal, test } from 'everycheck/test';

const x = [1, 2, 3, 4, 5, 6];
const y = reshape(x, [2, 3]);

test('reshape fills in column-major order', () => {
  check(
    equal(y, [
      [1, 3, 5],
      [2, 4, 6],
    ]),
  );
  check(reshape([...x, 7, 8], [2, 2, 2])[1][0][1] === 6);
});

describe('mean', () => {
  test('of everything, or along a dimension counted from 1', () => {
    check(mean(y) === 3.5);
    check(equal(mean(y, { dim: 1 }), [1.5, 3.5, 5.5]));
    check(equal(mean(y, { dim: 2 }), [3, 4]));
  });

  test('with weights', () => {
    check(mean([10, 20, 99], { weights: [3, 1, 0] }) === 12.5);
    check(mean([10, 20], { weights: [3n, 1n] }) === 12.5);
    check(close(mean([{ re: 0, im: 3 }, 2]), { re: 1, im: 1.5 }));
  });
});

describe('variance', () => {
  test('divides by n - 1, unless told not to', () => {
    check(variance([1, 2, 3, 4, 5]) === 2.5);
    check(variance([1, 2, 3, 4, 5], { corrected: false }) === 2);
  });

  test('has std for its root, and var for another name', () => {
    check(std([2, 4, 4, 4, 5, 5, 7, 9], { corrected: false }) === 2);
    check(varAlias === variance);
  });
});

describe('moment', () => {
  test('is central, whatever the shape', () => {
    check(close(moment(x, 2), 35 / 12));
    check(close(moment(y, 2), 35 / 12));
    check(equal(moment(y, 2, { dim: 1 }), [0.25, 0.25, 0.25]));
  });

  test('is NaN where the mask selects nothing', () => {
    check(equal(moment(y, 2, { dim: 1, mask: (value) => value > 3 }), [Number.NaN, 0, 0.25]));
  });

  test('takes a list of orders', () => {
    check(equal(moment([1, 2, 3, 4, 5], [1, 2]), [0, 2]));
  });

  test('takes a center, for all slices or for each', () => {
    check(close(moment([1, 2, 3], 2, { center: 0 }), 14 / 3));
    check(equal(moment(y, 1, { dim: 2, center: [1, 5] }), [2, -1]));
    check(moment([1, 2, 4, 8], -1, { center: 0 }) === 15 / 32);
  });

  test('takes any kind of number for a center', () => {
    check(moment([1, 3], 2, { center: 1n }) === 2);
    check(
      close(moment([1, 3], [2, 3], { center: { re: 1, im: 1 } }), [
        { re: 1, im: -2 },
        { re: 1, im: -5 },
      ]),
    );
    check(
      close(moment(y, 1, { dim: 2, center: [1n, { re: 4, im: 1 }] }), [
        { re: 2, im: 0 },
        { re: 0, im: -1 },
      ]),
    );
    check(
      equal(
        moment(
          [
            [
              [1, 2],
              [3, 4],
            ],
          ],
          1,
          { dim: 1, center: { data: [1, 1, 1, 1], shape: [2, 2] } },
        ),
        [
          [0, 1],
          [2, 3],
        ],
      ),
    );
  });

  test('takes weights, and orders of 0 or less', () => {
    check(moment([1, 2], 3, { center: 0, weights: [3, 1] }) === 11 / 4);
    check(equal(moment([-1, 2], [0, -1, -2], { center: 0 }), [1, -1 / 4, 5 / 8]));
  });

  test('takes magnitudes with absolute', () => {
    check(moment([1, 2, 3, 6], 1, { absolute: true }) === 1.5);
    check(moment([{ re: 3, im: 4 }], 3, { center: 0, absolute: true }).re === 125);
  });

  test('raises complex numbers to true powers', () => {
    check(close(moment([{ re: 1, im: 2 }], 2, { center: 0 }), { re: -3, im: 4 }));
    check(close(moment([{ re: 0, im: 2 }], -1, { center: 0 }), { re: 0, im: -0.5 }));
  });
});

test('skewness and kurtosis', () => {
  check(close(skewness([1, 1, 1, 5]), 2 / Math.sqrt(3)));
  check(close(kurtosis([1, 2, 3, 4, 5]), -1.3));
});
