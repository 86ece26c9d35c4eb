import type { CheckError } from './check-error.js';
import { describeFailure } from './describe.js';
import { formatPlace } from './place.js';
import { sharedState } from './state.js';

/** The call sites of `warn: 'once'` that have had their turn. */
export const warnedPlaces: Set<string> = /* @__PURE__ */ new Set();

/** True unless this is a repeat from a `warn: 'once'` site that `seen` already holds. */
export function isDue(error: CheckError, warn: true | 'once', seen: Set<string>): boolean {
  const place = formatPlace(error);
  return warn !== 'once' || (!seen.has(place) && !!seen.add(place));
}

/** Reports a warning: to the runner if there is one, or else to stderr. */
export function reportWarning(error: CheckError, warn: true | 'once'): void {
  const { host } = sharedState();
  if (host?.expects?.(error) || !isDue(error, warn, warnedPlaces)) return;
  if (host) host.warned(error);
  else console.error(`Warning: ${describeFailure(error)}`);
}
