/**
 * Gives `fallback` only where `value` is `undefined`; `null`, 0, `''`, false and NaN are kept.
 * @example const retries = optval(options.retries, 3);
 */
export function optval<Value, Fallback>(value: Value, fallback: Fallback): Exclude<Value, undefined> | Fallback {
  return value === undefined ? fallback : (value as Exclude<Value, undefined>);
}
