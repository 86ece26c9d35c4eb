import { buildError } from './failure/build.js';
import { faultOf } from './failure/condition.js';
import { state, takeDetails } from './failure/state.js';

/**
 * True, and false in release builds, which also drop `if (DEBUG) { ... }`.
 * @example if (DEBUG) verifyHeap(heap);
 */
export const DEBUG: boolean = true;

/**
 * Throws a `CheckError` on a programmer's mistake, and narrows the condition's type. A release build
 * removes the call with its arguments, so they must have no side effects.
 * @example assert(index < items.length, 'index', index, 'is past the end');
 */
export function assert(condition: unknown, ...parts: unknown[]): asserts condition {
  if (condition === true && state.busy === false) return;
  const details = takeDetails();
  const fault = faultOf(condition, 'assert');
  if (fault === undefined) return;
  const msg = parts.length > 1 ? parts : parts.length === 1 ? (parts[0] as string) : 'Assertion failed.';
  throw buildError(assert, { msg }, { kind: 'assert', condition, fault, details });
}
