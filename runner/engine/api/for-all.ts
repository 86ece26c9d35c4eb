import { currentScope } from '../current.js';
import { loadProperties } from '../properties/load.js';
import type { PropertyOptions } from '../properties/read.js';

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

export function forAll<Given extends Some, Result>(
  ...parameters: [...arbitraries: Given, fn: (...values: Inputs<Given>) => Result]
): Outcome<Result>;
export function forAll<Given extends Some, Result>(
  ...parameters: [...arbitraries: Given, fn: (...values: Inputs<Given>) => Result, options: PropertyOptions]
): Outcome<Result>;
export function forAll(...parameters: unknown[]): unknown {
  return loadProperties().runProperty(currentScope(), parameters);
}
