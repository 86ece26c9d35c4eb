import { inspect } from 'node:util';
import { check, test } from 'everycheck/test';
import { inspectPortably } from '../../src/failure/inspect.js';

class Point {
  x = 1;
}

test.each([
  [[-0, Number.NaN, 1n, 'a\n"b"', null, undefined, Symbol('s')]],
  [{ a: { 'b-c': [] }, d: {}, point: new Point() }],
  [new Map([[{ k: 1 }, new Set([1])]])],
  [[Uint8Array.of(1), new Date(0), /a/g, function named() {}]],
  [
    {
      get size() {
        throw new Error('it was read');
      },
    },
  ],
  [[[[[[[1]]]]]]],
  [Array(32).fill(1)],
])('without Node, %o prints as it does with it', (value) => {
  check(
    inspectPortably(value) ===
      inspect(value, { depth: 4, maxArrayLength: 30, breakLength: Infinity, compact: true }).replaceAll(/\s+/g, ' '),
  );
});

test('a cycle ends', () => {
  const ring = [];
  check(inspectPortably(Object.assign(ring, [ring])) === '[ [Circular] ]');
});
