// The run-time half of the transform. Only generated code imports this.
import { assert } from './assert.js';
import { check, ensure } from './check.js';
import { describeSite, failedElements } from './describe-site.js';
import { Explanation, faultOf, isThenable } from './failure/condition.js';
import { parseSite } from './failure/site.js';
import { sharedState, state } from './failure/state.js';
import { tagOf } from './predicates/contents.js';

export { state };

const ARRAY_EVERY = Array.prototype.every;

/** Whether a list's method is the language's own. Any other may treat its callback in another way. */
function isBuiltInMethod(list: unknown, method: string): boolean {
  const isPlain = Array.isArray(list) ? Object.getPrototypeOf(list)?.every === ARRAY_EVERY : ArrayBuffer.isView(list);
  return isPlain && !Object.hasOwn(list as object, method);
}

/** `jobs.filter((job) => job.promise)` asks which jobs have one. */
function isMeantAsVerdict(callback: object, method: string): boolean {
  return method === 'every' || method === 'some' || tagOf(callback) === 'AsyncFunction';
}

/**
 * Stands between an array's `every` and its callback, to note the element that fails it. Where test code names the
 * `method`, which may be another that takes a verdict, it refuses a promise in place of a verdict instead.
 */
export function follow(list: unknown, source: string, callback: unknown, method?: string): unknown {
  if (typeof callback !== 'function' || !isBuiltInMethod(list, method ?? 'every')) return callback;
  function follower(this: unknown, element: unknown, index: number, whole: unknown): unknown {
    const verdict = Reflect.apply(callback as () => unknown, this, [element, index, whole]);
    if (method && isThenable(verdict) && isMeantAsVerdict(callback as object, method)) {
      const advice = `Await the results first: (await Promise.all(${source}.map(…))).${method}(Boolean)`;
      throw new TypeError(`The callback of ${method} returned a promise, which is always true.\n${advice}`);
    }
    if (!verdict && !method) failedElements.set(follower, { source: `${source}[${index}]`, element });
    return verdict;
  }
  return follower;
}

function explanationOf(site: string, captured: unknown[], fault?: string): Explanation {
  return new Explanation(site, (running) => describeSite(site, captured, running), fault);
}

/**
 * Passes on a condition that holds, and wraps any other with what is needed to explain it. The values
 * are named parameters because a rest array would be allocated on every pass.
 */
// biome-ignore format: one line for the values
export function explain(
  verb: unknown, site: string, condition: unknown,
  a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown,
  g?: unknown, h?: unknown, i?: unknown, j?: unknown, k?: unknown, l?: unknown,
): unknown {
  if (condition !== true) {
    const kind = verb === check ? 'check' : verb === ensure ? 'ensure' : verb === assert && 'assert';
    // Any other function would take the wrapper for a true value.
    if (!kind) return condition;
    const fault = faultOf(condition, kind, site);
    if (fault !== undefined) return explanationOf(site, [a, b, c, d, e, f, g, h, i, j, k, l], fault);
  }
  if (state.busy && verb !== assert) sharedState().site = site;
  return true;
}

function adviceFor(source: string, verdict: unknown): string {
  if (typeof verdict === 'function') return 'A function is always true. Call it, or pass it to throws.';
  if (isThenable(verdict)) return `This promise checks nothing by itself. Write check(await ${source}).`;
  return `This condition checks nothing by itself. Write check(${source}).`;
}

/**
 * Fails the test in which a verdict was dropped, or could only ever be true. `when` narrows that to a verdict that is
 * false, or to one that proves nothing: a function or a promise.
 */
export function reportBare(
  site: string,
  verdict: unknown,
  when?: 'false' | 'unproven',
  ...captured: unknown[]
): unknown {
  const report = (): boolean => check(explanationOf(site, captured), adviceFor(parseSite(site)[4], verdict));
  if (when === 'false' && isThenable(verdict)) return verdict.then((settled) => settled || report());
  const isUnproven = typeof verdict === 'function' || isThenable(verdict);
  if (when === undefined || (when === 'false' ? !verdict : isUnproven)) report();
  return verdict;
}
