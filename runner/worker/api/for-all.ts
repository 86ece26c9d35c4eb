import { show } from '../../../src/failure/show.js';
import { currentScope } from '../engine/current.js';
import { type PropertyOptions, runProperty } from '../engine/property.js';
import { unpatched } from '../engine/unpatched.js';
import { type Body, requireFunction } from './context.js';

/** An arbitrary of fast-check, told by its shape so that these types need no package. */
interface Arbitrary<Value> {
  generate(...parameters: never[]): { readonly value: Value };
}

type Some = [Arbitrary<unknown>, ...Arbitrary<unknown>[]];
type Inputs<Given> = { [Index in keyof Given]: Given[Index] extends Arbitrary<infer Value> ? Value : never };
type Outcome<Result> = [Result] extends [never]
  ? undefined
  : Result extends PromiseLike<unknown>
    ? Promise<void>
    : undefined;

function readParameters(parameters: unknown[]): { arbitraries: unknown[]; fn: Body; options: PropertyOptions } {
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

export function forAll<Given extends Some, Result>(
  ...parameters: [...arbitraries: Given, fn: (...values: Inputs<Given>) => Result]
): Outcome<Result>;
export function forAll<Given extends Some, Result>(
  ...parameters: [...arbitraries: Given, fn: (...values: Inputs<Given>) => Result, options: PropertyOptions]
): Outcome<Result>;
export function forAll(...parameters: unknown[]): unknown {
  const { arbitraries, fn, options } = unpatched(() => readParameters(parameters));
  return runProperty(currentScope(), arbitraries, fn, options);
}
