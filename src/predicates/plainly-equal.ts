// Most comparisons are of small, plain data that is equal. This can only ever say so, at a fraction of the cost;
// all else, and every verdict of "unequal", is left to the walk that finds differences.

/** Keeps cycles and shared structure from costing more than the walk would. */
const MAX_OBJECTS = 200;
const CUSTOM = /* @__PURE__ */ Symbol.for('everycheck.equal');

let budget = 0;

type Fields = Record<string | symbol, unknown>;

function isPlain(value: object, prototype: unknown): boolean {
  if (Object.getPrototypeOf(value) !== prototype || Object.getOwnPropertySymbols(value).length > 0) return false;
  return prototype === Array.prototype
    ? Array.isArray(value)
    : Object.prototype.toString.call(value) === '[object Object]';
}

function isSame(actual: unknown, expected: unknown): boolean {
  if (Object.is(actual, expected)) return true;
  if (typeof actual !== 'object' || typeof expected !== 'object' || !actual || !expected || budget-- <= 0) return false;
  const isArray = Array.isArray(actual);
  const prototype = isArray ? Array.prototype : Object.prototype;
  if (!isPlain(actual, prototype) || !isPlain(expected, prototype) || CUSTOM in actual) return false;
  if (isArray && actual.length !== (expected as unknown[]).length) return false;
  const keys = Object.keys(actual);
  const wanted = Object.keys(expected);
  if (keys.length !== wanted.length) return false;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as string;
    if (key !== wanted[index] || !isSame((actual as Fields)[key], (expected as Fields)[key])) return false;
  }
  return true;
}

export function isPlainlyEqual(actual: unknown, expected: unknown): boolean {
  budget = MAX_OBJECTS;
  return isSame(actual, expected);
}
