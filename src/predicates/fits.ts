// A function that describes values is either their class or a test of them.
import { CheckError } from '../failure/check-error.js';
import { isThenable } from '../failure/condition.js';

export type Class = abstract new (...parameters: never[]) => unknown;
// biome-ignore lint/suspicious/noExplicitAny: any value can come, and the caller knows what to expect
export type Predicate = (value: any) => unknown;

/** Whether a function cannot be called without `new`, or is a built-in constructor, or has members for its instances. */
export function isClass(match: Class | Predicate): boolean {
  const { prototype } = match as { prototype?: object };
  if (!prototype) return false;
  const hasMembers = Reflect.ownKeys(prototype).length > 1 || Object.getPrototypeOf(prototype) !== Object.prototype;
  return hasMembers || /^class\b/.test(Function.prototype.toString.call(match));
}

/** Like `instanceof`, but 1 is a `Number` and no `Object`. */
function isInstance(value: unknown, match: Class | Predicate): boolean {
  if (value === null || value === undefined || !match.prototype) return false;
  return match === Object ? typeof value === 'object' : Object(value) instanceof match;
}

/** Whether a value is of a class, or is accepted by a function. */
export function fitsFunction(value: unknown, match: Class | Predicate): boolean {
  if (isInstance(value, match)) return true;
  if (isClass(match)) return false;
  // The fresh `this` is for a constructor that looks like any other function.
  const verdict = (match as Predicate).call({}, value);
  if (isThenable(verdict)) throw new CheckError('A match function must not be async: its promise is always true.');
  return !!verdict;
}
