import { check, equal, test } from 'everycheck/test';
import { jestProject, surprises } from './project.js';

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
test('by callback', (done) => void setTimeout(done));
test('fails by callback', (done) => done('no'));
test('fails by returning a value', () => 5);
test('a generator', function* () { expect(yield Promise.resolve(1)).toBe(1); });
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
test.each([{ a: { b: 'c' }, n: 1 }])('$a.b $n. $a $#', ({ n }) => expect(n).toBe(1));
test.each([[1]])('done after %i', (n, done) => done());
describe.each\`
  a    | sum
  \${1} | \${'2'}
\`('$a makes $sum', ({ a }) => test('row', () => expect(a).toBe(1)));`;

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
test('teardown ran', () => expect(after).toBe(2));`;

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
test('legacy timers outlast a second call', () => {
  const fired = jest.fn();
  jest.useFakeTimers({ legacyFakeTimers: true }); setTimeout(fired, 5); jest.useFakeTimers({ legacyFakeTimers: true });
  jest.runAllTimers();
  expect(fired).toHaveBeenCalled();
});`;

test('the functions that define tests, expect, spies and timers', async () => {
  const report = await jestProject({
    'order.test.js': ORDER,
    'modifiers.test.js': MODIFIERS,
    'tables.test.js': TABLES,
    'expect.test.js': EXPECT,
    'hooks.test.js': HOOKS,
    'timers.test.js': TIMERS,
    'only.test.js': `fit('chosen', () => {}); it('skipped', () => {}); fdescribe('chosen too', () => it('inside', () => {}));`,
    'idle-only.test.js': `describe.skip('off', () => it.only('skipped', () => {})); it('no other is focused', () => {});`,
    'retry.test.js': `jest.retryTimes(2); let tries = 0;
      test('third time', () => expect(++tries).toBe(3));`,
    'timeout.test.js': `jest.setTimeout(20); test('fails in time', (done) => void setTimeout(done, 200));`,
  }).report(['--ci']);
  check(equal(surprises(report), []) && report.tests.length === 58 && report.status === 1);
  const titles = report.tests.filter(({ file }) => file === 'tables.test.js').map(({ name }) => name);
  const expected = [
    '1 a {"b":[2]} 0 %',
    'pretty "x"',
    'pretty [1]',
    'c 1 {"b": "c"} 0',
    'done after 1',
    '1 makes 2 > row',
  ];
  check(equal(titles, expected));
});

test.each([
  [27, { restored: 1, reset: undefined, alias: true, printed: 'Object {}' }],
  [28, { restored: 1, reset: undefined, alias: true, printed: 'Object {}' }],
  [29, { restored: 1, reset: undefined, alias: true, printed: '{}' }],
  [30, { restored: 1, reset: undefined, alias: false, printed: '{}' }],
])('Jest %d has its own meanings', async (version, { restored, reset, alias, printed }) => {
  const file = `
    test('restoreAllMocks', () => { const f = jest.fn(() => 1); jest.restoreAllMocks(); expect(f()).toBe(${restored}); });
    test('mockReset', () => { const o = { f: () => 1 }; jest.spyOn(o, 'f').mockReset(); expect(o.f()).toBe(${reset}); });
    test('aliases', () => expect('toBeCalled' in expect(0)).toBe(${alias}));
    test('snapshots', () => expect({}).toMatchInlineSnapshot(\`${printed}\`));`;
  const report = await jestProject({ 'a.test.js': file }, { version }).report();
  check(equal(surprises(report), []) && report.tests.length === 4);
});

test('snapshots are written as Jest writes them, and compared', async () => {
  const project = jestProject(
    {
      'money.js': `module.exports = { test: (v) => v?.cents >= 0, serialize: (v) => '$' + v.cents / 100 };`,
      'a.test.js': `const n = Number(process.env.N ?? 1);
describe('g', () => test('t', () => {
  expect({ n, at: new Date(), price: { cents: 150 } }).toMatchSnapshot({ at: expect.any(Date) });
  expect(() => { throw new Error('a \`b\`'); }).toThrowErrorMatchingSnapshot('hint');
  const spy = jest.fn(); spy(1);
  expect(spy).toMatchSnapshot();
}));
test('inline', async () => {
  expect.addSnapshotSerializer({ test: (v) => v === 7, print: () => 'seven' });
  expect(7).toMatchInlineSnapshot();
  await expect(Promise.reject(new Error('no'))).rejects.toThrowErrorMatchingInlineSnapshot(\`"no"\`);
});`,
    },
    { version: 29, snapshotSerializers: ['./money.js'] },
  );
  check(equal((await project.report(['--ci'])).statuses, { 'g > t': 'failed', inline: 'failed' }));
  check((await project.report()).status === 0);
  const stored = `// Jest Snapshot v1, https://goo.gl/fbAQLP

exports[\`g t 1\`] = \`
{
  "at": Any<Date>,
  "n": 1,
  "price": $1.5,
}
\`;

exports[\`g t 2\`] = \`
[MockFunction] {
  "calls": [
    [
      1,
    ],
  ],
  "results": [
    {
      "type": "return",
      "value": undefined,
    },
  ],
}
\`;

exports[\`g t: hint 1\`] = \`"a \\\`b\\\`"\`;
`;
  check(project.read('__snapshots__/a.test.js.snap') === stored);
  check(project.read('a.test.js').includes('expect(7).toMatchInlineSnapshot(`seven`);'));
  check(equal((await project.report([], { env: { N: '2' } })).statuses, { 'g > t': 'failed', inline: 'passed' }));
  await project.report(['-u'], { env: { N: '2' } });
  check(project.read('__snapshots__/a.test.js.snap') === stored.replace('"n": 1', '"n": 2'));
});
