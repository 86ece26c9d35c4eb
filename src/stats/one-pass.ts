// Reading a long slice costs more than the arithmetic on it, so its sum of squares is first tried in one pass.
import { Sum } from './arithmetic.js';
import { addDeviations, RUN_LENGTH } from './kernels.js';
import type { PowerSums } from './moments.js';
import type { Slice } from './reduce.js';

/** Over fewer elements the roundings of the squares would not average out. */
const MIN_LENGTH = 256;
/** How many elements a guess at the mean is made from. */
export const SAMPLES = 64;

/** The sum of squared deviations of real doubles, taken from a guess at their mean and then corrected. */
export class OnePass {
  private readonly deviations = new Sum();
  private readonly squares = new Sum();
  readonly guess: number;
  private total = 0;

  /** Makes the guess from `count` values that lie `step` apart. */
  constructor(values: Float64Array, start: number, count: number, step: number) {
    const first = values[start] as number;
    let offset = 0;
    for (let sample = 0; sample < count; sample++) offset += (values[start + sample * step] as number) - first;
    this.guess = first + offset / count;
  }

  add(values: Float64Array, start: number, count: number, step: number): void {
    const { guess, deviations, squares } = this;
    for (let done = 0; done < count; done += RUN_LENGTH)
      addDeviations(values, start + done * step, Math.min(RUN_LENGTH, count - done), step, guess, deviations, squares);
    this.total += count;
  }

  /** Takes in what was summed elsewhere of `count` deviations from the guess. */
  addSums(deviations: number, squares: number, count: number): void {
    this.deviations.add(deviations);
    this.squares.add(squares);
    this.total += count;
  }

  /** Nothing, unless the correction is too small to cost accuracy, and the sum is far from the ends of the range. */
  result(): PowerSums | undefined {
    const { deviations, squares, total } = this;
    const correction = deviations.value ** 2 / total;
    if (!(squares.value > 1e-150 && squares.value < 1e150 && correction < squares.value / 8)) return undefined;
    const real = new Sum();
    for (const term of [squares.high, squares.low, -correction]) real.add(term);
    return { sums: [{ re: real.value, im: 0, real }], total, exponent: 0 };
  }
}

/** The sum of squares of a long slice of real doubles, where one pass gives it accurately. */
export function squaresInOnePass(slice: Slice): PowerSums | undefined {
  let pass: OnePass | undefined;
  let isFirst = true;
  slice(({ real, start, end }) => {
    const count = end - start;
    if (isFirst && count >= MIN_LENGTH)
      pass = new OnePass(real, start, SAMPLES, Math.floor((count - 1) / (SAMPLES - 1)));
    isFirst &&= count === 0;
    pass?.add(real, start, count, 1);
  });
  return pass?.result();
}
