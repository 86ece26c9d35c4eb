// Test files for Jest's functions. Each test's name says its verdict, which test/peers holds to the real Jest.

const ORDER = `
const log = [];
const hooks = (name) => {
  for (const [kind, add] of Object.entries({ beforeAll, beforeEach, afterEach, afterAll }))
    for (const n of [1, 2]) add(() => void log.push(name + ' ' + kind + n));
};
describe('outer', () => {
  hooks('o');
  describe('inner', () => { hooks('i'); test('a', () => void log.push('a')); });
  test('b', () => void log.push('b'));
});
test('in order', () => expect(log.join()).toBe([
  'o beforeAll1,o beforeAll2,i beforeAll1,i beforeAll2,o beforeEach1,o beforeEach2,i beforeEach1,i beforeEach2,a',
  'i afterEach1,i afterEach2,o afterEach1,o afterEach2,i afterAll1,i afterAll2',
  'o beforeEach1,o beforeEach2,b,o afterEach1,o afterEach2,o afterAll1,o afterAll2'].join()));`;

const MODIFIERS = `
test.skip('skipped 1', () => {}); xit('skipped 2', () => {}); xtest('skipped 3', () => {}); test.todo('skipped 4');
xdescribe('group', () => { beforeAll(() => { throw 1; }); it('skipped 5', () => {}); });
test.skip.each([1])('skipped %i of a table', () => {});
test.failing('meant to throw', () => expect(1).toBe(2));
test.failing('meant to reject', () => Promise.reject(new Error('no')));
test.failing('meant to tell done', (done) => void setTimeout(() => done(new Error('no'))));
test.failing('fails for its count', () => { expect.assertions(2); expect(1).toBe(2); });
test.failing('fails by passing', () => {});
test.failing('meant to time out', () => new Promise((resolve) => setTimeout(resolve, 200)), 10);
test('fails by taking done and returning', (done) => setTimeout(done));
test('fails by nesting', () => { try { test('inner', () => {}); } catch {} });
test('late but whole', () => { for (const end = Date.now() + 30; Date.now() < end; ); }, 10);
test('by callback', (done) => void setTimeout(done));
test('fails by callback', (done) => done('no'));
test('fails by returning a value', () => 5);
test('a generator', function* () { expect(yield Promise.resolve(1)).toBe(1); });
test('a generator waits as co does', function* () { expect(yield { a: [Promise.resolve(1), 2], b: (back) => back(null, 3) }).toEqual({ a: [1, 2], b: 3 }); });
test('fails by yielding a number', function* () { yield 1; });
test('fails by returning a generator', () => (function* () {})());
test('fails with Infinity for a limit', () => new Promise((resolve) => setTimeout(resolve, 100)), Infinity);
describe(class Named {}, () => {
  beforeEach(function () { this.shared = 1; });
  test('shares this', function () { expect([this.shared, expect.getState().currentTestName]).toEqual([1, 'Named shares this']); });
});
describe('together', () => {
  let open; const gate = new Promise((resolve) => { open = resolve; });
  test.concurrent('waits', () => gate);
  test.concurrent('opens', async () => open());
});`;

const TABLES = `
test.each([[1, 'a', { b: [2] }]])('%d %s %j %# %%', (...row) => expect(row).toHaveLength(3));
test.each(['x', [1]])('pretty %p', () => {});
test.each([{ größe: 'S' }])('size $größe', () => {});
test.each([{ n: 2 }])('%#: $n', () => {});
test.each([])('fails for an empty table', () => {});
test.each([{ a: { b: 'c' }, n: 1 }])('$a.b $n. $a $#', ({ n }) => expect(n).toBe(1));
test.each([[1]])('done after %i', (n, done) => done());
describe.each\`
  a    | sum
  \${1} | \${'2'}
\`('$a makes $sum', ({ a }) => { test('row', () => expect(a).toBe(1)); });`;

const EXPECT = `
const { expect: imported, jest: object, test: it2 } = require('@jest/globals');
expect.extend({ toBeEven(n) { return { pass: n % 2 === 0, message: () => this.utils.printReceived(n) }; } });
it2('imports', () => { expect(imported).toBe(expect); expect(object.isMockFunction(object.fn())).toBe(true); });
test('extend', () => expect({ n: 2 }).toEqual({ n: expect.toBeEven() }));
test('fails an added matcher', () => expect(3).toBeEven());
test('promises', async () => { await expect(Promise.reject(new TypeError('x'))).rejects.toThrow(TypeError); });
test('fails for too few', () => { expect.assertions(2); expect(1).toBe(1); });
test('fails for none', () => expect.hasAssertions());
test('counts anew', () => { expect.assertions(1); expect(1).toBe(1); });
test('a caught expect is no failure', () => { try { expect(1).toBe(2); } catch {} });
test('fails for done twice', (done) => { done(); done(); });
test('fails in a timer', (done) => void setTimeout(() => { expect(1).toBe(2); done(); }));
test('fails for throwing undefined', () => { throw undefined; });
test('an emitted error is for own handlers', () => { const f = jest.fn(); process.once('uncaughtException', f); process.emit('uncaughtException', 1); expect(f).toHaveBeenCalledWith(1); });
test('spies', () => {
  const owner = { n: 1, get g() { return 1; }, f: () => 1 };
  jest.spyOn(owner, 'f').mockReturnValueOnce(2); jest.spyOn(owner, 'g', 'get').mockReturnValue(3); jest.replaceProperty(owner, 'n', 4);
  expect([owner.f(), owner.f(), owner.g, owner.n]).toEqual([2, 1, 3, 4]);
  jest.restoreAllMocks();
  expect([jest.isMockFunction(owner.f), owner.g, owner.n]).toEqual([false, 1, 1]);
});`;

const HOOKS = `
let after = 0;
describe('all fails', () => { beforeAll(() => { throw new Error('no'); }); afterAll(() => void after++); test('fails', () => {}); });
describe('each', () => { beforeEach(() => Promise.reject(1)); afterEach(() => void after++); test('fails', () => void (after = 9)); });
describe('after', () => { afterEach((done) => done(new Error('no'))); test('fails', () => {}); });
describe('second hooks', () => {
  beforeAll(() => { throw new Error('no'); }); beforeAll(() => void after++); afterEach(() => void after++);
  describe('inner', () => { beforeAll(() => void after++); beforeEach(() => void (after = 99)); test('fails', () => {}); });
});
describe('to do', () => { afterAll(() => void after++); test.todo('skipped'); });
describe('slow hook', () => { beforeEach(() => new Promise((resolve) => setTimeout(resolve, 300)), 10); test('fails', () => {}, 9000); });
test('teardown ran', () => expect(after).toBe(6));`;

const TIMERS = `
afterEach(() => jest.useRealTimers());
test('modern', async () => {
  jest.useFakeTimers({ now: 1000 });
  const fired = jest.fn();
  setTimeout(fired, 50); process.nextTick(fired);
  jest.advanceTimersByTime(49);
  expect([fired.mock.calls.length, Date.now(), jest.getTimerCount()]).toEqual([1, 1049, 1]);
  await require('node:fs/promises').readFile(__filename);
  await jest.runAllTimersAsync();
  expect(fired).toHaveBeenCalledTimes(2);
});
test('doNotFake', () => { const real = Date; jest.useFakeTimers({ doNotFake: ['Date'] }); expect(Date).toBe(real); });
test('legacy', () => {
  const [real, fired] = [Date, jest.fn()];
  jest.useFakeTimers({ legacyFakeTimers: true });
  setTimeout(fired, 10); setImmediate(fired); process.nextTick(fired);
  jest.runAllTicks();
  expect(fired).toHaveBeenCalledTimes(1);
  jest.runAllImmediates();
  expect(fired).toHaveBeenCalledTimes(2);
  jest.runOnlyPendingTimers();
  expect(fired).toHaveBeenCalledTimes(3);
  expect(setTimeout).toHaveBeenLastCalledWith(fired, 10);
  expect(Date).toBe(real);
});
test('legacy ticks come by themselves too', async () => { jest.useFakeTimers({ legacyFakeTimers: true }); await new Promise(process.nextTick); });
test('legacy immediates come by themselves too', (done) => { jest.useFakeTimers({ legacyFakeTimers: true }); setImmediate(done); });
test('legacy timers go with the modules, and are never async', async () => {
  jest.useFakeTimers({ legacyFakeTimers: true }); setTimeout(() => { throw new Error('kept'); }, 5);
  jest.resetModules(); jest.runAllTimers();
  await expect((async () => jest.runAllTimersAsync())()).rejects.toThrow();
});
test('legacy timers outlast a second call', () => {
  const fired = jest.fn();
  jest.useFakeTimers({ legacyFakeTimers: true }); setTimeout(fired, 5); jest.useFakeTimers({ legacyFakeTimers: true });
  jest.runAllTimers();
  expect(fired).toHaveBeenCalled();
});`;

const RETRIES = `
jest.retryTimes(2);
let [tries, isOpen, setUps] = [0, false, 0];
describe('put off', () => {
  test('third time', () => expect(++tries).toBe(3));
  test('after the others', () => expect(isOpen).toBe(true));
  test('opens', () => { isOpen = true; });
});
describe('not after beforeAll', () => { beforeAll(() => { throw 1; }); afterEach(() => void setUps++); test('fails', () => {}); });
test('once', () => expect(setUps).toBe(1));`;

const STRAY = `
const early = Promise.reject(new Error('handled by a test'));
test('takes no turn', () => {});
test('handles it', () => expect(early).rejects.toThrow());
test('sets a timer', () => void setTimeout(() => { throw new Error('late'); }, 20));
test('fails while it fires', () => new Promise((resolve) => setTimeout(resolve, 60)));
test('fails for a lost rejection', async () => { Promise.reject(new Error('lost')); await new Promise((resolve) => setTimeout(resolve, 5)); });
test('variables are text', () => { process.env.PORT = 80; expect(process.env.PORT).toBe('80'); });`;

export const INTERFACE = {
  'order.test.js': ORDER,
  'modifiers.test.js': MODIFIERS,
  'tables.test.js': TABLES,
  'expect.test.js': EXPECT,
  'hooks.test.js': HOOKS,
  'timers.test.js': TIMERS,
  'retry.test.js': RETRIES,
  'stray.test.js': STRAY,
  'only.test.js': `fit('chosen', () => {}); it('skipped', () => {});
    fdescribe('outer', () => { it('beside a deeper only', () => {}); describe('inner', () => { it.only('this', () => {}); it('skipped', () => {}); }); });
    describe.skip('off', () => { describe.only('on again', () => { it('runs', () => {}); }); });`,
  'idle-only.test.js': `describe.skip('off', () => { it.only('skipped', () => {}); }); it('no other is focused', () => {});`,
  'timeout.test.js': `jest.setTimeout(20); beforeAll(() => { jest.setTimeout(9000); jest.retryTimes(0); });
    test('fails in time', (done) => void setTimeout(done, 300));`,
};

/** What Jest's major versions do differently. */
export const versionSuite = (version) => `
jest.mock('os', () => 'mocked');
test('restoreAllMocks', () => { const f = jest.fn(() => 1); jest.restoreAllMocks(); expect(f()).toBe(1); });
test('mockReset', () => { const o = { f: () => 1 }; jest.spyOn(o, 'f').mockReset(); expect(o.f()).toBe(undefined); });
test('aliases', () => expect('toBeCalled' in expect(0)).toBe(${version < 30}));
test('snapshots', () => expect({}).toMatchInlineSnapshot(\`${version < 29 ? 'Object {}' : '{}'}\`));
test('the prefix of Node', () => expect(require('node:os') === 'mocked').toBe(${version >= 30}));
describe('a group', () => {
  let isReady = false;
  beforeAll(() => new Promise((resolve) => setTimeout(resolve, 5)).then(() => { isReady = true; }));
  ${version < 28 ? 'test' : 'test.concurrent'}('starts its concurrent tests', async () => expect(isReady).toBe(${version < 28 || version >= 30}));
});
test.each([[1]])('row %$', () => expect(expect.getState().currentTestName).toBe('row ${version < 30 ? '%$' : 1}'));`;
