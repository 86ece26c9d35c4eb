// Along an outer dimension a slice takes one element from each row, and reading it alone would waste the rest of
// every cache line. So neighbouring slices, the lanes, are summed side by side, a few rows at a time.
import type { Input } from './arguments.js';
import { copyNumbers, type Grid } from './grid.js';
import { addRows, ROWS } from './kernels.js';
import type { PowerSums } from './moments.js';
import { OnePass, SAMPLES } from './one-pass.js';

// Smaller data gains nothing, and the sums of more lanes would not stay in the cache.
const MIN_ROWS = 32;
const MIN_LANES = 8;
const MAX_LANES = 1024;
/** Rows that are added plainly before their sums join the compensated ones. */
const PLAIN_ROWS = 8 * ROWS;

/** Some rows of the lanes as doubles: `values[start + row * step + lane]`. */
interface Tile {
  values: Float64Array;
  start: number;
  step: number;
}

/** The sums of squares of `width` lanes along `axis`. The first starts at `corner`, and the rest follow it `across`. */
function sumLanes(
  grid: Grid,
  { axis, across, buffer }: { axis: number; across: number; buffer: Float64Array },
  corner: readonly number[],
  width: number,
): (PowerSums | undefined)[] {
  const length = grid.shape[axis] as number;
  const down = grid.line(corner, axis);
  const index = corner.with(across, 0);

  function read(firstRow: number, rows: number, every: number): Tile {
    if (down.data instanceof Float64Array)
      return { values: down.data, start: down.start + firstRow * down.step, step: every * down.step };
    for (let row = 0; row < rows; row++) {
      index[axis] = firstRow + row * every;
      copyNumbers(grid.line(index, across), corner[across] as number, width, buffer, row * width);
    }
    return { values: buffer, start: 0, step: width };
  }

  const samples = Math.min(SAMPLES, length);
  const sample = read(0, samples, Math.floor((length - 1) / (samples - 1)));
  const lanes: OnePass[] = [];
  for (let lane = 0; lane < width; lane++)
    lanes.push(new OnePass(sample.values, sample.start + lane, samples, sample.step));
  const guesses = new Float64Array(lanes.map((lane) => lane.guess));
  const [deviations, squares] = [new Float64Array(width), new Float64Array(width)];
  let row = 0;
  while (row + ROWS <= length) {
    const first = row;
    for (; row + ROWS <= length && row < first + PLAIN_ROWS; row += ROWS) {
      const { values, start, step } = read(row, ROWS, 1);
      addRows(values, start, step, guesses, deviations, squares);
    }
    for (let lane = 0; lane < width; lane++)
      (lanes[lane] as OnePass).addSums(deviations[lane] as number, squares[lane] as number, row - first);
    deviations.fill(0);
    squares.fill(0);
  }
  const rest = read(row, length - row, 1);
  for (let lane = 0; lane < width; lane++)
    (lanes[lane] as OnePass).add(rest.values, rest.start + lane, length - row, rest.step);
  return lanes.map((lane) => lane.result());
}

/**
 * For real doubles whose slices lie side by side in memory, a function that gives the sum of squares at each place of
 * the result, where one pass gives it accurately. It must be asked for every place, in row-major order.
 */
export function squaresByLanes({
  grid,
  axis,
  mask,
}: Input): ((place: readonly number[]) => PowerSums | undefined) | undefined {
  const { shape } = grid;
  const across = shape.findLastIndex((_, other) => other !== axis);
  const extent = shape[across] ?? 0;
  if (axis === undefined || mask !== true || shape.includes(0)) return undefined;
  if (extent < MIN_LANES || (shape[axis] as number) < MIN_ROWS) return undefined;
  const { step, tail } = grid.line(
    shape.map(() => 0),
    across,
  );
  if (step !== 1 || tail.length > 0) return undefined;

  const layout = { axis, across, buffer: new Float64Array(SAMPLES * Math.min(extent, MAX_LANES)) };
  let sums: (PowerSums | undefined)[] = [];
  return (place) => {
    const position = place.at(-1) as number;
    if (position % MAX_LANES === 0)
      sums = sumLanes(grid, layout, place.toSpliced(axis, 0, 0), Math.min(extent - position, MAX_LANES));
    return sums[position % MAX_LANES];
  };
}
