// The two sides of a failed comparison travel with its error, unseen, so that an editor can show them as a diff.

export interface Compared<Side = unknown> {
  actual: Side;
  expected: Side;
}

/** Registered, so that every copy of this package can read it. */
const COMPARED = /* @__PURE__ */ Symbol.for('everycheck.compared');

export function noteCompared(error: object, compared: Compared): void {
  Reflect.defineProperty(error, COMPARED, { __proto__: null, value: compared } as PropertyDescriptor);
}

export function notedCompared(error: object): Compared | undefined {
  return Reflect.get(error, COMPARED);
}
