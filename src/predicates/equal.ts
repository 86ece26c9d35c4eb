import { CheckError } from '../failure/check-error.js';
import { sharedState } from '../failure/state.js';
import { describeDifferences } from './describe-differences.js';
import { refute } from './detail.js';
import { compareDeeply } from './differences.js';
import { isPlainlyEqual } from './plainly-equal.js';

/**
 * Whether two values are deeply and strictly equal. A check that it fails lists the path of each difference.
 * A class can define its own equality as a method under `Symbol.for('everycheck.equal')`.
 * @example check(equal(receipt, { lines: 1, paid: true }));
 */
export function equal(actual: unknown, expected: unknown): boolean {
  if (isPlainlyEqual(actual, expected)) return true;
  const { differences, objects } = compareDeeply(actual, expected);
  if (differences.length > 0) return refute(() => describeDifferences(differences), undefined, { actual, expected });
  const objection = sharedState().host?.objection?.('equal', objects);
  if (objection) throw new CheckError(objection);
  return true;
}
