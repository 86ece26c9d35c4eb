// An expected value may hold matchers, such as `expect.any(Number)` or `anything()`. One that matches is no difference.
import { findDifferences } from '../../src/predicates/differences.js';
import { ruleOf } from '../../src/predicates/rule.js';
import { host } from './host.js';

const CUSTOM_INSPECT = Symbol.for('nodejs.util.inspect.custom');

// biome-ignore lint/suspicious/noExplicitAny: they are whatever a test compared
type Compared = any;

function labelOf(matcher: Compared): object {
  const label = matcher.toAsymmetricMatcher?.() ?? `${matcher} ${host.values.inspect(matcher.sample)}`;
  return Object.defineProperty({}, CUSTOM_INSPECT, { value: () => label });
}

/** The expected value with the actual one in the place of each matcher that accepts it, and a label for any other. */
export function withoutMatchers(expected: Compared, actual: Compared, seen: Set<unknown> = new Set()): unknown {
  if (typeof expected?.asymmetricMatch === 'function')
    return expected.asymmetricMatch(actual) ? actual : labelOf(expected);
  if (ruleOf(expected)) return findDifferences(actual, expected).length === 0 ? actual : expected;
  const isPlain = Array.isArray(expected) || (expected && Object.getPrototypeOf(expected) === Object.prototype);
  if (!isPlain || expected === actual || Object(actual) !== actual || seen.has(expected)) return expected;
  seen.add(expected);
  let copy = expected;
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(expected))) {
    const replaced = withoutMatchers(value, actual[key], seen);
    if (Object.is(replaced, value)) continue;
    if (copy === expected) copy = Array.isArray(expected) ? [...expected] : { ...expected };
    copy[key] = replaced;
  }
  return copy;
}
