// Means and moments of one slice. Each is first tried as it stands, and taken again at another scale only if
// it comes near the ends of the range of doubles.
import type { Complex } from '../numeric.js';
import { exponentOf, remainderOf, type Split } from './arithmetic.js';
import type { Slice } from './reduce.js';
import { type Center, type Deviations, type PowerSum, Sample } from './sample.js';
import type { Element } from './types.js';

export interface MomentRequest {
  orders: readonly number[];
  isWeighted: boolean;
  absolute?: boolean | undefined;
  /** Without it, the mean. */
  center?: Element | undefined;
}

/** Sums of powers, each short of a factor of `2 ** (exponent * order)`. */
export interface PowerSums {
  sums: PowerSum[];
  /** The number of elements, or their weight. */
  total: number;
  exponent: number;
}

function centerAt(point: Element, scale: number): Center {
  const split = (part: number | bigint): Split => {
    const high = Number(part);
    const low = remainderOf(part, high);
    return { high: high * scale, low: low * scale };
  };
  return typeof point === 'object'
    ? { real: split(point.re), imaginary: split(point.im) }
    : { real: split(point), imaginary: split(0) };
}

export function meanOf(slice: Slice, isWeighted: boolean): Complex {
  const at = (scale: number): Complex => {
    const { real, imaginary } = new Sample(slice, isWeighted, scale).mean();
    return { re: real.high / scale, im: imaginary.high / scale };
  };
  const plain = at(1);
  // This scale leaves room for any number of terms, and for splitting their products.
  return Number.isFinite(plain.re) && Number.isFinite(plain.im) ? plain : at(2 ** -100);
}

function isSafe({ re, im }: Complex): boolean {
  const size = Math.abs(re) + Math.abs(im);
  return size > 1e-150 && size < 1e150;
}

/** The power of two to divide data by, so that its sums and its deviations from `center` stay in range. */
function dataExponentOf(slice: Slice, center: Element): number {
  const { real, imaginary } = centerAt(center, 1);
  const size = Math.max(
    new Sample(slice, false).largest(centerAt(0, 1)),
    Math.abs(real.high),
    Math.abs(imaginary.high),
  );
  // Ordinary data keeps its scale, so that its smallest elements cannot underflow.
  return size > 1e250 ? 200 : size < 1e-100 ? exponentOf(size) : 0;
}

/** The deviations from the mean, each short of a factor of `2 ** exponent`, which brings the largest near 1. */
export function deviationsOf(slice: Slice): Deviations & { exponent: number } {
  const dataExponent = dataExponentOf(slice, 0);
  const sample = new Sample(slice, false, 2 ** -dataExponent);
  const center = sample.mean();
  const spreadExponent = exponentOf(sample.largest(center));
  return { ...sample.deviations(center, 2 ** -spreadExponent), exponent: dataExponent + spreadExponent };
}

export function powerSumsOf(slice: Slice, { orders, isWeighted, absolute = false, center }: MomentRequest): PowerSums {
  function attempt(dataExponent: number, zooms: boolean): PowerSums {
    const scale = 2 ** -dataExponent;
    const sample = new Sample(slice, isWeighted, scale);
    const from = center === undefined ? sample.mean() : centerAt(center, scale);
    const spreadExponent = zooms ? exponentOf(sample.largest(from)) : 0;
    const sums = orders.map((order) => sample.powerSum(from, order, absolute, 2 ** -spreadExponent));
    return { sums, total: sample.total.value, exponent: dataExponent + spreadExponent };
  }

  let result = attempt(0, false);
  if (result.total > 0 && !result.sums.every(isSafe)) result = attempt(dataExponentOf(slice, center ?? 0), true);
  if (center === undefined && !absolute) {
    // Deviations from the mean sum to exactly 0; anything else is rounding.
    const isFirst = (sum: Complex, at: number): boolean => orders[at] === 1 && Number.isFinite(sum.re + sum.im);
    result.sums = result.sums.map((sum, at) => (isFirst(sum, at) ? { ...sum, re: 0, im: 0 } : sum));
  }
  return result;
}

/** A result as the caller gets it: a number for real data, and otherwise complex, with NaN in both parts or none. */
export function scalarOf({ re, im }: Complex, isComplex: boolean): number | Complex {
  if (!isComplex) return re;
  return Number.isNaN(re) || Number.isNaN(im) ? { re: Number.NaN, im: Number.NaN } : { re, im };
}
