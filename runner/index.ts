/// <reference types="node" preserve="true" />
// `everycheck/test`. A worker serves that name itself; this module is what Node loads, and what editors read.
import type { MockTracker } from 'node:test';
import type { assert as assertVerb, ensure as ensureVerb } from '../src/index.js';
import { API_KEY, type Api } from './engine/api/create-api.js';
import { runStandalone } from './standalone.js';

export type {
  CheckOptions,
  Class,
  Complex,
  ErrorMatch,
  Message,
  Numeric,
  Placeholder,
  Predicate,
  Tolerance,
} from '../src/index.js';
export type { BenchOptions } from './engine/api/bench.js';
export type { TestContext } from './engine/api/context.js';
export type { Define, DefineEach, DefineHook, Definer, TestDefiner } from './engine/api/define.js';
export type { EventuallyOptions } from './engine/api/eventually.js';
export type { Definitions, Fixtures, Merged, Use, Used, ValuesOf } from './engine/api/fixtures.js';
export type { TestOptions } from './engine/api/options.js';
export type { Identical } from './engine/api/same-type.js';
export type { RowParameters } from './engine/api/types.js';
export type { FixtureOptions } from './engine/fixtures/read.js';
export type { PropertyOptions } from './engine/properties/read.js';
export type { SnapshotOptions, SnapshotPredicate } from './engine/snapshots/predicate.js';

/** Node's `MockTracker`, whose timers have one more method. */
export type Mock = MockTracker & {
  timers: {
    /**
     * Like `tick`, but promises settle before each timer and after it.
     * @example await mock.timers.tickAsync(1000);
     */
    tickAsync(milliseconds?: number): Promise<void>;
  };
};

const api: Api = Reflect.get(globalThis, API_KEY) ?? runStandalone();

/**
 * Defines a test. The tests of a file run in order, and anything thrown fails one.
 * @example test('adds tax', () => { check(total(cart) === 120); });
 * @example test.each([[1, 2], [2, 4]])('doubles %d', (given, wanted) => { check(double(given) === wanted); });
 */
export const test: Api['test'] = api.test;
/**
 * Another name for `test`.
 * @example it('adds tax', () => { check(total(cart) === 120); });
 */
export const it: Api['test'] = api.it;
/**
 * Groups tests under a name. Its options and hooks apply to all of them.
 * @example describe('totals', { timeout: 100 }, () => { test('of nothing', () => { check(total([]) === 0); }); });
 */
export const describe: Api['describe'] = api.describe;
/**
 * Runs once, before the first test of its group. If it throws, they are not run.
 * @example beforeAll(async () => { server = await listen(); });
 */
export const beforeAll: Api['beforeAll'] = api.beforeAll;
/**
 * Runs once, after the last test of its group, whatever failed.
 * @example afterAll(() => server.close());
 */
export const afterAll: Api['afterAll'] = api.afterAll;
/**
 * Runs before each test of its group.
 * @example beforeEach(() => { cart = new Cart(); });
 */
export const beforeEach: Api['beforeEach'] = api.beforeEach;
/**
 * Runs after each test of its group, whatever failed.
 * @example afterEach(() => database.rollBack());
 */
export const afterEach: Api['afterEach'] = api.afterEach;
/**
 * Ends the running test as skipped. A failure that came before it still counts.
 * @example if (!process.env.DATABASE_URL) skip('no database');
 */
export const skip: (reason?: string) => never = api.skip;
/**
 * Excuses the failures inside `fn` that fit `match`, and fails if there are none. Await it if `fn` is async.
 * @example knownIssue('rounds halves down', () => { check(round(0.5) === 1); });
 */
export const knownIssue: Api['knownIssue'] = api.knownIssue;
/**
 * Whether `fn` calls `process.exit`, or throws a `CheckError`, with that code. Await it if `fn` is async.
 * @example check(exits(() => main(['--nonsense']), 2));
 */
export const exits: Api['exits'] = api.exits;
/**
 * Whether a check with `warn` fails inside `fn`, and fits `match`. It is then not reported. Await it if `fn` is async.
 * @example check(warns(() => parse('1,5'), /comma/));
 */
export const warns: Api['warns'] = api.warns;
/**
 * Calls `fn` until its checks pass, for a second by default. Only the checks of the last call count.
 * @example await eventually(() => check(queue.size === 0), { timeout: 500 });
 */
export const eventually: Api['eventually'] = api.eventually;
/**
 * Is true when it runs, and a compile error if the two types are not identical.
 * @example check(sameType<ReturnType<typeof parse>, number>());
 */
export const sameType: Api['sameType'] = api.sameType;
/**
 * Runs a property on the project's fast-check, and reports the smallest input that fails it.
 * @example test('round trip', () => forAll(fc.string(), (text) => { check(decode(encode(text)) === text); }));
 */
export const forAll: Api['forAll'] = api.forAll;
/**
 * The run's `--level`, 1 by default, by which a test can choose its depth.
 * @example const rounds = level > 1 ? 10_000 : 100;
 */
export const level: number = api.level;
/**
 * Node's own mocks of functions, methods and timers, restored after each test.
 * @example const log = mock.method(console, 'log', () => {});
 */
export const mock = api.mock as Mock;
/**
 * Replaces a module for this file, before its imports. Without a factory, each of its functions becomes a mock.
 * @example mockModule('./mailer.js', () => ({ send: mock.fn() }));
 * @example mockModule('node:os', (actual) => ({ ...actual(), hostname: () => 'box' }));
 */
export const mockModule: Api['mockModule'] = api.mockModule;
/**
 * Defines a benchmark, which `everycheck bench` measures.
 * @example bench('sort', () => items.toSorted());
 */
export const bench: Api['bench'] = api.bench;
/**
 * Checks a condition and returns the verdict. In test code a failure is recorded, and the test goes on.
 * @example check(total(cart) === 120, 'tax is added once');
 */
export const check: Api['check'] = api.check;
/**
 * Ends the test unless the condition holds, and narrows its type.
 * @example ensure(user !== undefined, 'no such user');
 */
export const ensure: typeof ensureVerb = api.ensure;
/**
 * Ends the test unless the condition holds, and narrows its type. The further arguments are the message.
 * @example assert(rows.length > 0, 'the fixture is empty');
 */
export const assert: typeof assertVerb = api.assert;
/**
 * Whether two values are deeply and strictly equal.
 * @example check(equal(receipt, { lines: 1, paid: true }));
 */
export const equal: Api['equal'] = api.equal;
/**
 * Stands in an expected value for any but `null` and `undefined`, or for those that fit a class, RegExp or function.
 * @example check(equal(user, { id: anything(Number), name: 'Ada' }));
 */
export const anything: Api['anything'] = api.anything;
/**
 * Stands in an expected value for any object that has these properties.
 * @example check(equal(response, having({ status: 200 })));
 */
export const having: Api['having'] = api.having;
/**
 * Whether a value prints as its stored snapshot does. A missing one is written, unless `CI` is set.
 * @example check(snapshot(render(cart)));
 */
export const snapshot: Api['snapshot'] = api.snapshot;
/**
 * Whether numbers, or arrays, views or objects of them, are within a tolerance (by default a relative 1e-9).
 * @example check(close(0.1 + 0.2, 0.3));
 */
export const close: Api['close'] = api.close;
/**
 * Whether a function throws, and the error fits `match`.
 * @example check(throws(() => parse(''), { code: 3 }));
 */
export const throws: Api['throws'] = api.throws;
/**
 * Whether a promise, or the one that a function returns, rejects with an error that fits `match`.
 * @example check(await rejects(load('missing.json'), /not found/));
 */
export const rejects: Api['rejects'] = api.rejects;
