// Turns a site, and the values that were captured there, into the parts of a failure.

import type { ShownValue } from './failure/check-error.js';
import type { Explanation } from './failure/condition.js';
import { showMockCalls } from './failure/mock-calls.js';
import type { Place } from './failure/place.js';
import { show } from './failure/show.js';
import { parseSite } from './failure/site.js';
import { findDifferences } from './predicates/differences.js';
import { diffText, wantsDiff } from './predicates/text-diff.js';

/** The element for which the callback of `every` was false, by that callback. */
export const failedElements: WeakMap<object, { source: string; element: unknown }> = /* @__PURE__ */ new WeakMap();

/** What there is to say of the two sides of a false `===`. */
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

/** A site's file counts from the root of the project that built it. For an installed package, that is its folder. */
function locate(file: string, running: Place | undefined): string {
  const [folder] = /^.*\/node_modules\/(?:@[^/]+\/)?[^/.][^/]*\//.exec(running?.file.replaceAll('\\', '/') ?? '') ?? [];
  return folder && !/(^|\/)node_modules\/|^\/|^\w:/.test(file) ? folder + file : file;
}

export function describeSite(site: string, captured: unknown[], running?: Place): ReturnType<Explanation['describe']> {
  const [inTestCode, file, line, column, source, ranges, comparisons] = parseSite(site);
  const values: ShownValue[] = [];
  ranges.forEach(([start, end], index) => {
    const failed = failedElements.get(captured[index] as object);
    // Functions are noise, and the transform marks a part that was never evaluated with one.
    if (!failed && (start === end || typeof captured[index] === 'function')) return;
    const text = (failed?.source ?? source.slice(start, end)).replace(/\s*\n\s*/g, ' ');
    const value = failed ? failed.element : captured[index];
    const shown = { source: text, value: showMockCalls(value) ?? show(value) };
    const repeated = values.some((other) => other.source === shown.source && other.value === shown.value);
    if (!repeated && shown.source !== shown.value) values.push(shown);
  });
  const details = comparisons.flatMap(([left, right]) => compareOperands(captured[left], captured[right]) ?? []);
  return { file: inTestCode ? file : locate(file, running), line, column, source, values, detail: details.join('\n') };
}
