// What `forAll` takes.
import { show } from '../../../src/failure/show.js';
import { type Body, requireFunction } from '../require-function.js';

export interface PropertyOptions {
  /** How many inputs to try. The default is 100 times `--level`. */
  runs?: number | undefined;
  /** Fixes the inputs. Without it `--seed` does, or else they differ from run to run. */
  seed?: number | undefined;
}

export function readParameters(parameters: unknown[]): { arbitraries: unknown[]; fn: Body; options: PropertyOptions } {
  const position = parameters.length - (typeof parameters.at(-2) === 'function' ? 2 : 1);
  const arbitraries = parameters.slice(0, position);
  const [fn, options = {}] = parameters.slice(position);
  requireFunction('forAll', fn);
  if (arbitraries.length === 0) throw new TypeError('forAll: expected an arbitrary of fast-check before the function');
  for (const arbitrary of arbitraries) {
    if (typeof Object(arbitrary).generate !== 'function')
      throw new TypeError(`forAll: expected an arbitrary of fast-check, not ${show(arbitrary)}`);
  }
  if (typeof options !== 'object' || options === null)
    throw new TypeError(`forAll: expected options, not ${show(options)}`);
  for (const [key, value] of Object.entries(options)) {
    if (key !== 'runs' && key !== 'seed') throw new TypeError(`forAll: unknown option ${key}; there are runs and seed`);
    if (value !== undefined && !(Number.isSafeInteger(value) && (key === 'seed' || value > 0)))
      throw new TypeError(
        `forAll: ${key} must be a whole number${key === 'runs' ? ' above 0' : ''}, not ${show(value)}`,
      );
  }
  return { arbitraries, fn, options };
}
