// The `mask` of a snapshot: the parts of a value that differ from run to run are checked, and stored as placeholders.
import { keysOf, tagOf } from '../../../src/predicates/contents.js';
import { describeDifferences } from '../../../src/predicates/describe-differences.js';
import { findDifferences } from '../../../src/predicates/differences.js';
import { having } from '../../../src/predicates/placeholders.js';
import { ruleOf } from '../../../src/predicates/rule.js';

type Fields = Record<PropertyKey, unknown>;

/** The parts of a mask that speak of the parts of a value, if it has any. */
function partsOf(mask: unknown): Fields | undefined {
  const rule = ruleOf(mask);
  if (rule) return 'properties' in rule ? (rule.properties as Fields) : undefined;
  const hasParts = Array.isArray(mask) || (typeof mask === 'object' && !!mask && tagOf(mask) === 'Object');
  return hasParts ? (mask as Fields) : undefined;
}

/** A mask as `equal` would expect it: at any depth, an object need not name every property. */
function asExpected(mask: unknown): unknown {
  if (Array.isArray(mask)) return mask.map(asExpected);
  const parts = partsOf(mask);
  return parts ? having(Object.fromEntries(keysOf(parts).map((key) => [key, asExpected(parts[key])]))) : mask;
}

/** Where a value does not fit its mask, if it does not. */
export function describeMaskMismatch(value: unknown, mask: object): string | undefined {
  const differences = findDifferences(value, asExpected(mask));
  return differences.length > 0 ? `The value does not fit the mask.\n${describeDifferences(differences)}` : undefined;
}

/** A copy of a value that fits its mask, with the mask's placeholders in it. */
export function applyMask(value: unknown, mask: unknown): unknown {
  const parts = partsOf(mask);
  if (!parts) return ruleOf(mask) ? mask : value;
  // What is printed of an object that has `toJSON` is its result.
  const { toJSON } = value as Fields;
  const shown = (typeof toJSON === 'function' ? toJSON.call(value) : value) as Fields;
  if (!Array.isArray(shown) && tagOf(shown) !== 'Object')
    throw new TypeError(
      `snapshot: a mask reaches into objects and arrays, and not into this ${tagOf(value as object)}`,
    );
  const copy: Fields = Array.isArray(shown) ? shown.slice() : Object.create(Object.getPrototypeOf(shown));
  const define = (key: PropertyKey, part: unknown): unknown =>
    Object.defineProperty(copy, key, { value: part, enumerable: true, configurable: true, writable: true });
  for (const key of keysOf(shown))
    define(key, Object.hasOwn(parts, key) ? applyMask(shown[key], parts[key]) : shown[key]);
  return copy;
}
