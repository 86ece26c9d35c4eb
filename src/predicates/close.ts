import { show } from '../failure/show.js';
import { type Complex, isComplex, isList } from '../numeric.js';
import { refute } from './detail.js';
import { type Distance, excess, readTolerance, type Tolerance } from './tolerance.js';

/** A number, a complex number, or nested or typed arrays of them. */
export type Numeric = number | Complex | ArrayLike<Numeric>;

interface Miss extends Distance {
  index: string;
  actual: unknown;
  expected: unknown;
}

function asComplex(value: unknown): Complex | undefined {
  if (typeof value === 'number') return { re: value, im: 0 };
  return isComplex(value) ? value : undefined;
}

function describeMiss(worst: Miss, misses: number, total: number): string {
  const brief = (error: number): number => Number(error.toPrecision(3));
  return [
    worst.index &&
      `${misses} of ${total} elements ${misses === 1 ? 'differs' : 'differ'}; the worst is at ${worst.index}`,
    `${show(worst.actual)}, expected ${show(worst.expected)}`,
    `absolute error ${brief(worst.absolute)}, relative error ${brief(worst.relative)}`,
    Number.isNaN(worst.absolute) && 'NaN matches only NaN, and only with { nan: true }',
    worst.relative === 1 && worst.expected === 0 && 'nothing is relatively close to 0: give { abs }',
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * Whether numbers, complex numbers or arrays of them are within any of the tolerances given (by default a
 * relative 1e-9). A scalar `expected` stands for every element.
 * @example check(close(0.1 + 0.2, 0.3));
 * @example check(close(residuals, 0, { abs: 1e-12 }));
 */
export function close(actual: Numeric, expected: Numeric, tolerance: Tolerance = {}): boolean {
  const limits = readTolerance(tolerance);
  const indices: number[] = [];
  const indexText = (): string => indices.map((index) => `[${index}]`).join('');
  let total = 0;
  let misses = 0;
  let worst: Miss | undefined;

  /** Returns what is wrong if the two cannot be compared at all. */
  function visit(got: unknown, wanted: unknown): string | undefined {
    if (isList(got)) {
      if (isList(wanted) && got.length !== wanted.length) return `length ${got.length}, expected ${wanted.length}`;
      if (!isList(wanted) && got.length === 0) return `no elements to compare with ${show(wanted)}`;
      for (let index = 0; index < got.length; index++) {
        indices.push(index);
        const problem = visit(got[index], isList(wanted) ? wanted[index] : wanted);
        if (problem) return problem;
        indices.pop();
      }
      return undefined;
    }
    const [left, right] = [asComplex(got), asComplex(wanted)];
    if (!left || !right) return `${show(got)}, expected ${show(wanted)}: these are not two numbers`;
    total++;
    const distance = excess(left, right, limits);
    if (!distance) return undefined;
    misses++;
    const measure = limits.abs === undefined ? 'relative' : 'absolute';
    if (
      !worst ||
      distance[measure] > worst[measure] ||
      (Number.isNaN(distance[measure]) && !Number.isNaN(worst[measure]))
    ) {
      worst = { ...distance, index: indexText(), actual: got, expected: wanted };
    }
    return undefined;
  }

  const problem = visit(actual, expected);
  if (problem) return refute(() => `${indexText()}  ${problem}`.trim());
  const miss = worst;
  return !miss || refute(() => describeMiss(miss, misses, total));
}
