import { corr, cov, variance } from 'everycheck/stats';
import { check, close, equal, forAll, test, throws } from 'everycheck/test';
import fc from 'fast-check';
import { exact } from './exact.js';

const SEEDED = { seed: 1, runs: 20 };
const gap = Number.NaN;
const transposed = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));
const pairs = (variables, statistic) => variables.map((left) => variables.map((right) => statistic(left, right)));

const X = [
  [1, 2],
  [2, 4],
  [3, 9],
];

test('dim runs over the observations', () => {
  const wanted = [
    [1, 3.5],
    [3.5, 13],
  ];
  check(equal(cov(X, { dim: 1 }), wanted) && equal(cov(transposed(X), { dim: 2 }), wanted));
  check(equal(cov({ data: Int8Array.of(1, 2, 3, 2, 4, 9), shape: [3, 2], order: 'column-major' }, { dim: 1 }), wanted));
  check(
    equal(cov(X, { dim: 1, corrected: false }), [
      [2 / 3, 7 / 3],
      [7 / 3, 26 / 3],
    ]),
  );
  check(
    equal(
      corr(
        [
          [1, 2, 3],
          [6, 4, 2],
        ],
        { dim: 2 },
      ),
      [
        [1, -1],
        [-1, 1],
      ],
    ),
  );
});

test('a vector has its variance, and a correlation of 1 if two elements are selected', () => {
  check(cov([1, 2, 6]) === 7 && cov([1, 3], { dim: 1, corrected: false }) === 1);
  check(equal([corr([1, 2]), corr([1]), corr([1, 2], { mask: [true, false] })], [1, gap, gap]));
});

test.each([
  [
    'a small spread far from zero',
    [
      [1e15 + 1, 1e15 + 2, 1e15 + 4.5],
      [1e9 + 0.1, 1e9 - 0.3, 1e9 + 0.7],
    ],
  ],
  [
    'products that cancel',
    [
      [0.1, 0.2, 0.3, 0.4],
      [0.7, -0.7, -0.7, 0.7 + 1e-13],
    ],
  ],
  [
    'variables of opposite scales',
    [
      [1e150, 3e150, -7e150],
      [2e-150, 1e-150, 9e-150],
    ],
  ],
  [
    'bigints beyond doubles',
    [
      [2n ** 70n + 1n, 2n ** 70n + 2n, 2n ** 70n + 6n],
      [1n, 5n, 2n],
    ],
  ],
])('%s', (_, variables) => {
  check(equal(cov(variables, { dim: 2 }), pairs(variables, exact.cov)));
  check(close(corr(variables, { dim: 2 }), pairs(variables, exact.corr), { ulps: 2 }));
});

test.each([2 ** -1070, 2 ** -600, 2 ** 600, 2 ** 1020])('a correlation is the same at the scale %d', (unit) => {
  const scaled = X.map(([first, second]) => [first * unit, second]);
  check(equal(corr(scaled, { dim: 1 }), corr(X, { dim: 1 })));
  check(cov(scaled, { dim: 1 })[0][1] === 3.5 * unit);
});

test('each pair is taken over the observations that both have', () => {
  const cell = fc.tuple(
    fc.integer({ min: -1e6, max: 1e6 }).map((steps) => steps / 7),
    fc.nat(3),
  );
  forAll(
    fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 12, size: 'max' }),
    (cells) => {
      const x = cells.map((row) => row.map(([value, isKept]) => (isKept ? value : gap)));
      const mask = x.map((row) => row.map((value) => !Number.isNaN(value)));
      const overBoth = (oracle) => (left, right) => {
        const both = (_, index) => !Number.isNaN(left[index] + right[index]);
        return oracle(left.filter(both), right.filter(both));
      };
      check(close(cov(x, { dim: 1, mask }), pairs(transposed(x), overBoth(exact.cov)), { ulps: 1, nan: true }));
      const found = corr(transposed(x), { dim: 2, mask: Number.isFinite });
      check(close(found, pairs(transposed(x), overBoth(exact.corr)), { ulps: 2, nan: true }));
    },
    SEEDED,
  );
});

test('a correlation never passes 1', () => {
  forAll(
    fc.uniqueArray(fc.nat(99), { minLength: 3 }),
    (x) => {
      const [, same, opposite] = corr([x, x.map((value) => value * 0.7), x.map((value) => value * -0.7)], {
        dim: 2,
      })[0];
      check(same <= 1 && opposite >= -1 && close([same, opposite], [1, -1], { ulps: 2 }));
    },
    { seed: 1, runs: 100 },
  );
});

test('complex data conjugates the first variable along dim 1, and the second along dim 2', () => {
  const complex = (re, im) => ({ re, im });
  const z = [
    [complex(1, 2), complex(3, 1)],
    [complex(-1, -2), complex(-3, -1)],
  ];
  // conjugate(1 + 2i) * (3 + i) is 5 - 5i.
  const wanted = [
    [complex(10, 0), complex(10, -10)],
    [complex(10, 10), complex(20, 0)],
  ];
  check(equal(cov(z, { dim: 1 }), wanted) && equal(cov(transposed(z), { dim: 2 }), transposed(wanted)));
  check(close(corr(z, { dim: 1 })[0], [complex(1, 0), complex(Math.SQRT1_2, -Math.SQRT1_2)]));
  check(cov(z.map(([first]) => first)) === variance(z, { dim: 1 })[0]);
});

test('what has no spread, or too few observations, or a NaN, gives NaN there alone', () => {
  check(
    equal(
      corr(
        [
          [0.1, 0.1, 0.1],
          [1, 2, 4],
        ],
        { dim: 2 },
      ),
      [
        [gap, gap],
        [gap, 1],
      ],
    ),
  );
  check(
    equal(
      cov(
        [
          [gap, 1],
          [1, 3],
        ],
        { dim: 1 },
      ),
      [
        [gap, gap],
        [gap, 2],
      ],
    ),
  );
  check(equal([cov([[1]], { dim: 1 }), cov([[1]], { dim: 1, corrected: false })], [[[gap]], [[0]]]));
  check(equal(cov([[1], [2]], { dim: 1, mask: false, corrected: false }), [[gap]]));
});

test.each([
  [() => cov(X), 'cov: give dim'],
  [() => corr([X], { dim: 1 }), 'corr: x must be a vector or a matrix, not of rank 3'],
  [() => corr(X, { dim: 1, corrected: true }), 'corr: unknown option corrected'],
])('%#: a wrong call is refused', (call, message) => {
  check(throws(call, message));
});
