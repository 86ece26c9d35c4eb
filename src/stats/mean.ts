import { readInput } from './arguments.js';
import { meanOf, scalarOf } from './moments.js';
import { reduce } from './reduce.js';
import type { Data, ElementOf, Reduced, ScalarFor, Selection, Weighting } from './types.js';

/**
 * The mean of all elements, or along `dim`. Where nothing is selected it is NaN.
 * @example mean([[1, 3, 5], [2, 4, 6]], { dim: 2 }); // [3, 4]
 */
export function mean<X extends Data, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> & Weighting = {},
): Reduced<X, Dim, ScalarFor<ElementOf<X>>> {
  const input = readInput('mean', x, options, ['weights']);
  return reduce(input, (slice) => scalarOf(meanOf(slice, !!input.weights), input.hasComplex)) as never;
}
