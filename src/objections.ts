// Conditions that are true, and that in test code prove nothing. Only the runner imports this.
import type { CheckKind } from './failure/check-error.js';
import { show } from './failure/show.js';
import { opaquePartOf } from './predicates/opaque.js';

function objectionToEqual(compared: Iterable<object>): string | undefined {
  for (const value of compared) {
    const part = opaquePartOf(value);
    if (part)
      return `equal cannot see ${part}, which --strict refuses. Compare what you can read of it, or give its class a method under Symbol.for('everycheck.equal').`;
  }
  return undefined;
}

/** What the runner answers to `Host.objection` for a call in test code. */
export function objectionTo(kind: CheckKind | 'equal', value: unknown, isStrict: boolean): string | undefined {
  if (kind === 'equal') return isStrict ? objectionToEqual(value as Iterable<object>) : undefined;
  // `ensure(callback)` and `assert(callback)` have a use: they narrow a function that may be missing.
  if (typeof value === 'function' && (isStrict || kind === 'check'))
    return "The condition is a function, which is always true. Call it, or write typeof … === 'function'.";
  return isStrict ? `Under --strict a condition must be true or false, not ${show(value)}.` : undefined;
}
