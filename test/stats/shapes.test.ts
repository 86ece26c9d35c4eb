// Every statistic, on every kind of element, rank, dim and mask, against the oracle.
import { kurtosis, mean, median, moment, skewness, std, variance } from 'everycheck/stats';
import { check, close, describe, equal, level, test, throws } from 'everycheck/test';
import { exact } from './exact.js';

const TOLERANCE = { rel: 1e-13, abs: 1e-13, nan: true };
const thirdMoment = (x, options) => moment(x, 3, options);
const STATISTICS = [
  [mean, exact.mean],
  [median, exact.median],
  [variance, exact.variance],
  [std, exact.std],
  [skewness, exact.skewness],
  [kurtosis, exact.kurtosis],
  [thirdMoment, (values) => exact.moment(values, 3)],
];

/** Nested arrays of a shape, with `at(index)` for each element. */
function nested(shape, at, index = []) {
  if (index.length === shape.length) return at(index);
  return Array.from({ length: shape[index.length] }, (_, position) => nested(shape, at, [...index, position]));
}

/** Whole numbers from 0 to 100 in no particular order, which every element type can hold. */
const valueAt = (index) => index.reduce((hash, position) => (hash * hash * 7 + position * 37 + 11) % 101, 5);
const isKept = (value) => value % 3 !== 0;

/** The oracle's answer for each statistic: of all elements, and along each dim. */
function answersFor(shape, keeps) {
  const whole = nested(shape, valueAt).flat(shape.length).filter(keeps);
  const along = shape.map(
    (extent, axis) => (oracle) =>
      nested(shape.toSpliced(axis, 1), (rest) =>
        oracle(nested([extent], ([position]) => valueAt(rest.toSpliced(axis, 0, position))).filter(keeps)),
      ),
  );
  return STATISTICS.flatMap(([statistic, oracle]) => [
    { statistic, dim: undefined, wanted: oracle(whole) },
    ...along.map((answer, axis) => ({ statistic, dim: axis + 1, wanted: answer(oracle) })),
  ]);
}

/** Exact arithmetic is slow, and most tests of a shape have the same answers. */
const answers = new Map();
const keepsAll = () => true;

/** Checks each statistic of `x` along each dim. A helper under test/ is test code, so its checks are recorded. */
function checkAgainstOracle(x, shape, mask, keeps = keepsAll) {
  const key = `${shape} ${keeps}`;
  if (!answers.has(key)) answers.set(key, answersFor(shape, keeps));
  for (const { statistic, dim, wanted } of answers.get(key))
    check(close(statistic(x, { dim, mask }), wanted, TOLERANCE), [statistic.name, 'along dim', dim]);
}

const shapes = [[7], [3, 4, 2]];
if (level > 0) shapes.push([4, 5], [2, 3, 4, 3], [2, 1, 3, 2, 1, 2, 2, 2], [2100]);
if (level > 1) shapes.push([3, 2100], [5000, 3], [6, 5, 4, 3, 4]);

describe.each(shapes.map((shape) => ({ shape })))('shape $shape', ({ shape }) => {
  const numbers = nested(shape, valueAt);
  const flat = numbers.flat(shape.length);

  test('numbers', () => checkAgainstOracle(numbers, shape));

  test('bigints', () => {
    checkAgainstOracle(
      nested(shape, (index) => BigInt(valueAt(index))),
      shape,
    );
  });

  test.each([Float64Array, Float32Array, Int32Array, Uint8Array, BigInt64Array].map((Type) => [Type.name, Type]))(
    'a view of a %s',
    (_, Type) => {
      checkAgainstOracle({ data: Type.from(flat, Type === BigInt64Array ? BigInt : Number), shape }, shape);
    },
  );

  test('a view that runs backwards over every other element', () => {
    const data = flat.toReversed().flatMap((value) => [Number.NaN, value]);
    const stride = shape.map((_, axis) => shape.slice(axis + 1).reduce((size, extent) => size * extent, -2));
    checkAgainstOracle({ data, shape, stride, offset: data.length - 1 }, shape);
  });

  test.each([
    ['true', true, keepsAll],
    ['false', false, () => false],
    ['a function', isKept, isKept],
    ['booleans', nested(shape, (index) => isKept(valueAt(index))), isKept],
  ])('masked by %s', (_, mask, keeps) => checkAgainstOracle(numbers, shape, mask, keeps));

  test('complex numbers on a diagonal', () => {
    // With z = (1 + 2i) v, the mean is (1 + 2i) mean(v), and (1 + 2i)² is -3 + 4i.
    const z = nested(shape, (index) => ({ re: valueAt(index), im: 2 * valueAt(index) }));
    const [average, second] = [exact.mean(flat), exact.moment(flat, 2)];
    check(close(mean(z), { re: average, im: 2 * average }, TOLERANCE));
    check(close(moment(z, 2), { re: -3 * second, im: 4 * second }, TOLERANCE));
    check(close(std(z), Math.sqrt(5 * exact.variance(flat)), TOLERANCE));
  });

  test('the input is left as it was', () => {
    variance(numbers, { dim: 1 });
    check(equal(numbers, nested(shape, valueAt)));
  });
});

test.each([
  [{ strides: [1, 2], order: 'column-major' }, [3, 4]],
  [{ stride: [1, 2], strides: [1, 2] }, [3, 4]],
  [{ order: 'column-major' }, [3, 4]],
  [{ order: 'row-major', dtype: 'int8', fortranOrder: false }, [2, 5]],
  [{ stride: [3, 1], order: [1, 0] }, [2, 5]],
  [{ stride: [3, 1], strides: [1, 2] }, 'has both stride and strides'],
  [{ strides: [24, 8] }, 'reaches outside its data'],
  [{ order: 'F' }, "has the order 'F'"],
  [{ fortran_order: true }, 'has the field fortran_order'],
])('the layout %o of a view is read or refused', (fields, wanted) => {
  const means = () => mean({ data: [1, 2, 3, 4, 5, 6], shape: [2, 3], ...fields }, { dim: 2 });
  check(typeof wanted === 'string' ? throws(means, wanted) : equal(means(), wanted));
});

test('a mask function gets the index: a number in a vector, and a list of them otherwise', () => {
  check(mean([1, 2, 4], { mask: (_, index) => index !== 1 }) === 2.5);
  const mask = (_, [row, column]) => row < column;
  const x = [
    [1, 2, 4],
    [8, 16, 32],
  ];
  check(equal(mean(x, { dim: 1, mask }), [Number.NaN, 2, 18]) && equal(mean(x, { dim: 2, mask }), [3, 32]));
  check(mean(x, { mask }) === 38 / 3);
});
