import { CheckError } from '../failure/check-error.js';
import { isThenable } from '../failure/condition.js';
import { show } from '../failure/show.js';
import { confirm, refute } from './detail.js';
import { type ErrorMatch, mismatchOf, summaryOf, validateMatch } from './error-match.js';

function verdictOn(verb: string, error: unknown, match: ErrorMatch | undefined, origin?: Error): boolean {
  const wanted = mismatchOf(error, match);
  const happened = (): string => `${verb} ${summaryOf(error)}`;
  return wanted === undefined ? confirm(happened, origin) : refute(() => `${happened()}\nexpected ${wanted}`, origin);
}

/** Calling a class, or what is no function, would throw for that reason alone, and pass. */
function isCallable(value: unknown): value is () => unknown {
  return typeof value === 'function' && !/^class[\s{]/.test(Function.prototype.toString.call(value));
}

/**
 * Whether a function throws, and the error fits `match`. A function that returns a promise is refused: use `rejects`.
 * @example check(throws(() => parse(''), { code: 3 }));
 */
export function throws(fn: () => unknown, match?: ErrorMatch): boolean {
  if (!isCallable(fn)) throw new CheckError(`throws: expected a function to call, not ${show(fn)}`);
  validateMatch('throws', match);
  let result: unknown;
  try {
    result = fn();
  } catch (error) {
    return verdictOn('threw', error, match);
  }
  if (!isThenable(result)) return refute(() => `did not throw; it returned ${show(result)}`);
  // Neither verdict is known yet, and `!throws(fn)` would pass on a false one. This error stands for the rejection.
  result.then(undefined, () => undefined);
  throw new CheckError('throws: the function returned a promise, which may yet reject: use await rejects(...)');
}

/**
 * Whether a promise, or the one that a function returns, rejects with an error that fits `match`.
 * @example check(await rejects(load('missing.json'), /not found/));
 */
export async function rejects(subject: PromiseLike<unknown> | (() => unknown), match?: ErrorMatch): Promise<boolean> {
  if (!isCallable(subject) && !isThenable(subject)) {
    throw new CheckError(`rejects: expected a promise or a function, not ${show(subject)}`);
  }
  validateMatch('rejects', match);
  const origin = new Error();
  let result: unknown;
  try {
    result = await (typeof subject === 'function' ? subject() : subject);
  } catch (error) {
    return verdictOn('rejected with', error, match, origin);
  }
  return refute(() => `did not reject; it resolved to ${show(result)}`, origin);
}
