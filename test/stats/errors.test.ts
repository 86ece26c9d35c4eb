// The code under test guards its arguments with `check`, which throws there just as it does in production.
import { CheckError } from 'everycheck';
import { kurtosis, mean, moment, reshape, skewness, std, variance } from 'everycheck/stats';
import { check, describe, test, throws } from 'everycheck/test';

const y = reshape([1, 2, 3, 4, 5, 6], [2, 3]);

describe.each(
  Object.entries({ mean, variance, std, skewness, kurtosis, moment: (x, options) => moment(x, 2, options) }),
)('%s refuses', (name, statistic) => {
  test.each([
    ['dim 0', y, { dim: 0 }, 'dim must be a whole number from 1 to 2'],
    ['a dim beyond the rank', y, { dim: 3 }, 'not 3'],
    ['a fractional dim', y, { dim: 1.5 }, 'not 1.5'],
    ['a short row', [[1, 2], [3]], {}, 'ragged: [1] has length 1'],
    ['an array among numbers', [1, [2]], {}, 'ragged: [1] is an array'],
    ['text', [1, '2'], {}, "x[1] is '2', not a number"],
    ['a scalar', 5, {}, 'must be an array'],
    ['a view past its data', { data: [1, 2], shape: [3] }, {}, 'reaches outside'],
    ['a negative extent', { data: [1], shape: [-1] }, {}, 'not a list of whole numbers'],
    ['too few strides', { data: [1], shape: [1, 1], stride: [1] }, {}, 'one whole stride'],
    ['a mask of another shape', y, { mask: [true, false] }, 'mask has the shape [2], not [2, 3]'],
    ['a mask of numbers', [1, 2], { mask: [1, 0] }, 'not a boolean'],
    ['a mask of text', [1, 2], { mask: 'all' }, 'mask must be'],
    ['an unknown option', y, { axis: 0 }, 'unknown option axis'],
    ['a number for options', y, 1, 'options must be an object'],
  ])('%s', (_, x, options, cause) => {
    const call = () => statistic(x, options);
    check(throws(call, CheckError));
    check(throws(call, cause));
    check(throws(call, new RegExp(`^${name}: `)), 'the message names the function');
  });
});

test.each([
  ['mean: weights has the shape [1]', () => mean([1, 2], { weights: [1] })],
  ['mean: weights[1] is -1', () => mean([1, 2], { weights: [1, -1] })],
  ['variance: corrected must be true or false', () => variance([1, 2], { corrected: 0 })],
  ['moment: order must be an integer', () => moment([1, 2], 0.5)],
  ['moment: center must be a number', () => moment(y, 2, { center: [1, 2] })],
  ['moment: center has the shape [2], not [3]', () => moment(y, 2, { dim: 1, center: [1, 2] })],
  ['skewness: x must be real', () => skewness([{ re: 1, im: 1 }])],
  ['reshape: the shape [2, 2] holds 4 elements, not 3', () => reshape([1, 2, 3], [2, 2])],
])('%s', (message, call) => {
  check(throws(call, message));
});
