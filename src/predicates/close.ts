import { CheckError } from '../failure/check-error.js';
import { show } from '../failure/show.js';
import { type Complex, isComplex, isList } from '../numeric.js';
import { layoutOf, nestedOf, type Strided, VIEW_FIELDS } from '../view.js';
import { hasKey, keysOf, tagOf } from './contents.js';
import { pathText } from './describe-differences.js';
import { refute } from './detail.js';
import { findDifferences, type Path } from './differences.js';
import { ruleOf } from './rule.js';
import { type Distance, excess, readTolerance, type Tolerance } from './tolerance.js';

/** A number or a complex number; or arrays, typed arrays, views or objects of them, nested to any depth. */
export type Numeric = number | bigint | Complex | ArrayLike<Numeric> | object;

type Fields = Record<PropertyKey, unknown>;

interface Miss extends Distance {
  path: Path | undefined;
  actual: unknown;
  expected: unknown;
}

const MAX_DEPTH = 1000;

/** A value as a number, if it is one. An object that has fields besides `re` and `im` is not. */
function asComplex(value: unknown): Complex | undefined {
  if (typeof value === 'number') return { re: value, im: 0 };
  // One that a double would round could pass for its neighbour.
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? { re: Number(value), im: 0 } : undefined;
  return isComplex(value) && hasOnly(value, /^(re|im)$/) ? value : undefined;
}

/** Whether an object has no other keys than these. An instance of a class may keep what it likes. */
function hasOnly(value: object, keys: RegExp): boolean {
  return Object.getPrototypeOf(value) !== Object.prototype || Object.keys(value).every((key) => keys.test(key));
}

function withoutView(value: unknown, subject: string): unknown {
  const view = value as Strided<unknown> | undefined;
  const isView = isList(view?.data) && isList(view.shape) && hasOnly(view, VIEW_FIELDS);
  return isView ? nestedOf(layoutOf(view, subject)) : value;
}

function hasFields(value: unknown): value is Fields {
  return typeof value === 'object' && !!value && tagOf(value) === 'Object' && keysOf(value).length > 0;
}

/** One walk over two values. Its methods return what is wrong if the two cannot be compared at all. */
class Comparison {
  total = 0;
  misses = 0;
  worst: Miss | undefined;
  private depth = 0;

  /** With `isScalar`, the expected value stands for every element. */
  constructor(
    private readonly tolerance: Tolerance,
    private readonly isScalar: boolean,
  ) {}

  visit(given: unknown, wanted: unknown, path: Path | undefined, inField: boolean): string | undefined {
    const [actual, expected] = [withoutView(given, 'close: actual'), withoutView(wanted, 'close: expected')];
    const [left, right] = [asComplex(actual), asComplex(expected)];
    if (left && right) return void this.measure(left, right, { path, actual, expected });
    if (++this.depth > MAX_DEPTH) throw new CheckError('close: the values contain themselves');
    const problem = this.visitParts(actual, expected, path, inField);
    this.depth--;
    return problem;
  }

  private visitParts(actual: unknown, expected: unknown, path: Path | undefined, inField: boolean): string | undefined {
    const problem = (text: string): string => `${pathText(path)}  ${text}`.trim();
    if (isList(actual) && (this.isScalar || isList(expected))) {
      if (isList(expected) && actual.length !== expected.length)
        return problem(`length ${actual.length}, expected ${expected.length}`);
      if (this.isScalar && actual.length === 0) return problem(`no elements to compare with ${show(expected)}`);
      return this.visitItems(actual, expected, path, inField);
    }
    if (hasFields(actual) && (this.isScalar || hasFields(expected))) return this.visitFields(actual, expected, path);
    // An object may have a name or a flag beside its numbers.
    if ((inField || ruleOf(expected)) && findDifferences(actual, expected).length === 0) return undefined;
    const reason =
      isList(actual) || isList(expected) ? ': the shapes differ' : inField ? '' : ': these are not two numbers';
    return problem(`${show(actual)}, expected ${show(expected)}${reason}`);
  }

  private visitItems(
    actual: ArrayLike<unknown>,
    expected: unknown,
    parent: Path | undefined,
    inField: boolean,
  ): string | undefined {
    for (let key = 0; key < actual.length; key++) {
      const problem = this.visit(actual[key], isList(expected) ? expected[key] : expected, { parent, key }, inField);
      if (problem) return problem;
    }
    return undefined;
  }

  private visitFields(actual: Fields, expected: unknown, parent: Path | undefined): string | undefined {
    const wanted = this.isScalar ? undefined : (expected as Fields);
    for (const key of new Set([...keysOf(actual), ...keysOf(wanted ?? {})])) {
      const path = { parent, key };
      if (!hasKey(actual, key)) return `${pathText(path)}  missing, expected ${show(wanted?.[key])}`;
      if (wanted && !hasKey(wanted, key)) return `${pathText(path)}  ${show(actual[key])}, not expected`;
      const problem = this.visit(actual[key], wanted ? wanted[key] : expected, path, true);
      if (problem) return problem;
    }
    return undefined;
  }

  private measure(left: Complex, right: Complex, pair: Omit<Miss, keyof Distance>): void {
    const { tolerance, worst } = this;
    this.total++;
    const distance = excess(left, right, tolerance);
    if (!distance) return;
    this.misses++;
    const by = tolerance.abs === undefined ? 'relative' : 'absolute';
    if (!worst || distance[by] > worst[by] || (Number.isNaN(distance[by]) && !Number.isNaN(worst[by])))
      this.worst = { ...distance, ...pair };
  }
}

function describeMiss(worst: Miss, { misses, total }: Comparison): string {
  const brief = (error: number): number => Number(error.toPrecision(3));
  const ulps = worst.ulps === undefined ? '' : `, ${worst.ulps} ${worst.ulps === 1 ? 'ulp' : 'ulps'} apart`;
  return [
    worst.path &&
      `${misses} of ${total} elements ${misses === 1 ? 'differs' : 'differ'}; the worst is at ${pathText(worst.path)}`,
    `${show(worst.actual)}, expected ${show(worst.expected)}`,
    `absolute error ${brief(worst.absolute)}, relative error ${brief(worst.relative)}${ulps}`,
    Number.isNaN(worst.absolute) && 'NaN matches only NaN, and only with { nan: true }',
    worst.relative === 1 && worst.expected === 0 && 'nothing is relatively close to 0: give { abs }',
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * Whether numbers are within any of the tolerances given (by default a relative 1e-9). Arrays, views and objects
 * must have the same shape, unless `expected` is one number, which then stands for every element.
 * @example check(close(0.1 + 0.2, 0.3));
 * @example check(close(residuals, 0, { abs: 1e-12 }));
 */
export function close(actual: Numeric, expected: Numeric, tolerance: Tolerance = {}): boolean {
  const comparison = new Comparison(readTolerance(tolerance), !!asComplex(expected));
  const problem = comparison.visit(actual, expected, undefined, false);
  if (problem) return refute(() => problem);
  const { worst } = comparison;
  return !worst || refute(() => describeMiss(worst, comparison));
}
