import { check } from 'everycheck';
import { readInput } from './arguments.js';
import { Sum } from './arithmetic.js';
import { reduce, type Slice, sliceLength } from './reduce.js';
import { select } from './select.js';
import type { Data, Real, Reduced, Selection } from './types.js';

/** Copies one part of each element of a slice into `buffer`, and returns what that fills. */
function gather(slice: Slice, part: 'real' | 'remainder', buffer: Float64Array): Float64Array {
  let count = 0;
  slice(({ [part]: values, start, end }) => {
    buffer.set((values as Float64Array).subarray(start, end), count);
    count += end - start;
  });
  return buffer.subarray(0, count);
}

function midpoint(lower: number, upper: number): number {
  // Halving first would round the smallest doubles.
  return Number.isFinite(lower + upper) ? (lower + upper) / 2 : lower / 2 + upper / 2;
}

function medianOfDoubles(values: Float64Array): number {
  const rank = values.length >> 1;
  const upper = select(values, rank);
  if (values.length % 2 === 1) return upper;
  let lower = Number.NEGATIVE_INFINITY;
  for (let index = 0; index < rank; index++) lower = Math.max(lower, values[index] as number);
  return midpoint(lower, upper);
}

/** Bigints that became the same double are ranked by what they lost. */
function medianOfBigints(values: Float64Array, remainders: Float64Array): number {
  const half = new Sum();
  for (const rank of [(values.length - 1) >> 1, values.length >> 1]) {
    const value = select(values.slice(), rank);
    const tied = remainders.filter((_, index) => values[index] === value);
    half.add(value / 2);
    half.add(select(tied, rank - values.filter((other) => other < value).length) / 2);
  }
  return half.value;
}

/**
 * The middle value of all elements, or along `dim`; of an even number, the mean of the two in the middle.
 * @example median([5, 1, 4, 2]); // 3
 */
export function median<X extends Data<Real>, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> = {},
): Reduced<X, Dim, number> {
  const input = readInput('median', x, options, []);
  check(!input.hasComplex, 'median: x must be real, not complex');
  const buffer = new Float64Array(sliceLength(input));
  return reduce(input, (slice) => {
    const values = gather(slice, 'real', buffer);
    if (values.length === 0 || values.some(Number.isNaN)) return Number.NaN;
    if (!input.hasBigint) return medianOfDoubles(values);
    return medianOfBigints(values, gather(slice, 'remainder', new Float64Array(values.length)));
  }) as never;
}
