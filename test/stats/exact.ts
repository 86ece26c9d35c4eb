// The oracle: the textbook formulas in exact rational arithmetic. It shares nothing with the code under test.

/** A real as [numerator, denominator]. Every finite double is one exactly. */
function rational(value) {
  if (typeof value === 'bigint') return [value, 1n];
  let [scaled, denominator] = [value, 1n];
  for (; !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  return [BigInt(scaled), denominator];
}

/** The double nearest to a quotient, by way of 25 decimal digits. */
function toNumber(numerator, denominator) {
  if (denominator === 0n) return Number.NaN;
  const shift = Math.max(0, 25 + String(denominator).length - String(numerator).length);
  return Number(`${(numerator * 10n ** BigInt(shift)) / denominator}e-${shift}`);
}

/** The mean and the central moments of some reals, each as [numerator, denominator]. */
function analyse(values) {
  const fractions = values.map(rational);
  const unit = fractions.reduce((common, [, denominator]) => (common % denominator === 0n ? common : denominator), 1n);
  const wholes = fractions.map(([numerator, denominator]) => (numerator * unit) / denominator);
  const count = BigInt(values.length);
  const total = wholes.reduce((sum, whole) => sum + whole, 0n);
  const central = (order) => [
    wholes.reduce((sum, whole) => sum + (whole * count - total) ** order, 0n),
    count * (count * unit) ** order,
  ];
  return { count, mean: [total, count * unit], central };
}

export const exact = {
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
