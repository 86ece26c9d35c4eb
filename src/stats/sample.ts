import { assert } from 'everycheck';
import type { Complex } from '../numeric.js';
import { Average, complexPower, exponentOf, power, productError, type Split, Sum, splitPower } from './arithmetic.js';
import { addEvenPowers, addExactSquares, addValues } from './kernels.js';
import type { Block, Slice } from './reduce.js';

/** A point that deviations are taken from. */
export interface Center {
  real: Split;
  imaginary: Split;
}

/** Split numbers as two lists, which take a fraction of the memory of an object for each. */
export interface Splits {
  highs: number[];
  lows: number[];
}

/** The deviation of each element of a slice. Real data has no imaginary parts. */
export interface Deviations {
  real: Splits;
  imaginary: Splits;
}

/** A sum of powers. `real` is its real part before the last rounding. */
export interface PowerSum extends Complex {
  real: Split;
}

/** Sums over one slice, whose elements are first multiplied by `scale`, a power of two. */
export class Sample {
  /** The number of elements, or the sum of their weights. Set by `mean` and `powerSum`. */
  total = new Sum();
  private readonly weightScale: number = 1;

  constructor(
    private readonly slice: Slice,
    isWeighted: boolean,
    private readonly scale = 1,
  ) {
    if (!isWeighted) return;
    let largest = 0;
    slice(({ weights, start, end }) => {
      assert(weights, 'a weighted slice has weights');
      for (let index = start; index < end; index++) largest = Math.max(largest, weights[index] as number);
    });
    this.weightScale = 2 ** -exponentOf(largest);
  }

  private isPlain(block: Block): boolean {
    return this.scale === 1 && !block.weights && !block.imaginary && !block.remainder;
  }

  /** Visits each element's deviation from `center`, in two parts, with its weight. */
  private forEach(
    block: Block,
    center: Center,
    visit: (real: number, imaginary: number, weight: number) => void,
  ): void {
    const { scale, weightScale } = this;
    const { real, remainder, imaginary, weights } = block;
    for (let index = block.start; index < block.end; index++) {
      visit(
        (real[index] as number) * scale - center.real.high + ((remainder?.[index] ?? 0) * scale - center.real.low),
        (imaginary?.[index] ?? 0) * scale - center.imaginary.high - center.imaginary.low,
        (weights?.[index] ?? 1) * weightScale,
      );
    }
  }

  mean(): Center {
    const { scale } = this;
    const [real, imaginary, total] = [new Average(), new Average(), new Sum()];
    this.slice((block) => {
      if (this.isPlain(block)) {
        addValues(block.real, block.start, block.end, real.sum);
        total.add(block.end - block.start);
        return;
      }
      for (let index = block.start; index < block.end; index++) {
        const weight = (block.weights?.[index] ?? 1) * this.weightScale;
        real.add((block.real[index] as number) * scale, (block.remainder?.[index] ?? 0) * scale, weight);
        if (block.imaginary) imaginary.add((block.imaginary[index] as number) * scale, 0, weight);
        total.add(weight);
      }
    });
    this.total = total;
    return { real: real.over(total), imaginary: imaginary.over(total) };
  }

  /** The largest part of any deviation from `center`. */
  largest(center: Center): number {
    let largest = 0;
    this.slice((block) =>
      this.forEach(block, center, (real, imaginary) => {
        largest = Math.max(largest, Math.abs(real), Math.abs(imaginary));
      }),
    );
    return largest;
  }

  /** The deviation of a double and its remainder from `center`, to twice the precision, multiplied by `zoom`. */
  private deviation(value: number, remainder: number, center: Split, zoom: number): Split {
    const sum = new Sum();
    sum.add(value * this.scale);
    sum.add(-center.high);
    sum.add(remainder * this.scale - center.low);
    return { high: sum.high * zoom, low: sum.low * zoom };
  }

  private realDeviation({ real, remainder }: Block, index: number, center: Center, zoom: number): Split {
    return this.deviation(real[index] as number, remainder?.[index] ?? 0, center.real, zoom);
  }

  deviations(center: Center, zoom: number): Deviations {
    const found: Deviations = { real: { highs: [], lows: [] }, imaginary: { highs: [], lows: [] } };
    const keep = ({ highs, lows }: Splits, { high, low }: Split): void => {
      highs.push(high);
      lows.push(low);
    };
    this.slice((block) => {
      for (let index = block.start; index < block.end; index++) {
        keep(found.real, this.realDeviation(block, index, center, zoom));
        if (block.imaginary)
          keep(found.imaginary, this.deviation(block.imaginary[index] as number, 0, center.imaginary, zoom));
      }
    });
    return found;
  }

  /** The squares of a variance are taken to twice the precision, so that it is rounded only once. */
  private addSquares(block: Block, center: Center, zoom: number, sum: Sum): void {
    if (zoom === 1 && this.isPlain(block)) {
      addExactSquares(block.real, block.start, block.end, center.real, sum);
      return;
    }
    for (let index = block.start; index < block.end; index++) {
      const real = this.realDeviation(block, index, center, zoom);
      sum.addSplitProduct(real, real);
      if (!block.imaginary) continue;
      const imaginary = this.deviation(block.imaginary[index] as number, 0, center.imaginary, zoom);
      sum.addSplitProduct(imaginary, imaginary);
    }
  }

  /** Odd powers cancel one another, so each is taken to twice the precision. */
  private addOddPowers(block: Block, center: Center, order: number, zoom: number, sum: Sum, total: Sum): void {
    for (let index = block.start; index < block.end; index++) {
      const weight = (block.weights?.[index] ?? 1) * this.weightScale;
      const { high, low } = splitPower(this.realDeviation(block, index, center, zoom), order);
      const correction = low * weight + productError(high, weight);
      sum.add(high * weight);
      if (Number.isFinite(correction)) sum.low += correction;
      total.add(weight);
    }
  }

  /** The weighted sum of deviations, or of their magnitudes, each multiplied by `zoom` and raised to `order`. */
  powerSum(center: Center, order: number, absolute: boolean, zoom: number): PowerSum {
    const [realSum, imaginarySum, total] = [new Sum(), new Sum(), new Sum()];
    const isEven = order % 2 === 0;
    this.slice((block) => {
      if (order === 2 && absolute && !block.weights && (block.imaginary || center.imaginary.high === 0)) {
        this.addSquares(block, center, zoom, realSum);
        total.add(block.end - block.start);
        return;
      }
      if (isEven && order > 0 && zoom === 1 && this.isPlain(block) && center.imaginary.high === 0) {
        addEvenPowers(block.real, block.start, block.end, center.real, order, realSum);
        total.add(block.end - block.start);
        return;
      }
      if (!isEven && order > 0 && !absolute && !block.imaginary && center.imaginary.high === 0) {
        this.addOddPowers(block, center, order, zoom, realSum, total);
        return;
      }
      this.forEach(block, center, (realPart, imaginaryPart, weight) => {
        const [re, im] = [realPart * zoom, imaginaryPart * zoom];
        total.add(weight);
        if (im === 0) realSum.add(weight * power(absolute ? Math.abs(re) : re, order));
        else if (absolute && isEven) realSum.add(weight * power(re * re + im * im, order / 2));
        else if (absolute) realSum.add(weight * power(Math.hypot(re, im), order));
        else {
          const term = complexPower({ re, im }, order);
          realSum.add(weight * term.re);
          imaginarySum.add(weight * term.im);
        }
      });
    });
    this.total = total;
    return { re: realSum.value, im: imaginarySum.value, real: realSum };
  }
}
