import type { CheckError, CheckKind } from './check-error.js';
import type { Place } from './place.js';
import { sharedState } from './state.js';

/** What transformed code passes to a verb in place of a condition that fails. */
export class Explanation {
  constructor(
    readonly site: string,
    /** Gives the place, source and values, given the place that the stack has. Formatting waits until it is needed. */
    readonly describe: (
      running?: Place,
    ) => Pick<CheckError, 'file' | 'line' | 'column' | 'source' | 'values' | 'detail'>,
    /** Why the condition fails although it is truthy, if it is. */
    readonly fault?: string | undefined,
  ) {}
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
  } catch {
    // A revoked proxy or a strict mock throws on any read, and is no promise.
    return false;
  }
}

/**
 * Nothing if a condition holds. Otherwise why it fails, which for a falsy one goes without saying and is empty.
 * A promise is truthy but proves nothing, and the runner may object to other truthy values in test code.
 */
export function faultOf(condition: unknown, kind: CheckKind, site?: string): string | undefined {
  if (condition === true) return undefined;
  if (!condition) return '';
  if (isThenable(condition)) return 'The condition is a promise: await it.';
  try {
    if (condition instanceof Explanation) return condition.fault ?? '';
  } catch {
    // A revoked proxy is truthy like any other object.
  }
  return sharedState().host?.objection?.(kind, condition, site);
}
