// The oracle: the textbook formulas in exact rational arithmetic. It shares nothing with the code under test.

/** A real as [numerator, denominator]. Every finite double is one exactly. */
function rational(value) {
  if (typeof value === 'bigint') return [value, 1n];
  let [scaled, denominator] = [value, 1n];
  for (; !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  return [BigInt(scaled), denominator];
}

/** The double nearest to a quotient, by way of 80 decimal digits, which can hold a tie between two doubles. */
function toNumber(numerator, denominator) {
  if (denominator === 0n) return Number.NaN;
  const shift = Math.max(0, 80 + String(denominator).length - String(numerator).length);
  return Number(`${(numerator * 10n ** BigInt(shift)) / denominator}e-${shift}`);
}

/** Some reals as whole numbers of one part in `unit`. */
function inWholes(values) {
  const fractions = values.map(rational);
  const unit = fractions.reduce((common, [, denominator]) => (common % denominator === 0n ? common : denominator), 1n);
  return { unit, wholes: fractions.map(([numerator, denominator]) => (numerator * unit) / denominator) };
}

/** The mean and the central moments of some reals, each as [numerator, denominator]. */
function analyse(values) {
  const { unit, wholes } = inWholes(values);
  const count = BigInt(values.length);
  const total = wholes.reduce((sum, whole) => sum + whole, 0n);
  const central = (order) => [
    wholes.reduce((sum, whole) => sum + (whole * count - total) ** order, 0n),
    count * (count * unit) ** order,
  ];
  return { count, mean: [total, count * unit], central };
}

/** The covariance with n for its divisor, as [numerator, denominator]: the mean product less the product of the means. */
function coMoment(xs, ys) {
  const [x, y] = [xs, ys].map(inWholes);
  const count = BigInt(xs.length);
  const sum = (wholes) => wholes.reduce((total, whole) => total + whole, 0n);
  const products = x.wholes.map((whole, index) => whole * y.wholes[index]);
  return [count * sum(products) - sum(x.wholes) * sum(y.wholes), count * count * x.unit * y.unit];
}

export const exact = {
  median(values) {
    if (values.length === 0) return Number.NaN;
    const { unit, wholes } = inWholes(values);
    wholes.sort((left, right) => (left < right ? -1 : left > right ? 1 : 0));
    return toNumber(wholes[(values.length - 1) >> 1] + wholes[values.length >> 1], 2n * unit);
  },

  cov(xs, ys) {
    const [numerator, denominator] = coMoment(xs, ys);
    return toNumber(numerator * BigInt(xs.length), denominator * BigInt(xs.length - 1));
  },

  corr(xs, ys) {
    const [[xy, xyUnit], [xx, xxUnit], [yy, yyUnit]] = [coMoment(xs, ys), coMoment(xs, xs), coMoment(ys, ys)];
    return (xy < 0n ? -1 : 1) * Math.sqrt(toNumber(xy ** 2n * xxUnit * yyUnit, xyUnit ** 2n * xx * yy));
  },

  mean: (values) => toNumber(...analyse(values).mean),

  moment: (values, order) => toNumber(...analyse(values).central(BigInt(order))),

  variance(values) {
    const { count, central } = analyse(values);
    const [numerator, denominator] = central(2n);
    return toNumber(numerator * count, denominator * (count - 1n));
  },

  std: (values) => Math.sqrt(exact.variance(values)),

  skewness(values) {
    const [[second, secondUnit], [third, thirdUnit]] = [2n, 3n].map(analyse(values).central);
    return (third < 0n ? -1 : 1) * Math.sqrt(toNumber(third ** 2n * secondUnit ** 3n, thirdUnit ** 2n * second ** 3n));
  },

  kurtosis(values) {
    const [[second, secondUnit], [fourth, fourthUnit]] = [2n, 4n].map(analyse(values).central);
    return toNumber(fourth * secondUnit ** 2n, fourthUnit * second ** 2n) - 3;
  },
};
