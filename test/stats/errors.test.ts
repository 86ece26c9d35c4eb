// The code under test guards its arguments with `check`, which throws there just as it does in production.
import { CheckError } from 'everycheck';
import { kurtosis, mean, moment, reshape, skewness, std, variance } from 'everycheck/stats';
import { check, describe, test, throws } from 'everycheck/test';

const y = reshape([1, 2, 3, 4, 5, 6], [2, 3]);

const STATISTICS = { mean, variance, std, skewness, kurtosis, moment: (x, options) => moment(x, 2, options) };

describe.each(Object.entries(STATISTICS))('%s refuses', (name, statistic) => {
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

const endless = [];
endless.push(endless);

test.each([
  ['not null', () => mean(y, null)],
  ['there are dim, mask, weights', () => mean(y, { axis: 0 })],
  [/there are dim, mask$/, () => skewness(y, { axis: 0 })],
  ['x must be an array, a typed array or { data, shape }, not undefined', () => mean(undefined)],
  ['x contains itself', () => mean(endless)],
  ['ragged: [0][1] is 2, not an array of length 1', () => mean([[[1], 2]])],
  ["x[1][0] is 'a'", () => mean([[1], ['a']])],
  ["x[1] is 'a'", () => mean({ data: [1, 2, 'a'], shape: [2], stride: [2] })],
  ['not a list of whole numbers', () => mean({ data: [1], shape: [1, 0.5] })],
  ['one whole stride', () => mean({ data: [1], shape: [1, 1], stride: [1, 0.5] })],
  ['reaches outside', () => mean({ data: [1, 2, 3], shape: [2], stride: [3] })],
  ['reaches outside', () => mean({ data: [1, 2, 3], shape: [2], stride: [-1], offset: 0 })],
  ['reaches outside', () => mean({ data: [1, 2, 3], shape: [1], offset: 0.5 })],
  ['reaches outside', () => mean({ data: [1], shape: [1, 2] })],
  ['mask has the shape [3, 2], not [2, 3]', () => mean(y, { mask: reshape(Array(6).fill(true), [3, 2]) })],
  ['mask has the shape [1, 1], not [1, 2]', () => mean([[1, 2]], { mask: [[true]] })],
  ['mask must be a boolean, an array of them or a function', () => mean(y, { mask: 1 })],
  ['mask[0] is 1, not a boolean', () => mean([1], { mask: Uint8Array.of(1) })],
  ['weights[0] is Infinity, not a finite, non-negative number', () => mean([1], { weights: [Infinity] })],
  ["weights[0] is '1'", () => mean([1], { weights: ['1'] })],
  ['moment: absolute must be true or false', () => moment(y, 2, { absolute: 1 })],
  ['moment: order must be an integer or a list of them', () => moment(y, [1, 0.5])],
  ['moment: center must be a number', () => moment(y, 2, { dim: 1, center: 'a' })],
  ["moment: center[1] is 'a', not a number", () => moment(y, 2, { dim: 2, center: [1, 'a'] })],
  ['reshape: the data must be an array or a typed array, not 1', () => reshape(1, [1])],
  ['reshape: the shape must be a list of whole numbers, not []', () => reshape([1], [])],
  ['reshape: the shape must be a list of whole numbers', () => reshape([1], [-1, -1])],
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
