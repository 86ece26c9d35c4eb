// The loops for unweighted real doubles, where nearly all the time goes. Each keeps several independent
// sums, which the processor works on side by side.
import { power, productError, type Split, type Sum } from './arithmetic.js';

/** Terms that are added plainly before their sum joins the compensated one. */
export const RUN_LENGTH = 32;

export function addValues(values: Float64Array, start: number, end: number, total: Sum): void {
  let even = 0;
  let odd = 0;
  let evenError = 0;
  let oddError = 0;
  let index = start;
  for (; index + 1 < end; index += 2) {
    const first = values[index] as number;
    const second = values[index + 1] as number;
    const nextEven = even + first;
    const nextOdd = odd + second;
    const firstTaken = nextEven - even;
    const secondTaken = nextOdd - odd;
    evenError += even - (nextEven - firstTaken) + (first - firstTaken);
    oddError += odd - (nextOdd - secondTaken) + (second - secondTaken);
    even = nextEven;
    odd = nextOdd;
  }
  total.add(even);
  total.add(odd);
  if (index < end) total.add(values[index] as number);
  total.low += evenError + oddError;
}

/** Adds the squared deviations from a center, with all that their roundings lose. */
export function addExactSquares(
  values: Float64Array,
  start: number,
  end: number,
  { high, low }: Split,
  total: Sum,
): void {
  let errors = 0;
  for (let index = start; index < end; index++) {
    const value = values[index] as number;
    const deviation = value - high;
    const taken = deviation - value;
    const rest = value - (deviation - taken) - (high + taken) - low;
    total.add(deviation * deviation);
    errors += productError(deviation, deviation) + (2 * deviation + rest) * rest;
  }
  total.add(errors);
}

function evenPower(base: number, order: number): number {
  const square = base * base;
  return order === 2 ? square : order === 4 ? square * square : power(square, order / 2);
}

/** Even powers cannot cancel, so short plain runs cost at most a few units in the last place. */
export function addEvenPowers(
  values: Float64Array,
  start: number,
  end: number,
  { high, low }: Split,
  order: number,
  total: Sum,
): void {
  let index = start;
  while (index + RUN_LENGTH <= end) {
    let firsts = 0;
    let seconds = 0;
    let thirds = 0;
    let fourths = 0;
    for (const stop = index + RUN_LENGTH; index < stop; index += 4) {
      firsts += evenPower((values[index] as number) - high - low, order);
      seconds += evenPower((values[index + 1] as number) - high - low, order);
      thirds += evenPower((values[index + 2] as number) - high - low, order);
      fourths += evenPower((values[index + 3] as number) - high - low, order);
    }
    total.add(firsts + seconds + (thirds + fourths));
  }
  for (; index < end; index++) total.add(evenPower((values[index] as number) - high - low, order));
}

/** Adds up the deviations from `center`, and their squares, for one run of `count` values that lie `step` apart. */
export function addDeviations(
  values: Float64Array,
  start: number,
  count: number,
  step: number,
  center: number,
  deviations: Sum,
  squares: Sum,
): void {
  let index = start;
  let sum = 0;
  let sumOfSquares = 0;
  for (let fours = count >> 2; fours > 0; fours--, index += 4 * step) {
    const a = (values[index] as number) - center;
    const b = (values[index + step] as number) - center;
    const c = (values[index + 2 * step] as number) - center;
    const d = (values[index + 3 * step] as number) - center;
    sum += a + b + (c + d);
    sumOfSquares += a * a + b * b + (c * c + d * d);
  }
  for (let rest = count & 3; rest > 0; rest--, index += step) {
    const deviation = (values[index] as number) - center;
    sum += deviation;
    sumOfSquares += deviation * deviation;
  }
  deviations.add(sum);
  squares.add(sumOfSquares);
}

/** How many rows `addRows` takes at once. */
export const ROWS = 8;

/** Adds the deviations in `ROWS` rows that lie `step` apart, and their squares, to the plain sums of each lane. */
export function addRows(
  values: Float64Array,
  start: number,
  step: number,
  centers: Float64Array,
  deviations: Float64Array,
  squares: Float64Array,
): void {
  for (let lane = 0; lane < centers.length; lane++) {
    const center = centers[lane] as number;
    const index = start + lane;
    const a = (values[index] as number) - center;
    const b = (values[index + step] as number) - center;
    const c = (values[index + 2 * step] as number) - center;
    const d = (values[index + 3 * step] as number) - center;
    const e = (values[index + 4 * step] as number) - center;
    const f = (values[index + 5 * step] as number) - center;
    const g = (values[index + 6 * step] as number) - center;
    const h = (values[index + 7 * step] as number) - center;
    (deviations[lane] as number) += a + b + (c + d) + (e + f + (g + h));
    (squares[lane] as number) += a * a + b * b + (c * c + d * d) + (e * e + f * f + (g * g + h * h));
  }
}
