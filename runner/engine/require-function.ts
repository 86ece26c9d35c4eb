import { show } from '../../src/failure/show.js';

/** Such as 'AsyncFunction', or undefined for a plain one. */
export const kindOfFunction = (fn: object): unknown => (fn as Record<symbol, unknown>)[Symbol.toStringTag];

export type Body = (...parameters: unknown[]) => unknown;

/** Throws unless `fn` is a function that does its work when called. */
export function requireFunction(caller: string, fn: unknown): asserts fn is Body {
  if (typeof fn !== 'function') throw new TypeError(`${caller}: expected a function, not ${show(fn)}`);
  // Calling one runs none of its code, so it would always pass.
  const kind = kindOfFunction(fn);
  if (kind === 'GeneratorFunction' || kind === 'AsyncGeneratorFunction')
    throw new TypeError(`${caller}: a generator function would never be run`);
}
