import { assert } from 'everycheck';
import { type Input, readInput } from './arguments.js';
import { divide, timesPowerOfTwo } from './arithmetic.js';
import { squaresByLanes } from './lanes.js';
import { powerSumsOf } from './moments.js';
import { squaresInOnePass } from './one-pass.js';
import { reduce } from './reduce.js';
import type { PowerSum } from './sample.js';
import type { AnyRank, Data, Reduced, Selection } from './types.js';

export interface Correction {
  /** Divide by n - 1, which is the default, rather than by n. */
  corrected?: boolean | undefined;
}

/** What a sum of `count` squares is divided by. It is NaN where that leaves nothing. */
export function degreesOfFreedom(count: number, { corrected = true }: Correction): number {
  const degrees = corrected ? count - 1 : count;
  return degrees > 0 ? degrees : Number.NaN;
}

/** `finish` gets the variance short of a factor of `4 ** exponent`, so that a root can be taken before it overflows. */
function spread(
  input: Input,
  options: Correction,
  finish: (scaled: number, exponent: number) => number,
): AnyRank<number> {
  const isDoubles = !input.hasBigint && !input.hasComplex;
  const byLanes = isDoubles && squaresByLanes(input);
  return reduce(input, (slice, place) => {
    const quick = byLanes ? byLanes(place) : isDoubles && squaresInOnePass(slice);
    const { sums, total, exponent } = quick || powerSumsOf(slice, { orders: [2], isWeighted: false, absolute: true });
    const [squares] = sums as [PowerSum];
    assert(!(squares.re < 0), 'a sum of squares is negative:', squares.re);
    return finish(divide(squares.real, degreesOfFreedom(total, options)), exponent);
  });
}

export function varianceOf(input: Input, options: Correction): AnyRank<number> {
  return spread(input, options, (scaled, exponent) => timesPowerOfTwo(scaled, 2 * exponent));
}

/**
 * The variance of all elements, or along `dim`. It is real for complex data too.
 * @example variance([1, 2, 3, 4, 5]); // 2.5
 */
export function variance<X extends Data, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> & Correction = {},
): Reduced<X, Dim, number> {
  return varianceOf(readInput('variance', x, options, ['corrected']), options) as never;
}

/**
 * The standard deviation: the square root of `variance`, finite even where that overflows.
 * @example std([2, 4, 4, 4, 5, 5, 7, 9], { corrected: false }); // 2
 */
export function std<X extends Data, Dim extends number | undefined = undefined>(
  x: X,
  options: Selection<X, Dim> & Correction = {},
): Reduced<X, Dim, number> {
  const input = readInput('std', x, options, ['corrected']);
  return spread(input, options, (scaled, exponent) => timesPowerOfTwo(Math.sqrt(scaled), exponent)) as never;
}
