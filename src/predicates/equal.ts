import { describeDifferences } from './describe-differences.js';
import { refute } from './detail.js';
import { findDifferences } from './differences.js';
import { isPlainlyEqual } from './plainly-equal.js';

/**
 * Whether two values are deeply and strictly equal. A check that it fails lists the path of each difference.
 * A class can define its own equality as a method under `Symbol.for('everycheck.equal')`.
 * @example check(equal(receipt, { lines: 1, paid: true }));
 */
export function equal(actual: unknown, expected: unknown): boolean {
  if (isPlainlyEqual(actual, expected)) return true;
  const differences = findDifferences(actual, expected);
  return differences.length === 0 || refute(() => describeDifferences(differences));
}
