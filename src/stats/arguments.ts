import { check } from 'everycheck';
import { show } from '../failure/show.js';
import { isComplex } from '../numeric.js';
import { type Grid, gridOf, verifyElements } from './grid.js';

/** The data of one call and what selects from it, all verified. */
export interface Input {
  grid: Grid;
  /** The axis to reduce, counted from 0, or nothing to reduce all. */
  axis: number | undefined;
  mask: boolean | Grid | ((element: unknown, index: number | number[]) => unknown);
  weights: Grid | undefined;
  hasComplex: boolean;
  hasBigint: boolean;
}

/** Reads an argument that must have a given shape. */
export function gridShaped(value: unknown, shape: readonly number[], subject: string): Grid {
  const grid = gridOf(value, subject);
  // Nested arrays cannot show the extents that follow a 0.
  const visible = (extents: readonly number[]): string => extents.slice(0, extents.indexOf(0) + 1 || undefined).join();
  check(
    visible(grid.shape) === visible(shape),
    () => `${subject} has the shape [${grid.shape.join(', ')}], not [${shape.join(', ')}]`,
  );
  return grid;
}

function readMask(mask: unknown, shape: readonly number[], subject: string): Input['mask'] {
  if (typeof mask === 'boolean' || typeof mask === 'function') return mask as Input['mask'];
  check(
    typeof mask === 'object',
    () => `${subject} must be a boolean, an array of them or a function, not ${show(mask)}`,
  );
  const grid = gridShaped(mask, shape, subject);
  verifyElements(grid, { subject, wanted: 'a boolean', everything: true }, (element) => typeof element === 'boolean');
  return grid;
}

function readWeights(weights: unknown, shape: readonly number[], subject: string): Grid {
  const grid = gridShaped(weights, shape, subject);
  verifyElements(
    grid,
    { subject, wanted: 'a finite, non-negative number', everything: true },
    (weight) => (typeof weight === 'number' || typeof weight === 'bigint') && weight >= 0 && Number(weight) < Infinity,
  );
  return grid;
}

/** Verifies the arguments that all statistics share. `extras` are the options that this one adds. */
export function readInput(name: string, x: unknown, options: object, extras: string[]): Input {
  check(
    typeof options === 'object' && options !== null && !Array.isArray(options),
    () => `${name}: the options must be an object such as { dim: 1 }, not ${show(options)}`,
  );
  const known = ['dim', 'mask', ...extras];
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    check(known.includes(key), () => `${name}: unknown option ${key}; there are ${known.join(', ')}`);
    const isFlag = key === 'corrected' || key === 'absolute';
    check(!isFlag || typeof value === 'boolean', () => `${name}: ${key} must be true or false, not ${show(value)}`);
  }
  const { dim, mask = true, weights } = options as { dim?: number; mask?: unknown; weights?: unknown };
  const grid = gridOf(x, `${name}: x`);
  const { shape } = grid;
  check(
    dim === undefined || (Number.isInteger(dim) && dim >= 1 && dim <= shape.length),
    () => `${name}: dim must be a whole number from 1 to ${shape.length}, the rank of x, not ${show(dim)}`,
  );
  let hasComplex = false;
  let hasBigint = false;
  verifyElements(grid, { subject: `${name}: x`, wanted: 'a number', everything: false }, (element) => {
    if (typeof element === 'bigint') hasBigint = true;
    else if (isComplex(element)) hasComplex = true;
    else return false;
    return true;
  });
  return {
    grid,
    axis: dim === undefined ? undefined : dim - 1,
    mask: readMask(mask, shape, `${name}: mask`),
    weights: weights === undefined ? undefined : readWeights(weights, shape, `${name}: weights`),
    hasComplex,
    hasBigint,
  };
}
