// `cov` and `corr`. As in stdlib_stats, each pair of variables is taken over the observations that the mask leaves
// to both, with the means of just those.
import { check } from 'everycheck';
import type { Complex } from '../numeric.js';
import { type Input, readInput } from './arguments.js';
import { divide, Sum, timesPowerOfTwo } from './arithmetic.js';
import { elementAt, gridOf } from './grid.js';
import { deviationsOf, scalarOf } from './moments.js';
import { reduce, selectorOf } from './reduce.js';
import type { Splits } from './sample.js';
import type { ByRank, Data, ElementOf, ScalarFor, Selection } from './types.js';
import { type Correction, degreesOfFreedom, varianceOf } from './variance.js';

/** A number for a vector, and for a matrix one row and one column for each variable. */
export type Pairwise<X> = ByRank<X, number, ScalarFor<ElementOf<X>>[][]>;

/** A variable's deviations, and the sum of their squares once that has been needed. */
type Centered = ReturnType<typeof deviationsOf> & { squares?: number };

/** One row or column of the data. */
class Variable {
  readonly selected: boolean[];
  private readonly elements: unknown[];
  private readonly own: Centered;

  constructor(
    private readonly input: Input,
    index: number[],
    axis: number,
  ) {
    const line = input.grid.line(index, axis);
    const isSelected = selectorOf(input, index, axis);
    this.elements = Array.from({ length: input.grid.shape[axis] as number }, (_, position) =>
      elementAt(line, position),
    );
    this.selected = this.elements.map((element, position) => !!isSelected(element, position));
    this.own = this.center(this.selected);
  }

  private center(selected: boolean[]): Centered {
    const grid = gridOf(
      this.elements.filter((_, position) => selected[position]),
      'x',
    );
    return reduce({ ...this.input, grid, axis: undefined, mask: true }, deviationsOf) as Centered;
  }

  /** Its deviations over the observations that `other` has too. */
  beside(other: Variable): Centered {
    const { selected } = this;
    if (selected.every((isSelected, position) => !isSelected || other.selected[position])) return this.own;
    return this.center(selected.map((isSelected, position) => isSelected && (other.selected[position] as boolean)));
  }
}

/** Adds nothing if `left` is empty, as the imaginary parts of real data are. */
function addProducts(sum: Sum, left: Splits, right: Splits, sign: 1 | -1): void {
  for (let index = 0; index < left.highs.length; index++) {
    sum.addSplitProduct(
      { high: sign * (left.highs[index] as number), low: sign * (left.lows[index] as number) },
      { high: right.highs[index] as number, low: right.lows[index] as number },
    );
  }
}

/** The sum of `conjugate(left) * right`. */
function innerProduct(left: Centered, right: Centered): { re: Sum; im: Sum } {
  const [re, im] = [new Sum(), new Sum()];
  addProducts(re, left.real, right.real, 1);
  addProducts(re, left.imaginary, right.imaginary, 1);
  addProducts(im, right.imaginary, left.real, 1);
  addProducts(im, left.imaginary, right.real, -1);
  return { re, im };
}

/** The matrix of a statistic of two variables, which swapping them conjugates. */
function pairwise(name: string, input: Input, statistic: (left: Centered, right: Centered) => Complex): unknown {
  const { axis, grid, hasComplex } = input;
  check(grid.shape.length === 2, `${name}: x must be a vector or a matrix, not of rank ${grid.shape.length}`);
  check(
    axis !== undefined,
    `${name}: give dim, which is 1 if each row of x is an observation, and 2 if each column is`,
  );
  const variables = Array.from(
    { length: grid.shape[axis === 0 ? 1 : 0] as number },
    (_, place) => new Variable(input, axis === 0 ? [0, place] : [place, 0], axis as number),
  );
  const lower = variables.map((left, row) =>
    variables.slice(0, row + 1).map((right) => statistic(left.beside(right), right.beside(left))),
  );
  return variables.map((_, row) =>
    variables.map((_, column) => {
      const { re, im } = (lower[Math.max(row, column)] as Complex[])[Math.min(row, column)] as Complex;
      // stdlib_stats conjugates the row's variable where dim is 1, and the column's where it is 2.
      const isConjugate = row < column === (axis === 0);
      return scalarOf({ re, im: row === column ? 0 : isConjugate ? 0 - im : im }, hasComplex);
    }),
  );
}

/**
 * The covariance of each pair of variables of a matrix, where `dim` runs over the observations. Of a vector, its variance.
 * @example cov([[1, 2], [2, 4], [3, 9]], { dim: 1 }); // [[1, 3.5], [3.5, 13]]
 */
export function cov<X extends Data>(x: X, options: Selection<X, number | undefined> & Correction = {}): Pairwise<X> {
  const input = readInput('cov', x, options, ['corrected']);
  if (input.grid.shape.length === 1) return varianceOf(input, options) as never;
  return pairwise('cov', input, (left, right) => {
    const { re, im } = innerProduct(left, right);
    const degrees = degreesOfFreedom(left.real.highs.length, options);
    const average = (sum: Sum): number => timesPowerOfTwo(divide(sum, degrees), left.exponent + right.exponent);
    return { re: average(re), im: average(im) };
  }) as never;
}

/**
 * Pearson's correlation of each pair of variables of a matrix, where `dim` runs over the observations. Of a vector it is 1.
 * @example corr([[1, 2, 3], [6, 4, 2]], { dim: 2 }); // [[1, -1], [-1, 1]]
 */
export function corr<X extends Data>(x: X, options: Selection<X, number | undefined> = {}): Pairwise<X> {
  const input = readInput('corr', x, options, []);
  if (input.grid.shape.length === 1) {
    const count = new Variable(input, [0], 0).selected.filter(Boolean).length;
    return (count > 1 ? 1 : Number.NaN) as never;
  }
  const squaresOf = (variable: Centered): number => {
    variable.squares ??= innerProduct(variable, variable).re.value;
    return variable.squares;
  };
  return pairwise('corr', input, (left, right) => {
    const { re, im } = innerProduct(left, right);
    const size = Math.sqrt(squaresOf(left) * squaresOf(right));
    // Rounding must not carry it past 1, where `Math.acos` and the like give NaN.
    const ratio = (sum: Sum): number => Math.max(-1, Math.min(1, sum.value / size));
    return { re: ratio(re), im: ratio(im) };
  }) as never;
}
