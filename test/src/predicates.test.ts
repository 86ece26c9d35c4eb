import { check, close, describe, ensure, equal, rejects, test, throws } from 'everycheck/test';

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
  ])('%o and %o within %o: %s', (actual, expected, tolerance, verdict) => {
    check(close(actual, expected, tolerance) === verdict);
  });

  test.each([{ abs: -1 }, { rel: Number.NaN }, { absolute: 1 }, 0.1])('the tolerance %o is refused', (tolerance) => {
    check(throws(() => close(1, 1, tolerance), /^close: /));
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

test("a predicate's detail goes only to the check that it is part of", async () => {
  const detail = await detailOf(() => {
    const same = equal(1, 2);
    ensure(same === true);
  });
  check(detail === undefined);
});
