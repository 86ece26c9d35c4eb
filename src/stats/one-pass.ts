// Reading a long slice costs more than the arithmetic on it, so its sum of squares is first tried in one pass.
import { Sum } from './arithmetic.js';
import { addDeviations } from './kernels.js';
import type { PowerSums } from './moments.js';
import type { Block, Slice } from './reduce.js';

const SHORTEST = 256;
const SAMPLES = 64;

function roughMean({ real, start, end }: Block): number {
  const first = real[start] as number;
  let offset = 0;
  for (let sample = 0; sample < SAMPLES; sample++)
    offset += (real[start + Math.floor((sample * (end - start)) / SAMPLES)] as number) - first;
  return first + offset / SAMPLES;
}

/**
 * The sum of squared deviations of real doubles, taken from a guess at the mean and then corrected.
 * It gives nothing unless the correction is too small to cost accuracy, and the sum is far from the ends of the range.
 */
export function squaresInOnePass(slice: Slice): PowerSums | undefined {
  const [deviations, squares] = [new Sum(), new Sum()];
  let total = 0;
  let guess: number | undefined;
  slice((block) => {
    if (total === 0 && block.end - block.start >= SHORTEST) guess = roughMean(block);
    total += block.end - block.start;
    if (guess !== undefined) addDeviations(block.real, block.start, block.end, guess, deviations, squares);
  });
  const correction = deviations.value ** 2 / total;
  if (!(squares.value > 1e-150 && squares.value < 1e150 && correction < squares.value / 8)) return undefined;
  squares.add(-correction);
  return { sums: [{ re: squares.value, im: 0 }], total, exponent: 0 };
}
