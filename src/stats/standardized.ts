import { check } from 'everycheck';
import { readInput } from './arguments.js';
import { powerSumsOf } from './moments.js';
import { reduce } from './reduce.js';
import type { AnyRank, Data, Real, Reduced, Selection } from './types.js';

/** A central moment in units of the standard deviation, less `baseline`. Any scaling of the sums cancels. */
function standardized(name: string, x: unknown, options: object, order: 3 | 4, baseline: number): AnyRank<number> {
  const input = readInput(name, x, options, []);
  check(!input.hasComplex, `${name}: x must be real, not complex`);
  return reduce(input, (slice) => {
    const { sums, total } = powerSumsOf(slice, { orders: [2, order], isWeighted: false });
    const [second, higher] = sums.map(({ re }) => re / total) as [number, number];
    return higher / second / (order === 3 ? Math.sqrt(second) : second) - baseline;
  });
}

/**
 * The skewness, m3 / m2^1.5, of all elements or along `dim`. It is NaN for constant data.
 * @example skewness([1, 1, 1, 5]); // 1.1547…
 */
export function skewness<X extends Data<Real>, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> = {},
): Reduced<X, Dim, number> {
  return standardized('skewness', x, options, 3, 0) as never;
}

/**
 * The excess kurtosis, m4 / m2^2 - 3, of all elements or along `dim`. It is NaN for constant data.
 * @example kurtosis([1, 2, 3, 4, 5]); // -1.3
 */
export function kurtosis<X extends Data<Real>, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> = {},
): Reduced<X, Dim, number> {
  return standardized('kurtosis', x, options, 4, 3) as never;
}
