// The variance of slices that lie side by side in memory, which are summed together.
import { variance } from 'everycheck/stats';
import { check, close, level, test } from 'everycheck/test';
import { exact } from './exact.js';

const range = (length, at) => Array.from({ length }, (_, index) => at(index));
const scattered = (row, lane) => ((row * row * 7 + lane * 37 + row * lane) % 101) + lane;
const TOLERANCE = { ulps: 4, nan: true };

/** Checks each way of holding the matrix that has these columns. */
function checkColumns(columns, wanted = columns.map(exact.variance)) {
  const [width, height] = [columns.length, columns[0].length];
  const rows = range(height, (row) => columns.map((column) => column[row]));
  const data = Float64Array.from(rows.flat());
  const padded = Float64Array.from(rows.toReversed().flatMap((row) => [Number.NaN, ...row]));
  const layouts = {
    nested: [rows, 1],
    'typed rows': [rows.map((row) => Float64Array.from(row)), 1],
    view: [{ data, shape: [height, width] }, 1],
    'view of an array': [{ data: rows.flat(), shape: [height, width] }, 1],
    transposed: [{ data, shape: [width, height], stride: [1, width] }, 2],
    'padded, upside down': [
      { data: padded, shape: [height, width], stride: [-width - 1, 1], offset: padded.length - width },
      1,
    ],
  };
  for (const [name, [x, dim]] of Object.entries(layouts)) check(close(variance(x, { dim }), wanted, TOLERANCE), name);
}

test.each([
  [32, 8],
  [77, 9],
  [33, level > 0 ? 1030 : 11],
])('%d rows of %d', (height, width) => {
  checkColumns(range(width, (lane) => range(height, (row) => scattered(row, lane))));
});

test('a hard column is accurate, and does not touch its neighbours', () => {
  const columns = [
    (row) => 1e15 + (row % 7) / 8,
    (row) => 1e9 + row / 3,
    (row) => (row === 0 ? 1e12 : 1 + (row % 3) * 1e-3),
    (row) => (row % 2 ? 1e153 : -1e153),
    (row) => 1e-153 * (row % 5),
    () => 0.1,
    (row) => row % 15,
    (row) => (row % 10) / 10,
  ].map((at) => range(level > 0 ? 1001 : 141, at));
  const spoiled = [Number.NaN, Infinity].map((value) => columns[0].with(70, value));
  checkColumns([...spoiled, ...columns], [Number.NaN, Number.NaN, ...columns.map(exact.variance)]);
});

test.each([1, 2])('along dim %d of three', { level: 1 }, (dim) => {
  const at = (row, other, lane) => scattered(row, lane + 9 * other);
  const x = range(33, (first) =>
    range(33, (second) => range(9, (lane) => (dim === 1 ? at(first, second, lane) : at(second, first, lane)))),
  );
  const wanted = range(33, (other) => range(9, (lane) => exact.variance(range(33, (row) => at(row, other, lane)))));
  check(close(variance(x, { dim }), wanted, TOLERANCE));
  for (const Type of [Float64Array, Int32Array])
    check(close(variance({ data: Type.from(x.flat(2)), shape: [33, 33, 9] }, { dim }), wanted, TOLERANCE), Type.name);
});
