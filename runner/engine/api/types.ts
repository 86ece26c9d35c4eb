// Types that work out the signatures of the test API.

type First<Row> = Row extends readonly [] ? undefined : Row extends readonly unknown[] ? Row[0] : never;
type Rest<Row> = Row extends readonly [] ? [] : Row extends readonly [unknown?, ...infer Others] ? Others : [];

/**
 * The parameters of a test that is given a row: one for each column, and then the context if the rows have an end.
 * The rows of an `as const` table are a union of tuples, which would let no function leave the context out.
 */
export type RowParameters<Row extends readonly unknown[], Context extends unknown[]> = number extends Row['length']
  ? [...Row]
  : Row['length'] extends 0
    ? Context
    : [First<Row>, ...RowParameters<Rest<Row>, Context>];
