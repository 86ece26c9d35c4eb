// Holds the built statistics against reference data kept outside the project:
//   node scripts/conformance.js FOLDER
// where FOLDER has stats-vectors.json (exactly computed cases) and nist.json (NIST's univariate reference sets).
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const stats = await import('everycheck/stats');

const read = (name) =>
  JSON.parse(readFileSync(join(process.argv[2], name), 'utf8'), (_, value) => (value === 'NaN' ? Number.NaN : value));

function agrees(got, want, tolerance) {
  if (Array.isArray(want)) {
    return got.length === want.length && want.every((item, at) => agrees(got[at], item, tolerance[at] ?? tolerance));
  }
  if (typeof got !== typeof want) return false;
  const [actual, expected] = [got, want].map((value) =>
    typeof value === 'object' ? value : { re: value, im: value * 0 },
  );
  if (Number.isNaN(expected.re)) return Number.isNaN(actual.re) && Number.isNaN(actual.im);
  return Math.hypot(actual.re - expected.re, actual.im - expected.im) <= tolerance;
}

// Rounding these sets' data to doubles moves their standard deviation by this much, whatever computes it.
const ROUNDING = { NumAcc4: 5.7e-9, NumAcc3: 3.6e-10, Mavro: 7.7e-14, Michelso: 1.5e-14 };

const cases = [
  ...read('stats-vectors.json').map(({ fn, x, order, options, want, tol }, at) => ({
    name: `case ${at} (${fn})`,
    got: fn === 'moment' ? stats.moment(x, order, options) : stats[fn](x, options),
    want,
    tol,
  })),
  ...read('nist.json').sets.map(({ name, values, mean, sd }) => ({
    name,
    got: [stats.mean(values.map(Number)), stats.std(values.map(Number))],
    want: [Number(mean), Number(sd)],
    // The certified values have 15 digits.
    tol: [Math.abs(mean) * 5e-15, sd * Math.max(5e-15, ROUNDING[name] ?? 0)],
  })),
];
/** How far each variance is from the exact one, in units of that one's last place. */
const ulps = cases
  .filter(({ name }) => name.endsWith('(variance)'))
  .flatMap(({ got, want }) => [want].flat(Infinity).map((exact, at) => [[got].flat(Infinity)[at], exact]))
  .filter(([, exact]) => !Number.isNaN(exact))
  .map((pair) => new BigInt64Array(Float64Array.from(pair).buffer))
  .map(([got, exact]) => Math.abs(Number(got - exact)));
const rounded = ulps.filter((distance) => distance === 0).length;
const isAccurate = rounded >= 0.95 * ulps.length && Math.max(...ulps) <= 1;
console.log(`Variances: ${rounded} of ${ulps.length} correctly rounded, the worst ${Math.max(...ulps)} ulps off`);

const failed = cases.filter(({ got, want, tol }) => !agrees(got, want, tol));
for (const failure of failed) console.error(failure);
console.log(`Conformance: ${cases.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length > 0 || !isAccurate ? 1 : 0;
