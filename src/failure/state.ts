import type { CheckError } from './check-error.js';
import type { Place } from './place.js';

/** The test runner, as the verbs see it. A site is the transform's description of one call. */
export interface Host {
  passed(site: string | undefined): void;
  /** Takes a failed check, and builds its error only if needed. False leaves the check to throw. */
  failed(site: string | undefined, build: () => CheckError): boolean;
  warned(error: CheckError): void;
}

/** What a false predicate found: text for the check called at `place`, if the predicate was part of it. */
export type Detail = (place: Place | undefined, lines: number | undefined) => string | undefined;

interface State {
  /** False while a passing check has nothing to do, which keeps its cost to one test. */
  busy: boolean;
  host: Host | undefined;
  /** The site of the check that is about to pass. */
  site: string | undefined;
  details: Detail[] | undefined;
}

export const state: State = { busy: false, host: undefined, site: undefined, details: undefined };

/** Hands over the details gathered since the last check, and forgets them. */
export function takeDetails(): Detail[] | undefined {
  const { details } = state;
  state.details = undefined;
  state.busy = !!state.host;
  return details;
}
