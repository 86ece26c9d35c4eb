// The types of `test.extend`.
import type { FixtureOptions } from '../fixtures/read.js';

// biome-ignore lint/suspicious/noExplicitAny: TypeScript infers nothing from a call of `use` whose result is dropped
type Uninferred = any;

declare const USED: unique symbol;

/** What `use` resolves to. It has nothing in it, but carries the value's type out of a fixture that returns it. */
export interface Used<Value> {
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
export type Use = <Value>(value: Value) => Promise<Used<Value> & void>;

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
