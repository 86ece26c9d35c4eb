// Floating-point steps that keep what rounding would lose.
import { assert } from 'everycheck';
import type { Complex } from '../numeric.js';

/** A running sum that carries its rounding errors along. */
export class Sum {
  high = 0;
  low = 0;

  add(term: number): void {
    const sum = this.high + term;
    const taken = sum - this.high;
    this.low += this.high - (sum - taken) + (term - taken);
    this.high = sum;
  }

  addProduct(left: number, right: number): void {
    this.add(left * right);
    this.low += productError(left, right);
  }

  addSplitProduct(left: Split, right: Split): void {
    this.addProduct(left.high, right.high);
    this.low += left.high * right.low + left.low * right.high;
  }

  get value(): number {
    return rounded(this);
  }
}

function rounded({ high, low }: Split): number {
  // Beside an infinity the error is NaN, and means nothing.
  return Number.isFinite(high) ? high + low : high;
}

/** Exactly what `left * right` rounds away, by Dekker's splitting. Not finite for a factor beyond 1e300. */
export function productError(left: number, right: number): number {
  const leftSpread = left * 134217729;
  const leftHigh = leftSpread - (leftSpread - left);
  const leftLow = left - leftHigh;
  const rightSpread = right * 134217729;
  const rightHigh = rightSpread - (rightSpread - right);
  const rightLow = right - rightHigh;
  return leftHigh * rightHigh - left * right + leftHigh * rightLow + leftLow * rightHigh + leftLow * rightLow;
}

/** A number as the sum of a double and a far smaller correction. */
export interface Split {
  high: number;
  low: number;
}

/** What a bigint lost in becoming the double `nearest`. Other values lose nothing. */
export function remainderOf(value: unknown, nearest: number): number {
  return typeof value === 'bigint' && Number.isFinite(nearest) ? Number(value - BigInt(nearest)) : 0;
}

function quotient(numerator: Split, denominator: Split): Split {
  const divisor = rounded(denominator);
  const estimate = rounded(numerator) / divisor;
  if (!Number.isFinite(estimate)) return { high: estimate, low: 0 };
  const rest = new Sum();
  rest.add(numerator.high);
  rest.addProduct(-estimate, denominator.high);
  rest.add(numerator.low - estimate * denominator.low);
  const correction = rest.value / divisor;
  const high = estimate + correction;
  return { high, low: correction - (high - estimate) };
}

/** A sum over a count, rounded once. */
export function divide(sum: Split, count: number): number {
  return quotient(sum, { high: count, low: 0 }).high;
}

/** A weighted mean. That of equal values is exactly their value, which the rounding of the products would miss. */
export class Average {
  readonly sum = new Sum();
  private first: Split | undefined;
  private varies = false;

  add(high: number, low: number, weight: number): void {
    this.first ??= { high, low };
    this.varies ||= high !== this.first.high || low !== this.first.low;
    this.sum.addProduct(high, weight);
    if (low !== 0) this.sum.addProduct(low, weight);
  }

  over(totalWeight: Sum): Split {
    const { first } = this;
    return first && !this.varies && Number.isFinite(first.high) ? first : quotient(this.sum, totalWeight);
  }
}

/** The power of two that brings a magnitude near 1. Scaling by it is exact. */
export function exponentOf(magnitude: number): number {
  return magnitude > 0 && magnitude < Infinity ? Math.max(-1000, Math.min(1023, Math.round(Math.log2(magnitude)))) : 0;
}

/** `value * 2 ** exponent`, where the power alone may be out of range. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  let result = value;
  for (let rest = Math.max(-4000, Math.min(4000, exponent)); rest !== 0; ) {
    // The odd part goes first, so that a result which underflows is rounded only once.
    const step = rest % 1000 || Math.sign(rest) * 1000;
    result *= 2 ** step;
    rest -= step;
  }
  return result;
}

/** An integer power, by squaring. */
export function power(base: number, order: number): number {
  assert(Number.isInteger(order), 'order', order, 'is not whole');
  // NaN must propagate even through the power 0.
  let result = Number.isNaN(base) ? base : 1;
  for (let rest = Math.abs(order), square = base; rest > 0; rest = Math.floor(rest / 2), square *= square) {
    if (rest % 2 === 1) result *= square;
  }
  return order < 0 ? 1 / result : result;
}

function splitProduct(left: Split, right: Split): Split {
  const low = productError(left.high, right.high) + left.high * right.low + left.low * right.high;
  return { high: left.high * right.high, low };
}

/** A positive integer power, by squaring, with what each product rounds away carried along. */
export function splitPower(base: Split, order: number): Split {
  if (order === 1) return base;
  const half = splitPower(splitProduct(base, base), Math.floor(order / 2));
  return order % 2 === 1 ? splitProduct(half, base) : half;
}

function multiply(left: Complex, right: Complex): Complex {
  return { re: left.re * right.re - left.im * right.im, im: left.re * right.im + left.im * right.re };
}

export function complexPower(base: Complex, order: number): Complex {
  let result = { re: Number.isNaN(base.re) || Number.isNaN(base.im) ? Number.NaN : 1, im: 0 };
  for (
    let rest = Math.abs(order), square = base;
    rest > 0;
    rest = Math.floor(rest / 2), square = multiply(square, square)
  ) {
    if (rest % 2 === 1) result = multiply(result, square);
  }
  if (order >= 0) return result;
  const modulus = Math.hypot(result.re, result.im);
  return { re: result.re / modulus / modulus, im: -result.im / modulus / modulus };
}
