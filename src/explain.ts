// The run-time half of the transform. Only generated code imports this.
import { assert } from './assert.js';
import { check, ensure } from './check.js';
import type { ShownValue } from './failure/check-error.js';
import { Explanation, holds, isThenable } from './failure/condition.js';
import { show } from './failure/show.js';
import { parseSite } from './failure/site.js';
import { sharedState, state } from './failure/state.js';
import { findDifferences } from './predicates/differences.js';
import { diffText, wantsDiff } from './predicates/text-diff.js';

export { state };

function compareOperands(left: unknown, right: unknown): string | undefined {
  if (left === right) return undefined;
  if (typeof left === 'string' && typeof right === 'string') {
    return wantsDiff(left, right) ? diffText(left, right) : undefined;
  }
  try {
    if (typeof left !== 'object' || findDifferences(left, right).length > 0) return undefined;
    return 'These are two objects with equal contents. === compares identity:\nuse equal(a, b).';
  } catch {
    // A getter that throws leaves nothing to suggest.
    return undefined;
  }
}

const ARRAY_EVERY = Array.prototype.every;
/** By the callback that `follow` made, the element for which it was false. */
const failedElements = new WeakMap<object, { source: string; element: unknown }>();

/** Stands between an array's own `every` and its callback. Any other `every` gets the callback as it is. */
export function follow(list: unknown, source: string, callback: unknown): unknown {
  const isPlain = Array.isArray(list) ? Object.getPrototypeOf(list)?.every === ARRAY_EVERY : ArrayBuffer.isView(list);
  if (typeof callback !== 'function' || !isPlain || Object.hasOwn(list as object, 'every')) return callback;
  function follower(this: unknown, element: unknown, index: number, whole: unknown): unknown {
    const verdict = Reflect.apply(callback as () => unknown, this, [element, index, whole]);
    if (!verdict) failedElements.set(follower, { source: `${source}[${index}]`, element });
    return verdict;
  }
  return follower;
}

function describe(site: string, captured: unknown[]): ReturnType<Explanation['describe']> {
  const [, file, line, column, source, ranges, comparisons] = parseSite(site);
  const values: ShownValue[] = [];
  ranges.forEach(([start, end], index) => {
    const failed = failedElements.get(captured[index] as object);
    // Functions are noise, and the transform marks a part that was never evaluated with one.
    if (!failed && (start === end || typeof captured[index] === 'function')) return;
    const text = (failed?.source ?? source.slice(start, end)).replace(/\s*\n\s*/g, ' ');
    const shown = { source: text, value: show(failed ? failed.element : captured[index]) };
    const repeated = values.some((other) => other.source === shown.source && other.value === shown.value);
    if (!repeated && shown.source !== shown.value) values.push(shown);
  });
  const details = comparisons.flatMap(([left, right]) => compareOperands(captured[left], captured[right]) ?? []);
  return { file, line, column, source, values, detail: details.join('\n') };
}

function explanationOf(site: string, condition: unknown, captured: unknown[]): Explanation {
  return new Explanation(site, () => describe(site, captured), condition);
}

/**
 * Passes a true condition through, and wraps a false one with what is needed to explain it. The values
 * are named parameters because a rest array would be allocated on every pass.
 */
// biome-ignore format: one line for the values
export function explain(
  verb: unknown, site: string, condition: unknown,
  a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown,
  g?: unknown, h?: unknown, i?: unknown, j?: unknown, k?: unknown, l?: unknown,
): unknown {
  if (condition === true || holds(condition)) {
    if (state.busy && verb !== assert) sharedState().site = site;
    return condition;
  }
  // Any other function would take the wrapper for a true value.
  if (verb !== check && verb !== ensure && verb !== assert) return condition;
  return explanationOf(site, condition, [a, b, c, d, e, f, g, h, i, j, k, l]);
}

function adviceFor(source: string, verdict: unknown): string {
  if (typeof verdict === 'function') return 'A function is always true. Call it, or pass it to throws.';
  if (isThenable(verdict)) return `This promise checks nothing by itself. Write check(await ${source}).`;
  return `This condition checks nothing by itself. Write check(${source}).`;
}

/** Fails the test in which a verdict was dropped, or could only ever be true. With `ifFalse`, a true one is let be. */
export function reportBare(site: string, verdict: unknown, ifFalse = false, ...captured: unknown[]): unknown {
  const report = (): boolean => check(explanationOf(site, false, captured), adviceFor(parseSite(site)[4], verdict));
  if (ifFalse && isThenable(verdict)) return verdict.then((settled) => settled || report());
  if (!ifFalse || !verdict) report();
  return verdict;
}
