// Finds the element of a given rank without sorting, in linear time whatever the order of the data.

/** Each round of quickselect reads its whole range. Past this many times the data, the pivots have been poor. */
const MAX_READS_PER_ELEMENT = 4;
const GROUP = 5;

function swap(values: Float64Array, left: number, right: number): void {
  const held = values[left] as number;
  values[left] = values[right] as number;
  values[right] = held;
}

function middleOfThree(values: Float64Array, start: number, end: number): number {
  const first = values[start] as number;
  const middle = values[Math.floor((start + end) / 2)] as number;
  const last = values[end - 1] as number;
  return Math.max(Math.min(first, middle), Math.min(Math.max(first, middle), last));
}

/** The median of the medians of groups of five. About three tenths of the range, or more, lie on each side of it. */
export function medianOfMedians(values: Float64Array, start: number, end: number): number {
  const medians = Float64Array.from({ length: Math.ceil((end - start) / GROUP) }, (_, group) => {
    const first = start + group * GROUP;
    const sorted = values.slice(first, Math.min(first + GROUP, end)).sort();
    return sorted[sorted.length >> 1] as number;
  });
  return select(medians, medians.length >> 1, 0);
}

/**
 * The value that sorting would put at `rank`. It moves the lesser values before that place, and the greater behind
 * it. There must be no NaN. After `quickReads` reads it takes the slower pivots that cannot be poor.
 */
export function select(values: Float64Array, rank: number, quickReads = MAX_READS_PER_ELEMENT * values.length): number {
  let [start, end] = [0, values.length];
  for (let reads = 0; ; ) {
    const pivot =
      reads < quickReads || end - start === 1 ? middleOfThree(values, start, end) : medianOfMedians(values, start, end);
    reads += end - start;
    // Three ways, so that equal values cost no more rounds than one does.
    let [firstEqual, firstGreater] = [start, end];
    for (let index = start; index < firstGreater; ) {
      const value = values[index] as number;
      if (value < pivot) swap(values, index++, firstEqual++);
      else if (value > pivot) swap(values, index, --firstGreater);
      else index++;
    }
    if (rank < firstEqual) end = firstEqual;
    else if (rank >= firstGreater) start = firstGreater;
    else return pivot;
  }
}
