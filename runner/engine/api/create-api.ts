import { anything, assert, check, close, ensure, equal, having, rejects, throws } from '../../../src/index.js';
import { currentScope } from '../current.js';
import { skipAttempt } from '../record.js';
import { snapshot } from '../snapshots/predicate.js';
import { bench } from './bench.js';
import { createDescribe, createHook, createTest } from './define.js';
import { eventually } from './eventually.js';
import { exits } from './exits.js';
import { forAll } from './for-all.js';
import { knownIssue } from './known-issue.js';
import { lazyTracker } from './mock.js';
import { mockModule } from './mock-module.js';
import { sameType } from './same-type.js';
import { warns } from './warns.js';

/** Where a worker leaves its API, for copies of `everycheck/test` that Node's own loader loads. */
export const API_KEY: symbol = Symbol.for('everycheck.api');

export type Api = ReturnType<typeof createApi>;

/** The exports of `everycheck/test`. */
export function createApi(level: number) {
  const test = createTest();
  return {
    test,
    it: test,
    describe: createDescribe(),
    beforeAll: createHook('beforeAll'),
    afterAll: createHook('afterAll'),
    beforeEach: createHook('beforeEach'),
    afterEach: createHook('afterEach'),
    skip: (reason = ''): never => skipAttempt(currentScope().attempt, String(reason)),
    knownIssue,
    exits,
    warns,
    eventually,
    sameType,
    forAll,
    level,
    mock: lazyTracker('test'),
    mockModule,
    bench,
    check,
    ensure,
    assert,
    equal,
    anything,
    having,
    close,
    throws,
    rejects,
    snapshot,
  };
}
