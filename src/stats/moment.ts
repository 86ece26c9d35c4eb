import { check } from 'everycheck';
import { show } from '../failure/show.js';
import { isComplex, isList } from '../numeric.js';
import { gridShaped, type Input, readInput } from './arguments.js';
import { timesPowerOfTwo } from './arithmetic.js';
import { elementAt, verifyElements } from './grid.js';
import { powerSumsOf, scalarOf } from './moments.js';
import { reduce, reducedShape } from './reduce.js';
import type { Data, Element, ElementOf, Reduced, ScalarFor, Selection, Weighting } from './types.js';

export interface MomentOptions<Center> {
  /** What deviations are taken from, in place of the mean: a scalar, or with `dim` an array in the result's shape. */
  center?: Center;
  /** Raise `|x - center|` to the power. */
  absolute?: boolean | undefined;
}

interface Centers {
  at(place: readonly number[]): Element | undefined;
  hasComplex: boolean;
}

function isElement(value: unknown): value is Element {
  return typeof value === 'number' || typeof value === 'bigint' || isComplex(value);
}

function readCenters(center: unknown, input: Input): Centers {
  if (center === undefined || isElement(center)) return { at: () => center, hasComplex: isComplex(center) };
  const shape = reducedShape(input);
  const subject = 'moment: center';
  check(
    shape.length > 0 && typeof center === 'object',
    () => `${subject} must be a number, or with dim an array in the shape of the result, not ${show(center)}`,
  );
  const grid = gridShaped(center, shape, subject);
  let hasComplex = false;
  verifyElements(grid, { subject, wanted: 'a number', everything: false }, (element) => {
    hasComplex ||= isComplex(element);
    return isElement(element);
  });
  const last = shape.length - 1;
  return {
    at: (place) => elementAt(grid.line(place.with(last, 0), last), place[last] as number) as Element,
    hasComplex,
  };
}

export type OnePerOrder<Order, Result> = Order extends number ? Result : { -readonly [Key in keyof Order]: Result };

/**
 * The mean of `(x - center) ** order`, central by default. A list of orders gives a list of results.
 * @example moment([1, 2, 3, 4, 5], [1, 2]); // [0, 2]
 * @example moment([1, 2, 3], 2, { center: 0 }); // 14 / 3
 */
export function moment<
  X extends Data,
  const Order extends number | readonly number[],
  Dim extends number | undefined = undefined,
  Center extends Element | Data | undefined = undefined,
>(
  x: X,
  order: Order,
  options: Selection<X, Dim> & Weighting & MomentOptions<Center> = {},
): OnePerOrder<Order, Reduced<X, Dim, ScalarFor<ElementOf<X> | ElementOf<Center>>>> {
  const input = readInput('moment', x, options, ['center', 'absolute', 'weights']);
  const orders = (isList(order) ? Array.from(order) : [order]) as number[];
  check(
    orders.every(Number.isSafeInteger),
    () => `moment: order must be an integer or a list of them, not ${show(order)}`,
  );
  const centers = readCenters(options.center, input);
  const results = orders.map((power) =>
    reduce(input, (slice, place) => {
      const request = {
        orders: [power],
        isWeighted: !!input.weights,
        absolute: options.absolute,
        center: centers.at(place),
      };
      const { sums, total, exponent } = powerSumsOf(slice, request);
      const average = (sum = Number.NaN): number => timesPowerOfTwo(sum / total, exponent * power);
      return scalarOf({ re: average(sums[0]?.re), im: average(sums[0]?.im) }, input.hasComplex || centers.hasComplex);
    }),
  );
  return (isList(order) ? results : results[0]) as never;
}
