import { CheckError } from '../failure/check-error.js';
import { isThenable } from '../failure/condition.js';
import { show } from '../failure/show.js';
import { refute } from './detail.js';
import { findDifferences } from './differences.js';

/** A class, a pattern or substring of the message, properties that the error must have, or a test of it. */
export type ErrorMatch =
  | (abstract new (
      ...parameters: never[]
    ) => unknown)
  | RegExp
  | string
  // biome-ignore lint/suspicious/noExplicitAny: anything can be thrown, and the caller knows what to expect
  | ((error: any) => unknown)
  | object;

function isClass(match: object): boolean {
  const { prototype } = match as { prototype?: unknown };
  return match === Error || prototype instanceof Error || /^class\b/.test(Function.prototype.toString.call(match));
}

function fitsProperty(value: unknown, wanted: unknown): boolean {
  if (wanted instanceof RegExp && typeof value === 'string') return value.search(wanted) >= 0;
  return findDifferences(value, wanted).length === 0;
}

/** What was wanted of the error, if it does not fit. */
function misfit(error: unknown, match: ErrorMatch | undefined): string | undefined {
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
    if (match.prototype && error instanceof match) return undefined;
    if (isClass(match)) return `an instance of ${match.name}`;
    const verdict = (match as (error: unknown) => unknown).call({}, error);
    if (isThenable(verdict)) return 'a match function that is not async';
    return verdict ? undefined : 'an error that the match function accepts';
  }
  const keys = [...(match instanceof Error ? ['name', 'message'] : []), ...Object.keys(match)];
  const wanted = match as Record<string, unknown>;
  const wrong = keys.filter((key) => !fitsProperty(fields[key], wanted[key]));
  return wrong.map((key) => `.${key} to be ${show(wanted[key])}, not ${show(fields[key])}`).join('; ') || undefined;
}

/** What was thrown, on one line if it is an error. */
export function summaryOf(thrown: unknown): string {
  return thrown instanceof Error ? `${thrown.name}: ${thrown.message}` : show(thrown);
}

function judge(verb: string, error: unknown, match: ErrorMatch | undefined, origin?: Error): boolean {
  const wanted = misfit(error, match);
  return wanted === undefined || refute(() => `${verb} ${summaryOf(error)}\nexpected ${wanted}`, origin);
}

function requireMatch(name: string, match: unknown): void {
  if (match === undefined || typeof match === 'string' || Object(match) === match) return;
  throw new CheckError(`${name}: match by a class, RegExp, string, object or function, not by ${show(match)}`);
}

/**
 * Whether a function throws, and the error fits `match`.
 * @example check(throws(() => parse(''), { code: 3 }));
 */
export function throws(fn: () => unknown, match?: ErrorMatch): boolean {
  // Calling a non-function would throw, and pass.
  if (typeof fn !== 'function') throw new CheckError(`throws: expected a function to call, not ${show(fn)}`);
  requireMatch('throws', match);
  let result: unknown;
  try {
    result = fn();
  } catch (error) {
    return judge('threw', error, match);
  }
  if (!isThenable(result)) return refute(() => `did not throw; it returned ${show(result)}`);
  result.then(undefined, () => undefined);
  return refute(() => 'did not throw; it returned a promise: use await rejects(...)');
}

/**
 * Whether a promise, or the one that a function returns, rejects with an error that fits `match`.
 * @example check(await rejects(load('missing.json'), /not found/));
 */
export async function rejects(subject: PromiseLike<unknown> | (() => unknown), match?: ErrorMatch): Promise<boolean> {
  if (typeof subject !== 'function' && !isThenable(subject)) {
    throw new CheckError(`rejects: expected a promise or a function, not ${show(subject)}`);
  }
  requireMatch('rejects', match);
  const origin = new Error();
  let result: unknown;
  try {
    result = await (typeof subject === 'function' ? subject() : subject);
  } catch (error) {
    return judge('rejected with', error, match, origin);
  }
  return refute(() => `did not reject; it resolved to ${show(result)}`, origin);
}
