// The `match` that `throws`, `rejects`, `warns` and `knownIssue` take.
import { CheckError } from '../failure/check-error.js';
import { show } from '../failure/show.js';
import { findDifferences } from './differences.js';
import { type Class, fitsFunction, isClass, type Predicate } from './fits.js';
import { ruleOf } from './rule.js';

/** A class, a pattern or substring of the message, properties that the error must have, or a test of it. */
export type ErrorMatch = Class | RegExp | string | Predicate | object;

function fitsProperty(value: unknown, wanted: unknown): boolean {
  if (wanted instanceof RegExp && typeof value === 'string') return value.search(wanted) >= 0;
  return findDifferences(value, wanted).length === 0;
}

/** What `match` wants of an error, in words, if this one does not fit. */
export function mismatchOf(error: unknown, match: ErrorMatch | undefined): string | undefined {
  if (match === undefined) return undefined;
  const fields = Object(error) as Record<string, unknown>;
  if (typeof match === 'string' || match instanceof RegExp) {
    const message =
      typeof fields.message === 'string' ? fields.message : typeof error === 'string' ? error : show(error);
    if (typeof match === 'string') return message.includes(match) ? undefined : `a message containing ${show(match)}`;
    const fits = [message, `${fields.name}: ${message}`].some((text) => text.search(match) >= 0);
    return fits ? undefined : `a message matching ${match}`;
  }
  if (typeof match === 'function') {
    if (fitsFunction(error, match as Predicate)) return undefined;
    return isClass(match as Predicate) ? `an instance of ${match.name}` : 'an error that the match function accepts';
  }
  if (ruleOf(match)) return fitsProperty(error, match) ? undefined : show(match);
  const keys = [...(match instanceof Error ? ['name', 'message'] : []), ...Object.keys(match)];
  const wanted = match as Record<string, unknown>;
  const wrong = keys.filter((key) => !fitsProperty(fields[key], wanted[key]));
  return wrong.map((key) => `.${key} to be ${show(wanted[key])}, not ${show(fields[key])}`).join('; ') || undefined;
}

export function validateMatch(caller: string, match: unknown): void {
  if (match === undefined || typeof match === 'string' || Object(match) === match) return;
  throw new CheckError(`${caller}: match by a class, RegExp, string, object or function, not by ${show(match)}`);
}

/** What was thrown, on one line if it is an error. */
export function summaryOf(thrown: unknown): string {
  return thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : show(thrown);
}
