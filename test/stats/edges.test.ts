// Empty input, single elements, NaN and the infinities.
import { kurtosis, mean, moment, skewness, std, variance } from 'everycheck/stats';
import { check, describe, equal, test } from 'everycheck/test';

const thirdMoment = (x, options) => moment(x, 3, options);

describe.each([
  // The statistic, and its value for one element.
  ['mean', mean, 7],
  ['variance', variance, Number.NaN],
  ['std', std, Number.NaN],
  ['moment', thirdMoment, 0],
  ['skewness', skewness, Number.NaN],
  ['kurtosis', kurtosis, Number.NaN],
])('%s', (_, statistic, ofOne) => {
  test('of nothing is NaN', () => {
    check(Number.isNaN(statistic([])));
    check(Number.isNaN(statistic([1, 2, 4], { mask: false })));
    check(equal(statistic([[], []], { dim: 2 }), [Number.NaN, Number.NaN]));
    check(equal(statistic([[], []], { dim: 1 }), []));
  });

  test('of one element', () => {
    check(equal(statistic([7]), ofOne));
  });

  test('is NaN if a NaN is selected, and unharmed if it is not', () => {
    const data = [1, 2, Number.NaN, 4];
    check(Number.isNaN(statistic(data)));
    check(statistic(data, { mask: Number.isFinite }) === statistic([1, 2, 4]));
  });

  test('of both infinities is NaN', () => {
    check(Number.isNaN(statistic([1, Infinity, -Infinity])));
  });
});

test('one infinity makes the mean infinite, and the variance NaN', () => {
  check(mean([1, -Infinity]) === -Infinity);
  check(Number.isNaN(variance([1, Infinity])));
});

test('one element has no spread when the variance is not corrected', () => {
  check(variance([7], { corrected: false }) === 0);
});

test('weights that total zero give NaN', () => {
  check(Number.isNaN(mean([1, 2], { weights: [0, 0] })));
  check(Number.isNaN(moment([1, 2], 2, { weights: [0, 0] })));
});

test('a complex NaN is NaN in both parts', () => {
  check(equal(mean([{ re: 1, im: Number.NaN }]), { re: Number.NaN, im: Number.NaN }));
});

test('an option that is undefined is not given', () => {
  check(mean([1, 3], { dim: undefined, axis: undefined }) === 2);
});

test('a view may have no dimensions, or no elements', () => {
  check(mean({ data: [7, 9], shape: [], stride: [] }) === 7);
  check(Number.isNaN(mean({ data: [], shape: [0, 3], offset: 5 }, { mask: [] })));
});

test('a view with a negative stride starts from the far end', () => {
  check(equal(mean({ data: [1, 0, 3], shape: [2, 1], stride: [-2, 1] }, { dim: 2 }), [3, 1]));
});

test('the first central moment is exactly 0, unless the data is not finite', () => {
  check(moment([0.1, 0.7, 1e9 / 3], 1, { weights: [0.3, 0.9, 0.7] }) === 0);
  check(equal(moment([{ re: 0.1, im: 0.7 }, { re: 0.3, im: 1e9 / 7 }, 0.9], 1), { re: 0, im: 0 }));
  check(Number.isNaN(moment([1, Infinity], 1)));
});
