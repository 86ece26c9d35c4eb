import { CheckError } from '../failure/check-error.js';
import { show } from '../failure/show.js';
import type { Complex } from '../numeric.js';

export interface Tolerance {
  /** Relative to the larger magnitude. 1e-9 if no tolerance is given. */
  rel?: number | undefined;
  abs?: number | undefined;
  /** How many doubles apart the two may be. */
  ulps?: number | undefined;
  /** Significant digits that must agree: a relative error of at most 5 × 10^-digits. */
  digits?: number | undefined;
  /** Whether NaN matches NaN. */
  nan?: boolean | undefined;
}

export interface Distance {
  absolute: number;
  relative: number;
  /** Known only where the tolerance is given in these. */
  ulps?: number;
}

/** Rejects a tolerance that could only mislead, and supplies the default. */
export function readTolerance(tolerance: Tolerance): Tolerance {
  if (typeof tolerance !== 'object' || tolerance === null) {
    throw new CheckError(`close: the tolerance must be an object such as { abs: 0.01 }, not ${show(tolerance)}`);
  }
  let given = false;
  for (const [name, value] of Object.entries(tolerance)) {
    if (name === 'nan' || value === undefined) continue;
    if (!/^(rel|abs|ulps|digits)$/.test(name)) {
      throw new CheckError(`close: unknown option ${name}; there are rel, abs, ulps, digits and nan`);
    }
    if (!Number.isFinite(value) || value < 0) {
      throw new CheckError(`close: the tolerance ${name} must be finite and not negative, not ${show(value)}`);
    }
    given = true;
  }
  return given ? tolerance : { ...tolerance, rel: 1e-9 };
}

/** A double's rank among all doubles, with both zeros at 0. */
function rankOf(value: number): bigint {
  const bits = new BigInt64Array(Float64Array.of(Math.abs(value)).buffer)[0] as bigint;
  return value < 0 ? -bits : bits;
}

function ulpsBetween(left: number, right: number): number {
  return Math.abs(Number(rankOf(left) - rankOf(right)));
}

/** How far apart two numbers are, or nothing if they are within the tolerance. */
export function excess(actual: Complex, expected: Complex, tolerance: Tolerance): Distance | undefined {
  const { rel, abs, ulps, digits, nan } = tolerance;
  if (actual.re === expected.re && actual.im === expected.im) return undefined;
  const parts = [actual.re, actual.im, expected.re, expected.im];
  if (!parts.every(Number.isFinite)) {
    const hasNaN = ({ re, im }: Complex): boolean => Number.isNaN(re) || Number.isNaN(im);
    if (nan === true && hasNaN(actual) && hasNaN(expected)) return undefined;
    const distance = hasNaN(actual) || hasNaN(expected) ? Number.NaN : Number.POSITIVE_INFINITY;
    return { absolute: distance, relative: distance };
  }
  // Scaling keeps a difference or a modulus near the largest double from overflowing.
  const scale = parts.some((part) => Math.abs(part) > 1e300) ? 0.25 : 1;
  const gap = Math.hypot(actual.re * scale - expected.re * scale, actual.im * scale - expected.im * scale);
  const size = Math.max(...[actual, expected].map(({ re, im }) => Math.hypot(re * scale, im * scale)));
  const distance: Distance = { absolute: gap / scale, relative: gap / size };
  if (ulps !== undefined)
    distance.ulps = Math.max(ulpsBetween(actual.re, expected.re), ulpsBetween(actual.im, expected.im));
  const within =
    (abs !== undefined && distance.absolute <= abs) ||
    (rel !== undefined && distance.relative <= rel) ||
    (digits !== undefined && distance.relative <= 5 * 10 ** -digits) ||
    (ulps !== undefined && (distance.ulps as number) <= ulps);
  return within ? undefined : distance;
}
