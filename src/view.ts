// Flat data with a shape, as the `ndarray` and `@stdlib/ndarray` packages make it. `close` and the statistics take it.
import { errorStop } from './check.js';
import { show } from './failure/show.js';
import { isList } from './numeric.js';

/** A view of flat data. Without strides it is row-major, unless `order` says otherwise. */
export interface Strided<Item> {
  data: ArrayLike<Item>;
  /** The tuple has TypeScript keep the length of a literal, which is the rank. */
  shape: readonly number[] | readonly [number];
  /** For each dimension, how many elements of `data` one step along it passes. */
  stride?: readonly number[] | undefined;
  /** Another name for `stride`. */
  strides?: readonly number[] | undefined;
  offset?: number | undefined;
  /** `'row-major'` or `'column-major'`. It is read only where there are no strides. */
  order?: unknown;
}

/** A verified view. The element at `index` is `data[offset + index[0] * stride[0] + …]`. */
export interface Layout {
  data: ArrayLike<unknown>;
  shape: number[];
  stride: number[];
  offset: number;
}

export const VIEW_FIELDS: RegExp = /^(data|shape|strides?|offset|order|dtype)$/;

export function isShape(value: unknown): value is number[] {
  return isList(value) && Array.from(value).every((extent) => Number.isInteger(extent) && (extent as number) >= 0);
}

/** The strides of data that has no gaps. */
function denseStride(view: Strided<unknown>, shape: number[], subject: string): number[] {
  const { order = 'row-major' } = view;
  if (order !== 'row-major' && order !== 'column-major')
    errorStop(`${subject} has the order ${show(order)}: give strides, or 'row-major' or 'column-major'`);
  // Such as NumPy's `fortran_order`.
  const unread = Object.entries(view).find(
    ([key, value]) => value && !VIEW_FIELDS.test(key) && /stride|order|major|layout/i.test(key),
  );
  if (unread) errorStop(`${subject} has the field ${unread[0]}, which is not read: give strides, or order`);
  const sizeOf = (extents: number[]): number => extents.reduce((size, extent) => size * extent, 1);
  return shape.map((_, axis) => sizeOf(order === 'row-major' ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

function strideOf(view: Strided<unknown>, shape: number[], subject: string): number[] {
  const given = view.stride ?? view.strides;
  if (given === undefined) return denseStride(view, shape, subject);
  if (!isList(given) || given.length !== shape.length || !Array.from(given).every(Number.isInteger))
    errorStop(`${subject} needs one whole stride for each dimension`);
  if (String(given) !== String(view.strides ?? given))
    errorStop(`${subject} has both stride and strides, and they differ`);
  return Array.from(given);
}

/** Verifies a view. `subject` names it in errors, as in "mean: x". */
export function layoutOf(view: Strided<unknown>, subject: string): Layout {
  if (!isShape(view.shape))
    errorStop(`${subject} has the shape ${show(view.shape)}, which is not a list of whole numbers`);
  const shape = Array.from(view.shape);
  const stride = shape.length > 0 ? strideOf(view, shape, subject) : [];
  const reach = (sign: number): number =>
    shape.reduce((sum, extent, axis) => sum + (extent - 1) * Math.max(0, sign * (stride[axis] as number)), 0);
  // As in `ndarray`, negative strides start from the far end unless an offset is given.
  const { data, offset = reach(-1) } = view;
  const fits = Number.isInteger(offset) && offset - reach(-1) >= 0 && offset + reach(1) < data.length;
  if (!fits && !shape.includes(0)) errorStop(`${subject} reaches outside its data, which has ${data.length} elements`);
  return { data, shape, stride, offset };
}

/** The elements of a view as nested arrays. */
export function nestedOf({ data, shape, stride, offset }: Layout): unknown {
  const fill = (axis: number, start: number): unknown => {
    const length = shape[axis];
    if (length === undefined) return data[start];
    return Array.from({ length }, (_, position) => fill(axis + 1, start + position * (stride[axis] as number)));
  };
  return fill(0, offset);
}
