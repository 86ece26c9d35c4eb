// What every statistic shares: it cuts the data into slices, and feeds each to a statistic as blocks of doubles.

import { assert } from 'everycheck';
import type { Complex } from '../numeric.js';
import type { Input } from './arguments.js';
import { remainderOf } from './arithmetic.js';
import { copyNumbers, elementAt, forEachLine } from './grid.js';
import type { AnyRank } from './types.js';

const BLOCK_LENGTH = 2048;

/** Selected elements, from `start` to `end` of each array. An array that the input has no use for is absent. */
export interface Block {
  start: number;
  end: number;
  real: Float64Array;
  /** What a bigint lost in becoming a double. */
  remainder: Float64Array | undefined;
  imaginary: Float64Array | undefined;
  weights: Float64Array | undefined;
}

/** The selected elements that make one result. It can be read any number of times. */
export type Slice = (consume: (block: Block) => void) => void;

/** How many elements a slice has before the mask. */
export function sliceLength({ grid: { shape }, axis }: Input): number {
  return axis === undefined ? shape.reduce((product, extent) => product * extent, 1) : (shape[axis] as number);
}

function createBlock(input: Input): Block {
  const { hasBigint, hasComplex, weights } = input;
  const array = (): Float64Array => new Float64Array(Math.min(BLOCK_LENGTH, sliceLength(input) + 1));
  return {
    start: 0,
    end: 0,
    real: array(),
    remainder: hasBigint ? array() : undefined,
    imaginary: hasComplex ? array() : undefined,
    weights: weights && array(),
  };
}

function store(block: Block, element: unknown, weight: number): void {
  const real = typeof element === 'object' ? (element as Complex).re : Number(element);
  const imaginary = typeof element === 'object' ? (element as Complex).im : 0;
  // Without weight a finite element adds nothing, and its size must not set the scale.
  if (weight === 0 && Number.isFinite(real) && Number.isFinite(imaginary)) return;
  const at = block.end++;
  assert(at < block.real.length, 'the block is full');
  block.real[at] = real;
  if (block.imaginary) block.imaginary[at] = imaginary;
  if (block.weights) block.weights[at] = weight;
  if (block.remainder) block.remainder[at] = remainderOf(element, real);
}

/** Says of each element of the line along `axis` through `index` whether the mask selects it. */
export function selectorOf(
  { mask }: Input,
  index: readonly number[],
  axis: number,
): (element: unknown, position: number) => unknown {
  if (typeof mask === 'boolean') return () => mask;
  if (typeof mask === 'function')
    return (element, position) => mask(element, index.length === 1 ? position : index.with(axis, position));
  const flags = mask.line(index, axis);
  return (_, position) => elementAt(flags, position);
}

/** Adds the selected elements of one line to the block, handing it over whenever it fills. */
function readLine(
  input: Input,
  index: readonly number[],
  axis: number,
  block: Block,
  consume: (block: Block) => void,
): void {
  const { grid, mask } = input;
  const line = grid.line(index, axis);
  const length = grid.shape[axis] as number;
  const isPlain = mask === true && !block.weights && !block.imaginary && !block.remainder && line.tail.length === 0;
  if (isPlain && line.step === 1 && line.data instanceof Float64Array && length > 32) {
    consume({ ...block, real: line.data, start: line.start, end: line.start + length });
    return;
  }
  const isSelected = selectorOf(input, index, axis);
  const weights = input.weights?.line(index, axis);
  for (let position = 0; position < length; ) {
    if (isPlain) {
      const count = Math.min(length - position, block.real.length - block.end);
      copyNumbers(line, position, count, block.real, block.end);
      block.end += count;
      position += count;
    } else {
      const element = elementAt(line, position);
      if (isSelected(element, position)) store(block, element, weights ? Number(elementAt(weights, position)) : 1);
      position++;
    }
    if (block.end === block.real.length) {
      consume(block);
      block.end = 0;
    }
  }
}

/** The shape of the result. */
export function reducedShape({ grid, axis }: Input): number[] {
  return axis === undefined ? [] : grid.shape.toSpliced(axis, 1);
}

/** Applies a statistic to each slice. `place` is the slice's index in the result. */
export function reduce<Result>(
  input: Input,
  statistic: (slice: Slice, place: readonly number[]) => Result,
): AnyRank<Result> {
  const { axis } = input;
  const { shape } = input.grid;
  const block = createBlock(input);
  const place: number[] = [];

  function createSlice(): Slice {
    let isHeld = false;
    return (consume) => {
      if (!isHeld) {
        // A slice that fits in one block is read only once, however many passes are made over it.
        isHeld = true;
        block.end = 0;
        const handOver = (full: Block): void => {
          isHeld = false;
          consume(full);
        };
        const last = shape.length - 1;
        if (axis === undefined) forEachLine(shape, last, (index) => readLine(input, index, last, block, handOver));
        else readLine(input, place.toSpliced(axis, 0, 0), axis, block, handOver);
      }
      consume(block);
    };
  }

  const resultShape = reducedShape(input);
  function build(depth: number): AnyRank<Result> {
    if (depth === resultShape.length) return statistic(createSlice(), place);
    const results: AnyRank<Result>[] = [];
    for (let position = 0; position < (resultShape[depth] as number); position++) {
      place[depth] = position;
      results.push(build(depth + 1));
    }
    return results;
  }
  return build(0);
}
