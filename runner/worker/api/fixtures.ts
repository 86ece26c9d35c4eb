// What `test.extend` takes.
import { show } from '../../../src/failure/show.js';
import type { FixtureDefinition, MakeFixture } from '../engine/fixtures.js';
import { requireFunction } from './context.js';

export interface FixtureOptions {
  /** `file` makes it once, for all the tests of the file. The default is `test`. */
  scope?: 'test' | 'file' | undefined;
  /** Makes it for the tests that do not name it too. */
  auto?: boolean | undefined;
}

// biome-ignore lint/suspicious/noExplicitAny: TypeScript infers nothing from a call of `use` whose result is dropped
type Uninferred = any;

declare const USED: unique symbol;

/** What `use` resolves to. It has nothing in it, but carries the value's type out of a fixture that returns it. */
interface Used<Value> {
  [USED]: Value;
}

type WithOptions<Definition> = Definition | readonly [Definition, FixtureOptions];

/** Has editors and declaration files show the fields, and not how they were worked out. */
type Flat<Fields> = { [Name in keyof Fields]: Fields[Name] } & NonNullable<unknown>;

export type Merged<Context, Values> = Flat<Omit<Context, keyof Values> & Values>;

/** The definitions of fixtures whose types are given. */
export type Fixtures<Values, Context> = {
  [Name in keyof Values]: WithOptions<
    | ((context: Merged<Context, Values>, use: (value: Values[Name]) => Promise<void>) => unknown)
    | Exclude<Values[Name], (...parameters: never[]) => unknown>
  >;
};

// biome-ignore lint/suspicious/noConfusingVoidType: so that `use` may be declared to return Promise<void>
type Use = <Value>(value: Value) => Promise<Used<Value> & void>;

/** The definitions of fixtures whose types are inferred. */
export type Definitions<Context> = Record<
  string,
  WithOptions<
    ((context: Context & Record<string, Uninferred>, use: Use) => unknown) | NonNullable<unknown> | null | undefined
  >
>;

/** An array is taken for a tuple here, in case it has options. */
type Plain<Value> = Value extends (infer Item)[] ? Item[] : Value;

type ValueOf<Definition> = Definition extends (context: never, use: infer Given) => infer Result
  ? Awaited<Result> extends Used<infer Value>
    ? Value
    : Given extends (value: infer Value) => unknown
      ? unknown extends Value
        ? Uninferred
        : Value
      : Uninferred
  : Plain<Definition>;

export type ValuesOf<Given> = {
  [Name in keyof Given]: Given[Name] extends readonly [infer Definition, infer Options]
    ? Options extends { scope: unknown } | { auto: unknown }
      ? ValueOf<Definition>
      : Plain<Given[Name]>
    : ValueOf<Given[Name]>;
};

/** Whether this is a fixture with options, and not a plain value that happens to be a pair. */
function hasOptions(given: unknown): given is [unknown, FixtureOptions] {
  if (!Array.isArray(given) || given.length !== 2 || given[1]?.constructor !== Object) return false;
  return typeof given[0] === 'function' || 'scope' in given[1] || 'auto' in given[1];
}

function readFixture(name: string, given: unknown): FixtureDefinition {
  const [value, { scope = 'test', auto = false, ...others }] = hasOptions(given)
    ? given
    : [given, {} as FixtureOptions];
  const caller = `fixture ${name}`;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`${caller}: unknown option ${unknown}; there are scope and auto`);
  if (scope !== 'test' && scope !== 'file')
    throw new TypeError(`${caller}: scope must be 'test' or 'file', not ${show(scope)}`);
  if (typeof auto !== 'boolean') throw new TypeError(`${caller}: auto must be true or false, not ${show(auto)}`);
  if (typeof value !== 'function') return { name, value, scope, auto };
  requireFunction(caller, value);
  return { name, make: value as MakeFixture, scope, auto };
}

/** Verifies the argument of `test.extend`. */
export function readFixtures(given: unknown): FixtureDefinition[] {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new TypeError(`extend: expected an object of fixtures, not ${show(given)}`);
  }
  return Object.entries(given).map(([name, definition]) => readFixture(name, definition));
}
