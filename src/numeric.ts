// The kinds of numerical data that `close` and the statistics both take.

export interface Complex {
  re: number;
  im: number;
}

/** Whether a value is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function isComplex(value: unknown): value is Complex {
  return typeof (value as Complex | undefined)?.re === 'number' && typeof (value as Complex).im === 'number';
}
