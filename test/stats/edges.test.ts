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
