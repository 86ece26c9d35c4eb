import type { CheckError, CheckKind } from './check-error.js';
import type { Place } from './place.js';

/** The test runner, as the verbs see it. A site is the transform's description of one call. */
export interface Host {
  passed(site: string | undefined): void;
  /**
   * Takes a failed check, and builds its error only if needed. False leaves the check to throw.
   * An older copy of the library gives no `code`.
   */
  failed(site: string | undefined, build: () => CheckError, code?: number): boolean;
  warned(error: CheckError): void;
  /** Offers a warning to the `warns` around it, and returns whether that took it. An older runner lacks this. */
  expects?(warning: CheckError): boolean;
  /**
   * Why a call that would pass proves nothing, if it is in test code. `value` is a verb's condition, or the objects
   * that `equal` found equal. An older runner lacks this.
   */
  objection?(kind: CheckKind | 'equal', value: unknown, site?: string): string | undefined;
}

/**
 * What a false predicate found: text for the check called at `place`, if the predicate was part of it. It may then
 * also note on that check's `error` what it has compared.
 */
export type Detail = (place: Place | undefined, lines: number | undefined, error?: Error) => string | undefined;

interface State {
  /** False while a passing check has nothing to do, which keeps its cost to one test. */
  busy: boolean;
  host: Host | undefined;
  /** The site of the check that is about to pass. The transform's `explain` sets it just before the call. */
  site: string | undefined;
  details: Detail[] | undefined;
}

const KEY = /* @__PURE__ */ Symbol.for('everycheck.state');

function published(): State | undefined {
  return (globalThis as Record<symbol, State | undefined>)[KEY];
}

/** Enough to tell whether a passing check has anything to do. All else is read from `sharedState`. */
export const state: State = /* @__PURE__ */ published() ?? {
  busy: false,
  host: undefined,
  site: undefined,
  details: undefined,
};

/**
 * The one state of all copies of the library, such as `everycheck` and `everycheck-core`. The first that needs it
 * publishes its own, so that loading has no effect.
 */
export function sharedState(): State {
  const shared = published();
  if (!shared) Reflect.defineProperty(globalThis, KEY, { value: state });
  return shared ?? state;
}

/** Hands over the details gathered since the last check, and forgets them. */
export function takeDetails(): Detail[] | undefined {
  const shared = sharedState();
  const { details } = shared;
  shared.details = undefined;
  shared.busy = !!shared.host;
  return details;
}
