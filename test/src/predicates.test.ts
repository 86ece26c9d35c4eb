import { anything, check, close, describe, ensure, equal, having, rejects, test, throws } from 'everycheck/test';

async function detailOf(attempt) {
  try {
    await attempt();
  } catch (error) {
    return error.detail;
  }
}

describe('close', () => {
  test.each([
    [0.1 + 0.2, 0.3, undefined, true],
    [1, 1 + 2e-9, undefined, false],
    [0, 1e-300, undefined, false],
    [0, 1e-300, { abs: 1e-12 }, true],
    [100, 101, { rel: 1e-9, abs: 1 }, true],
    [1, 1 + 2 ** -52, { ulps: 1 }, true],
    [1, 1 + 2 ** -51, { ulps: 1 }, false],
    [-5e-324, 5e-324, { ulps: 2 }, true],
    [1.2341, 1.2344, { digits: 4 }, true],
    [1.23, 1.24, { digits: 4 }, false],
    [Number.NaN, Number.NaN, undefined, false],
    [Number.NaN, Number.NaN, { nan: true }, true],
    [Number.NaN, 1, { nan: true, abs: 1e308 }, false],
    [Infinity, Infinity, undefined, true],
    [Infinity, -Infinity, { rel: 10 }, false],
    [1.7e308, -1.7e308, { rel: 1 }, false],
    [{ re: 3, im: 4 }, { re: 3, im: 4.1 }, { abs: 0.2 }, true],
    [[[1], Float32Array.of(1)], 1, undefined, true],
    [[], [1], undefined, false],
    [[], 1, undefined, false],
    [[[1]], [1, 1], undefined, false],
    ['1', 1, undefined, false],
    [['a'], ['a'], undefined, false],
    [[[1], [2]], [1, 2], undefined, false],
    [[1, 2], [[1], [2]], undefined, false],
    [[[1, 1], 2], [1, 2], undefined, false],
    [1, [1], undefined, false],
    [{ x: 0.1 + 0.2, y: [1], name: 'a' }, { name: 'a', x: 0.3, y: [1] }, undefined, true],
    [{ x: 1, name: 'a' }, { x: 1, name: 'b' }, undefined, false],
    [{ x: 1, y: 2 }, { x: 1 }, undefined, false],
    [{ x: 1 }, { x: 1, y: undefined }, undefined, false],
    [{ x: [1, 1] }, { x: 1 }, undefined, false],
    [{ x: [1e-20], y: 0 }, 0, { abs: 1e-12 }, true],
    [{ id: 7, x: 1 }, { id: anything(Number), x: 1 }, undefined, true],
    [{ re: 1, im: 0, error: 5 }, { re: 1, im: 0, error: 9 }, undefined, false],
    [new Map([[1, 1]]), new Map([[1, 2]]), undefined, false],
    [{}, 0, undefined, false],
    [2n, 2, undefined, true],
    [2n ** 60n, 2n ** 60n + 1n, { abs: 0 }, false],
    [
      { data: Int8Array.of(1, 2, 3, 4), shape: [2, 2], strides: [1, 2] },
      [
        [1, 3],
        [2, 4],
      ],
      undefined,
      true,
    ],
    [{ data: [1, 2], shape: [2, 1] }, { data: [1, 2], shape: [1, 2] }, undefined, false],
    [{ data: [1], shape: [1], loss: 1 }, { data: [1], shape: [1], loss: 2 }, undefined, false],
  ])('%o and %o within %o: %s', (actual, expected, tolerance, verdict) => {
    check(close(actual, expected, tolerance) === verdict);
  });

  test.each([{ abs: -1 }, { rel: Number.NaN }, { absolute: 1 }, 0.1])('the tolerance %o is refused', (tolerance) => {
    check(throws(() => close(1, 1, tolerance), /^close: /));
  });

  test('the detail has the path in an object, and the distance in ulps', async () => {
    const detail = await detailOf(() => ensure(close({ a: [1 + 2 ** -50] }, { a: [1] }, { ulps: 1 })));
    check(/the worst is at \.a\[0\]\n.*\n.*, 4 ulps apart$/.test(detail));
    check((await detailOf(() => ensure(close([[1]], [1])))) === '[0]  [ 1 ], expected 1: the shapes differ');
  });

  test('a cycle is refused', () => {
    const ring = { size: 1 };
    ring.next = ring;
    check(throws(() => close(ring, ring), 'contain themselves'));
  });

  test('the detail names the worst element', async () => {
    const detail = await detailOf(() =>
      ensure(
        close(
          [
            [1, 2.2],
            [4, 4],
          ],
          [
            [1, 2],
            [3, 4],
          ],
        ),
      ),
    );
    check(
      detail === '2 of 4 elements differ; the worst is at [1][0]\n4, expected 3\nabsolute error 1, relative error 0.25',
    );
  });
});

describe('throws and rejects', () => {
  const fail = () => {
    throw Object.assign(new RangeError('too large'), { code: 3 });
  };

  test.each([
    [RangeError, TypeError],
    [/^too/, /small/],
    ['large', 'small'],
    [{ code: 3, message: /large/ }, { code: 4 }],
    [having({ code: anything(Number) }), having({ code: anything(String) })],
    [(error) => error.code === 3, (error) => error.code === 4],
    [new RangeError('too large'), new RangeError('too small')],
  ])('%o fits, and %o does not', async (fitting, other) => {
    check(throws(fail, fitting) && !throws(fail, other));
    check((await rejects(async () => fail(), fitting)) && !(await rejects(Promise.resolve().then(fail), other)));
  });

  test('the detail says what happened instead', async () => {
    check((await detailOf(() => ensure(throws(() => 5)))) === 'did not throw; it returned 5');
    check((await detailOf(() => ensure(!throws(fail)))) === 'threw RangeError: too large');
    check(
      (await detailOf(() => ensure(throws(fail, TypeError)))) ===
        'threw RangeError: too large\nexpected an instance of TypeError',
    );
    check(
      (await detailOf(async () => ensure(await rejects(Promise.resolve(5))))) === 'did not reject; it resolved to 5',
    );
  });

  test('what is not a function is refused, not counted as a throw', async () => {
    check(throws(() => throws(5), /expected a function/));
    check(await rejects(rejects(5), /expected a promise/));
  });
});

describe('placeholders', () => {
  function Point() {}
  function isEven(value) {
    return value % 2 === 0;
  }

  test.each([
    [anything(), [0, '', false], [null, undefined]],
    [anything(Number), [0, Object(1)], ['1', 1n, null]],
    [anything(BigInt), [1n], [1]],
    [anything(Boolean), [false], [1]],
    [anything(Object), [{}, [], Object.create(null)], [null, 1]],
    [anything(Function), [isEven], [{}]],
    [anything(Date), [new Date()], [0]],
    [anything(Point), [new Point()], [{}]],
    [anything(/^a/g), ['ab', 'ab'], ['ba', ['a']]],
    [anything(isEven), [2], [3]],
    [anything(Number.isInteger), [2], [0.5]],
    [having({ size: 1 }), [{ size: 1, more: 2 }, new Set([5])], [{}, { size: 2 }, null, 1]],
    [having({ a: undefined }), [{ a: undefined }], [{}]],
    [having({ a: { b: 1 } }), [{ a: { b: 1 } }], [{ a: { b: 1, c: 2 } }]],
    [new Set([1, anything(Number)]), [new Set([2, 1])], [new Set([1]), new Set([1, 'a'])]],
    [new Map([['k', anything()]]), [new Map([['k', 1]])], [new Map()]],
  ])('%o', (expected, fitting, others) => {
    for (const value of fitting) check(equal([value], [expected]));
    for (const value of others) check(!equal([value], [expected]));
  });

  test('the detail shows them as they were written', async () => {
    const detail = await detailOf(() => ensure(equal({ a: '1', b: 2 }, { a: anything(Number), b: having({ c: 1 }) })));
    check(detail === ".a  '1', expected anything(Number)\n.b  2, expected having({ c: 1 })");
  });

  test('one that would stand for too much is refused', () => {
    for (const match of [undefined, 'a']) check(throws(() => anything(match), 'anything: expected'));
    for (const properties of [[1], new Map(), anything(), null])
      check(throws(() => having(properties), 'having: expected'));
    check(
      throws(
        () =>
          equal(
            1,
            anything(async () => false),
          ),
        'must not be async',
      ),
    );
  });
});

test("a predicate's detail goes only to the check that it is part of", async () => {
  const detail = await detailOf(() => {
    const same = equal(1, 2);
    ensure(same === true);
  });
  check(detail === undefined);
});
