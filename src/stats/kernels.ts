// The loops for unweighted real doubles, where nearly all the time goes. Each keeps several independent
// sums, which the processor works on side by side.
import type { Split, Sum } from './arithmetic.js';

/** Terms that are added plainly before their sum joins the compensated one. */
const RUN_LENGTH = 32;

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

/** Squares cannot cancel, so short plain runs cost at most a few units in the last place. */
export function addSquares(values: Float64Array, start: number, end: number, { high, low }: Split, total: Sum): void {
  let index = start;
  while (index + RUN_LENGTH <= end) {
    let firsts = 0;
    let seconds = 0;
    let thirds = 0;
    let fourths = 0;
    for (const stop = index + RUN_LENGTH; index < stop; index += 4) {
      const first = (values[index] as number) - high - low;
      const second = (values[index + 1] as number) - high - low;
      const third = (values[index + 2] as number) - high - low;
      const fourth = (values[index + 3] as number) - high - low;
      firsts += first * first;
      seconds += second * second;
      thirds += third * third;
      fourths += fourth * fourth;
    }
    total.add(firsts + seconds + (thirds + fourths));
  }
  for (; index < end; index++) {
    const deviation = (values[index] as number) - high - low;
    total.add(deviation * deviation);
  }
}

/** Adds up deviations from `center`, and their squares. */
export function addDeviations(
  values: Float64Array,
  start: number,
  end: number,
  center: number,
  deviations: Sum,
  squares: Sum,
): void {
  for (let index = start; index < end; ) {
    let evens = 0;
    let odds = 0;
    let evenSquares = 0;
    let oddSquares = 0;
    for (const stop = Math.min(index + RUN_LENGTH, end); index < stop; index += 2) {
      const even = (values[index] as number) - center;
      const odd = index + 1 < end ? (values[index + 1] as number) - center : 0;
      evens += even;
      odds += odd;
      evenSquares += even * even;
      oddSquares += odd * odd;
    }
    deviations.add(evens + odds);
    squares.add(evenSquares + oddSquares);
  }
}
