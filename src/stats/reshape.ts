import { check } from 'everycheck';
import { show } from '../failure/show.js';
import { isList } from '../numeric.js';
import { isShape } from '../view.js';
import type { OfRank } from './types.js';

/**
 * Fills nested arrays from flat data in column-major order, as Fortran does: the first index runs fastest.
 * @example reshape([1, 2, 3, 4, 5, 6], [2, 3]); // [[1, 3, 5], [2, 4, 6]]
 */
export function reshape<Item, const Shape extends readonly number[]>(
  flat: ArrayLike<Item>,
  shape: Shape,
): OfRank<Shape, Item> {
  check(isList(flat), () => `reshape: the data must be an array or a typed array, not ${show(flat)}`);
  check(
    isShape(shape) && shape.length > 0,
    () => `reshape: the shape must be a list of whole numbers, not ${show(shape)}`,
  );
  const size = shape.reduce((product, extent) => product * extent, 1);
  check(size === flat.length, `reshape: the shape [${shape.join(', ')}] holds ${size} elements, not ${flat.length}`);
  const fill = (axis: number, start: number, step: number): unknown => {
    const length = shape[axis];
    if (length === undefined) return flat[start];
    return Array.from({ length }, (_, position) => fill(axis + 1, start + position * step, step * length));
  };
  return fill(0, 0, 1) as never;
}
