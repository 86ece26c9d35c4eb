// A fast path that goes wrong hands over to a slow one, which gives the right answer. `everycheck mutate` showed that
// no test of results can notice that, so these look inside.
import { variance } from 'everycheck/stats';
import { check, close, describe, equal, test } from 'everycheck/test';
import { readInput } from '../../src/stats/arguments.js';
import { copyNumbers } from '../../src/stats/grid.js';
import { squaresByLanes } from '../../src/stats/lanes.js';
import { powerSumsOf } from '../../src/stats/moments.js';
import { OnePass, squaresInOnePass } from '../../src/stats/one-pass.js';
import { reduce } from '../../src/stats/reduce.js';

const range = (length, at = (index) => index) => Array.from({ length }, (_, index) => at(index));
const inputOf = (x, options = {}) => readInput('test', x, options, []);
const gap = Number.NaN;

/** The squared deviations of 0, 1, … n - 1 add up to n (n² - 1) / 12. */
const squaresOfRise = (n, slope = 1) => ({ sum: (slope * slope * n * (n * n - 1)) / 12, total: n });
const isLike = (found, wanted) =>
  !!found && close(found.sums[0].re, wanted.sum, { ulps: 4 }) && found.total === wanted.total && found.exponent === 0;

describe('one pass', () => {
  /** A slice of these blocks, each with a gap on both sides. */
  const sliceOf =
    (...blocks) =>
    (consume) => {
      for (const values of blocks)
        consume({ real: Float64Array.of(gap, ...values, gap), start: 1, end: values.length + 1 });
    };

  test('guesses the mean from its samples, and takes values that lie apart', () => {
    const values = Float64Array.from([gap, ...range(71, (index) => [100 + index, gap]).flat()]);
    const pass = new OnePass(values, 1, 64, 2);
    pass.add(values, 1, 71, 2);
    check(pass.guess === 131.5);
    check(isLike(pass.result(), squaresOfRise(71)));
  });

  test.each([
    ['a poor guess', 1, 8, false],
    ['a fair guess', 1, 8.5, true],
    ['a sum near underflow', 0, 1e-150, false],
    ['a small sum', 0, 2e-150, true],
    ['a large sum', 0, 0.5e150, true],
    ['a sum near overflow', 0, 1e150, false],
  ])('knows whether to trust %s', (_, deviations, squares, isTrusted) => {
    const pass = new OnePass(Float64Array.of(0), 0, 1, 1);
    pass.addSums(deviations, squares, 1);
    check(!!pass.result() === isTrusted);
  });

  test('takes a slice whose first values are a long block', () => {
    for (const length of [256, 315]) check(isLike(squaresInOnePass(sliceOf([], range(length))), squaresOfRise(length)));
    check(squaresInOnePass(sliceOf(range(256), range(256))).total === 512);
    check(squaresInOnePass(sliceOf(range(255))) === undefined);
    check(squaresInOnePass(sliceOf([1], range(256))) === undefined);
  });

  test('is not for bigints or complex numbers', () => {
    check(close(variance(range(256, (index) => 2n ** 56n + BigInt(index))), (256 * 257) / 12));
    check(close(variance(range(256, (index) => ({ re: index, im: index }))), (256 * 257) / 6));
  });
});

describe('lanes', () => {
  // Each lane rises with a slope of its own, far from its neighbours.
  const matrix = (height, width) =>
    range(height, (row) => range(width, (lane) => 1e6 * lane + (lane + 1) * (row + 50)));
  const viewOf = (rows) => ({ data: Float64Array.from(rows.flat()), shape: [rows.length, rows[0].length] });

  test.each([
    ['the least that gains', matrix(32, 8), 32, 8],
    ['nested rows', matrix(77, 9), 77, 9],
    ['a view', viewOf(matrix(190, 9)), 190, 9],
  ])('sum %s side by side', (_, x, height, width) => {
    const at = squaresByLanes(inputOf(x, { dim: 1 }));
    for (let lane = 0; lane < width; lane++) check(isLike(at([lane]), squaresOfRise(height, lane + 1)), lane);
  });

  test('begin anew after 1,024, and in each plane', () => {
    // Both planes are the same memory.
    const data = Float64Array.from(
      { length: 32 * 1026 },
      (_, index) => ((index % 1026) + 1) * Math.floor(index / 1026),
    );
    const at = squaresByLanes(inputOf({ data, shape: [2, 32, 1026], stride: [0, 1026, 1] }, { dim: 2 }));
    for (const lane of [1024, 1025]) check(isLike(at([1, lane]), squaresOfRise(32, lane + 1)));
  });

  test.each([
    ['few rows', matrix(31, 8), { dim: 1 }],
    ['few lanes', matrix(32, 7), { dim: 1 }],
    ['no dim', matrix(32, 8), {}],
    ['a mask', matrix(32, 8), { dim: 1, mask: () => true }],
    ['no elements', { data: [], shape: [32, 0, 8] }, { dim: 1 }],
    ['lanes that lie apart', viewOf(matrix(8, 32)), { dim: 2 }],
    ['lanes in arrays of their own', matrix(8, 32), { dim: 2 }],
  ])('are not for %s', (_, x, options) => {
    check(squaresByLanes(inputOf(x, options)) === undefined);
  });
});

describe('reading', () => {
  function blocksOf(x, options) {
    const blocks = [];
    const keep = (block) => blocks.push({ ...block, values: [...block.real.subarray(block.start, block.end)] });
    reduce(inputOf(x, options), (slice) => slice(keep));
    return blocks;
  }

  test.each([
    ['an array', range(50), 1, 3],
    ['a short typed array', Int32Array.from(range(50)), 1, 3],
    ['a long typed array', Int32Array.from(range(50)), 1, 40],
    ['every other element', range(50), 2, 3],
    ['every other element of a typed array', Int32Array.from(range(90)), 2, 40],
  ])('copies a run of %s, and no more', (_, data, step, count) => {
    const target = new Float64Array(count + 2).fill(-1);
    copyNumbers({ data, start: 1, step, tail: [] }, 3, count, target, 1);
    check(equal([...target], [-1, ...range(count, (index) => 1 + (3 + index) * step), -1]));
  });

  test('uses a long run of doubles in place', () => {
    const isInPlace = (x, data = x) => blocksOf(x)[0].real === data;
    const data = new Float64Array(66);
    check(isInPlace(new Float64Array(33)) && !isInPlace(new Float64Array(32)) && !isInPlace(range(33)));
    check(!isInPlace({ data, shape: [33], stride: [2] }, data));
  });

  test('takes no more memory than the slice needs', () => {
    const rows = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    const [{ real, remainder, imaginary, weights }] = blocksOf(rows);
    check(real.length === 7 && !remainder && !imaginary && !weights);
    check(blocksOf(rows, { dim: 2 })[0].real.length === 4);
  });

  test('hands a long slice over in blocks', () => {
    const [first, second] = blocksOf([range(1030), range(1030, (index) => 1030 + index)]);
    check(first.values.length === 2048 && first.values[2047] === 2047);
    check(
      equal(
        second.values,
        range(12, (index) => 2048 + index),
      ),
    );
  });

  test.each([5, 2049])('reads %d elements only once for their variance', (length) => {
    let calls = 0;
    variance(range(length), { mask: () => ++calls > 0 });
    check(calls === length);
  });

  test.each([
    ['ordinary data', [1, 2, 4], false],
    ['small data', [1e-70, 2e-70, 4e-70], false],
    ['nothing', [], false],
    ['data whose fourth powers are too small', [1e-50, 2e-50, 4e-50], true, [2, 4]],
  ])('scales only where it must: %s', (_, values, isScaled, orders = [2]) => {
    let passes = 0;
    const slice = (consume) => {
      passes++;
      consume({ real: Float64Array.from(values), start: 0, end: values.length });
    };
    const { exponent } = powerSumsOf(slice, { orders, isWeighted: false });
    check(isScaled ? exponent < 0 : exponent === 0 && passes === 2);
  });
});
