import type { CheckError } from './check-error.js';

/** What transformed code passes to a verb in place of a false condition. */
export class Explanation {
  constructor(
    readonly site: string,
    /** Gives the place, source and values. Formatting waits until the failure is known to be shown. */
    readonly describe: () => Pick<CheckError, 'file' | 'line' | 'column' | 'source' | 'values' | 'detail'>,
    readonly condition: unknown,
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

/** Whether a condition holds. A promise is truthy but proves nothing, so it does not. */
export function holds(condition: unknown): boolean {
  try {
    return !!condition && !isThenable(condition) && !(condition instanceof Explanation);
  } catch {
    return true;
  }
}
