import { assert, check } from 'everycheck';
import { show } from '../failure/show.js';
import { isList } from '../numeric.js';
import { layoutOf, type Strided } from '../view.js';

/** The elements along one axis: `data[start + i * step]`, followed through the indices of `tail`. */
export interface Line {
  data: ArrayLike<unknown>;
  start: number;
  step: number;
  tail: number[];
}

/** Nested or strided data of any rank, read in place. */
export interface Grid {
  shape: readonly number[];
  /** The line along `axis` that passes through `index`. */
  line(index: readonly number[], axis: number): Line;
}

export function elementAt({ data, start, step, tail }: Line, position: number): unknown {
  let element = data[start + position * step];
  for (let depth = 0; depth < tail.length; depth++) element = (element as unknown[])[tail[depth] as number];
  return element;
}

/** Apart from `copyNumbers`, so that V8 sees only plain arrays here. */
function copyRun(data: number[], first: number, count: number, target: Float64Array, at: number): void {
  for (let offset = 0; offset < count; offset++) target[at + offset] = data[first + offset] as number;
}

/** Copies `count` plain numbers, `from` a position of a line that has no tail, into `target`. */
export function copyNumbers(
  { data, start, step }: Line,
  from: number,
  count: number,
  target: Float64Array,
  at: number,
): void {
  const first = start + from * step;
  if (step === 1 && Array.isArray(data)) copyRun(data, first, count, target, at);
  else if (step === 1 && count > 32 && ArrayBuffer.isView(data))
    target.set((data as Float64Array).subarray(first, first + count), at);
  else for (let offset = 0; offset < count; offset++) target[at + offset] = data[first + offset * step] as number;
}

/** Calls `visit` with each index of `shape` that is 0 along `axis`, in row-major order. The index is reused. */
export function forEachLine(shape: readonly number[], axis: number, visit: (index: readonly number[]) => void): void {
  assert(axis >= 0 && axis < shape.length, 'axis', axis, 'is outside', shape);
  const index = shape.map(() => 0);
  const descend = (depth: number): void => {
    if (depth === shape.length) visit(index);
    else if (depth === axis) descend(depth + 1);
    else {
      for (let position = 0; position < (shape[depth] as number); position++) {
        index[depth] = position;
        descend(depth + 1);
      }
    }
  };
  descend(0);
}

function nestedGrid(root: ArrayLike<unknown>, subject: string): Grid {
  const shape: number[] = [];
  for (let node: unknown = root; isList(node); node = node[0]) {
    shape.push(node.length);
    if (shape.length > 1000) check(false, `${subject} contains itself`);
  }
  const path: number[] = [];
  const verify = (node: unknown): void => {
    const extent = shape[path.length] as number;
    if (!isList(node) || node.length !== extent) {
      const found = isList(node) ? `has length ${node.length}` : `is ${show(node)}`;
      check(false, `${subject} is ragged: [${path.join('][')}] ${found}, not an array of length ${extent}`);
    }
    if (path.length + 1 === shape.length) return;
    for (let position = 0; position < extent; position++) {
      path.push(position);
      verify((node as unknown[])[position]);
      path.pop();
    }
  };
  verify(root);
  return {
    shape,
    line(index, axis) {
      let data = root;
      for (let depth = 0; depth < axis; depth++) data = data[index[depth] as number] as unknown[];
      return { data, start: 0, step: 1, tail: index.slice(axis + 1) };
    },
  };
}

function stridedGrid(view: Strided<unknown>, subject: string): Grid {
  const layout = layoutOf(view, subject);
  // A view of rank 0 holds one element.
  const { data, shape, stride, offset } = layout.shape.length > 0 ? layout : { ...layout, shape: [1], stride: [1] };
  return {
    shape,
    line(index, axis) {
      const start = index.reduce((sum, position, depth) => sum + position * (stride[depth] as number), offset);
      return { data, start, step: stride[axis] as number, tail: [] };
    },
  };
}

/** Reads the shape of an argument. `subject` names it in errors, as in "mean: x". */
export function gridOf(value: unknown, subject: string): Grid {
  if (isList(value)) return nestedGrid(value, subject);
  const view = value as Strided<unknown> | undefined;
  check(isList(view?.data), () => `${subject} must be an array, a typed array or { data, shape }, not ${show(value)}`);
  return stridedGrid(view as Strided<unknown>, subject);
}

function hasOnlyNumbers(data: unknown[], start: number, end: number): boolean {
  for (let index = start; index < end; index++) if (typeof data[index] !== 'number') return false;
  return true;
}

/**
 * Hands `accept` each element that is not a plain number, or each element at all with `everything`,
 * and fails on the first that it refuses.
 */
export function verifyElements(
  grid: Grid,
  { subject, wanted, everything }: { subject: string; wanted: string; everything: boolean },
  accept: (element: unknown) => boolean,
): void {
  const axis = grid.shape.length - 1;
  const length = grid.shape[axis] as number;
  forEachLine(grid.shape, axis, (index) => {
    const { data, start, step } = grid.line(index, axis);
    if (!everything && ArrayBuffer.isView(data) && typeof data[0] === 'number') return;
    if (!everything && step === 1 && Array.isArray(data) && hasOnlyNumbers(data, start, start + length)) return;
    for (let position = 0; position < length; position++) {
      const element = data[start + position * step];
      if ((typeof element === 'number' && !everything) || accept(element)) continue;
      const place = `[${[...index.slice(0, axis), position].join('][')}]`;
      check(
        false,
        isList(element)
          ? `${subject} is ragged: ${place} is an array`
          : `${subject}${place} is ${show(element)}, not ${wanted}`,
      );
    }
  });
}
