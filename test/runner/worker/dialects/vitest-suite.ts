// A suite for Vitest, whose verdicts are those of Vitest 1.6, 2.1, 3.2, 4.1 and 5.1 on the same files.
// A test passes, unless its title begins with "fails" or "skips". `MAJOR` is the version that the project asks for.

const DEFINING = `
const log: string[] = [];
describe('collecting', () => {
  log.push('outer');
  describe('inner', () => { log.push('inner'); test('first', () => void log.push('first')); });
  log.push('outer again');
  test('groups are collected late, and tests run as written', () =>
    expect(log).toEqual(['top', 'outer', 'outer again', 'inner', 'first']));
});
log.push('top');
const hooks: string[] = [];
describe('hooks', () => {
  beforeAll(() => { hooks.push('all'); return () => void hooks.push('undo all'); });
  beforeEach(() => { hooks.push('each'); return () => void hooks.push('undo each'); });
  afterEach(() => void hooks.push('after 1'));
  afterEach(() => void hooks.push('after 2'));
  afterAll(() => void hooks.push('after all'));
  test('fails with handlers', () => {
    onTestFinished(() => void hooks.push('finished'));
    onTestFailed(() => void hooks.push('failed'));
    throw new Error('no');
  });
});
test('the order of hooks', () => {
  const after = MAJOR < 2 ? ['after 1', 'after 2'] : ['after 2', 'after 1'];
  expect(hooks).toEqual(['all', 'each', ...after, 'undo each', 'finished', 'failed', 'after all', 'undo all']);
});
test.each([[1, 'a'], [2, 'b']])('row %# has %i and %s', (n, text) => expect('_ab'[n]).toBe(text));
test.each([{ a: { b: 1 }, c: 'x' }])('fields $a.b $c', ({ a }) => expect(a.b).toBe(1));
test.each\`
  a    | b
  \${1} | \${2}
\`('table $a $b', ({ a, b }) => expect(a + 1).toBe(b));
describe.each(['x'])('group %s', (value) => test('has its row', () => expect(value).toBe('x')));
if (MAJOR >= 2) test.for([[1, 2]])('for %i', (row, { task }) => expect([row, task.name]).toEqual([[1, 2], 'for 1']));
test.skip('skips', () => expect.unreachable());
test.todo('skips a todo');
test.skipIf(true)('skips if', () => expect.unreachable());
test.runIf(false)('skips unless', () => expect.unreachable());
test('skips itself', ({ skip }) => { skip(); expect.unreachable(); });
test.fails('is meant to fail', () => expect(1).toBe(2));
test.fails('fails by passing', () => {});
test('may return false', () => 1 > 2);
let tries = 0;
test('is tried again', { retry: 2 }, () => expect(++tries).toBe(3));
let open; const gate = new Promise((resolve) => { open = resolve; });
describe.concurrent('together', () => {
  test('waits', async ({ expect }) => { expect.assertions(1); expect(await gate).toBe(1); });
  test('opens', async ({ expect }) => { expect.assertions(2); expect(1).toBe(1); await open(1); expect(2).toBe(2); });
  (MAJOR < 5 ? test.sequential : test)('comes alone', MAJOR < 5 ? {} : { concurrent: false }, async () => expect(await gate).toBe(1));
});
const made: string[] = [];
const extended = test.extend({
  base: 2,
  double: async ({ base }, use) => { made.push('up'); await use(base * 2); made.push('down'); },
  unused: async ({}, use) => { made.push('unused'); await use(0); },
});
extended('fixtures', ({ double }) => expect(double).toBe(4));
test('only the fixtures that are named are made', () => expect(made).toEqual(['up', 'down']));
describe('context', () => {
  beforeEach((context) => { context.mine = 1; });
  test('is shared with hooks', ({ mine, task }) => expect([mine, task.suite.name]).toEqual([1, 'context']));
});
describe('promises', () => {
  let turns = 0;
  const count = () => Promise.resolve().then(() => ++turns < 20 && count());
  beforeEach(() => void count());
  test('get a few turns between a hook and its test', () => expect(turns > 1 && turns < 12).toBe(true));
});
test('fails by its own limit', () => new Promise((resolve) => setTimeout(resolve, 200)), 10);
`;

const EXPECTING = `
expect.extend({ toBeEven(n) { return { pass: n % 2 === 0, message: () => 'odd, ' + this.isNot }; } });
test('own and asymmetric matchers', () => {
  expect(2).toBeEven();
  expect({ a: 4, b: 'text' }).toEqual({ a: expect.toBeEven(), b: expect.stringContaining('ex') });
  expect([1]).to.have.lengthOf(1).and.include(1);
  assert.deepEqual({ a: 1 }, { a: 1 });
  expectTypeOf(1).toEqualTypeOf<string>();
  assertType<string>(1);
});
test('fails an own matcher', () => expect(1).toBeEven());
test('fails an assert', () => assert.isTrue(1));
test('an expect that is caught does not count', () => { try { expect(1).toBe(2); } catch {} });
let wentOn = false;
test('fails softly', () => { expect.soft(1).toBe(2); expect.soft(3).toBe(4); wentOn = true; });
test('and goes on', () => expect(wentOn).toBe(true));
test('fails with too few assertions', () => { expect.assertions(2); expect(1).toBe(1); });
test('fails with none', () => { expect.hasAssertions(); });
test('promises', async () => {
  await expect(Promise.resolve(1)).resolves.toBe(1);
  await expect(Promise.reject(new Error('no'))).rejects.toThrow('no');
});
// In Vitest 1 each of these two is an unhandled rejection as well.
if (MAJOR >= 2) test('fails a resolves that is not awaited', () => { expect(new Promise((ok) => setTimeout(ok, 5, 1))).resolves.toBe(2); });
if (MAJOR >= 2) test('fails a rejects that is not awaited', () => { expect(new Promise((ok) => setTimeout(ok, 5, 1))).rejects.toThrow(); });
test('fails by calling done', (done) => { done(); done(); });
if (MAJOR >= 2) {
  test('polls', async () => { let n = 0; await expect.poll(() => ++n, { interval: 1 }).toBe(3); });
  test('fails a poll', () => expect.poll(() => 1, { interval: 1, timeout: 10 }).toBe(3));
}
test('snapshots', async () => {
  expect.addSnapshotSerializer({ test: (value) => value?.isSecret, serialize: () => 'hidden' });
  expect({ id: 7, inner: { isSecret: true } }).toMatchSnapshot({ id: expect.any(Number) }, 'hint');
  expect(new Map([['a', [1]]])).toMatchInlineSnapshot(\`
    Map {
      "a" => [
        1,
      ],
    }
  \`);
  expect(() => { throw new RangeError('far'); }).toThrowErrorMatchingInlineSnapshot(\`[RangeError: far]\`);
  await expect(Promise.reject(new Error('late'))).rejects.toThrowErrorMatchingSnapshot();
  await expect('text').toMatchFileSnapshot('./kept.txt');
});
test('fails a snapshot', () => expect(2).toMatchSnapshot());
test('fails an inline snapshot', () => expect(2).toMatchInlineSnapshot(\`1\`));
`;

const STORED = `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html

exports[\`fails a snapshot 1\`] = \`1\`;

exports[\`snapshots > hint 1\`] = \`
{
  "id": Any<Number>,
  "inner": hidden,
}
\`;

exports[\`snapshots 3\`] = \`[Error: late]\`;
`;

const SPYING = `
afterEach(() => { vi.useRealTimers(); });
test('mockReset means what it did in that version', () => {
  const mock = vi.fn(() => 1).mockReturnValue(2);
  mock.mockReset();
  expect(mock()).toBe(MAJOR < 3 ? undefined : 1);
});
test('so does restoreAllMocks', () => {
  const holder = { get: () => 'real' };
  const mock = vi.fn().mockReturnValue(2);
  vi.spyOn(holder, 'get').mockReturnValue('fake');
  mock();
  vi.restoreAllMocks();
  expect([holder.get(), mock.mock.calls.length, mock()]).toEqual(MAJOR < 4 ? ['real', 0, undefined] : ['real', 1, 2]);
});
test('and the results of an async mock', async () => {
  const mock = vi.fn(async () => 1);
  await mock();
  expect(mock.mock.results[0].value instanceof Promise).toBe(MAJOR >= 2);
});
test('timers', async () => {
  const [fire, { now }] = [vi.fn(), performance];
  vi.useFakeTimers({ now: 1000 });
  setTimeout(() => Promise.resolve().then(fire), 50);
  await vi.advanceTimersByTimeAsync(50);
  expect([fire.mock.calls.length, Date.now(), vi.getTimerCount()]).toEqual([1, 1050, 0]);
  expect(performance.now === now).toBe(MAJOR < 3);
});
test('node:timers stays real', async () => {
  const timers = await import('node:timers');
  vi.useFakeTimers();
  expect(await new Promise((resolve) => timers.setImmediate(resolve, 1))).toBe(1);
});
test('a spy that is called bare has no this', () => {
  const mock = vi.fn();
  mock();
  expect(mock.mock.instances).toEqual([undefined]);
});
test('the date alone', () => {
  vi.setSystemTime(5);
  expect([Date.now(), vi.isFakeTimers()]).toEqual([5, false]);
});
test('stubs', () => {
  vi.stubEnv('STUBBED', 'yes').stubGlobal('stubbed', 1);
  expect([process.env.STUBBED, import.meta.env.STUBBED, stubbed]).toEqual(['yes', 'yes', 1]);
  vi.unstubAllEnvs().unstubAllGlobals();
  expect([process.env.STUBBED, typeof stubbed]).toEqual([undefined, 'undefined']);
});
test('waitFor', async () => {
  let n = 0;
  expect(await vi.waitFor(() => { expect(++n).toBe(3); return n; }, { interval: 1 })).toBe(3);
  await expect(vi.waitUntil(() => false, { timeout: 5, interval: 1 })).rejects.toThrow('Timed out');
});
`;

const MOCKING = `
import { helper } from './lib/helper';
import { partial, kept } from './lib/partial';
import { manual } from './lib/manual';
import * as automatic from './lib/automatic';
import { readFileSync } from 'node:fs';
import { viaHelper } from './lib/user';
import * as spied from './lib/spied';
const { value } = vi.hoisted(() => ({ value: 'hoisted' }));
vi.mock('./lib/partial', async (original) => {
  await new Promise((resolve) => setTimeout(resolve, 5));
  return { ...(await original()), partial: value + helper };
});
vi.mock('./lib/manual');
vi.mock('./lib/automatic');
vi.mock('node:fs', () => ({ readFileSync: () => 'faked' }));
test('factories, __mocks__ and automocks', () => {
  expect([partial, kept, manual, viaHelper, readFileSync('x')]).toEqual(['hoisted!', 1, 'by hand 1', 'hoisted!', 'faked']);
  expect([automatic.add(1, 2), automatic.list, automatic.count]).toEqual([undefined, [], 3]);
  vi.mocked(automatic.Box.prototype.size).mockReturnValue(4);
  expect(new automatic.Box().size()).toBe(4);
});
test('importActual', async () => expect((await vi.importActual('./lib/manual')).manual).toBe('real'));
test('fails on an export that the factory lacks', async () => void (await import('node:fs')).statSync);
test('an export can be spied on', () => {
  vi.spyOn(spied, 'read').mockReturnValue(2);
  expect(spied.read()).toBe(2);
});
test('doMock and resetModules', async () => {
  vi.resetModules();
  expect((await import('./lib/spied')).read()).toBe(1);
  vi.doMock('./lib/spied', () => ({ read: () => 3 }));
  expect((await import('./lib/spied')).read()).toBe(3);
  vi.doUnmock('./lib/spied');
  expect((await import('./lib/spied')).read()).toBe(1);
});
`;

const CONFIGURED = `
import { aliased } from '@/aliased';
import classes from './lib/look.module.css';
import picture from './lib/picture.png';
import icon from '/icon.svg';
import text from './kept.txt?raw';
import compiled, { named } from 'compiled';
import { flavour } from 'conditional';
import './lib/slow';
import { sawSlow } from './lib/after-slow';
const mock = vi.fn();
test('alias, define, env, provide and set-up files', () => {
  expect([aliased, __ANSWER__, process.env.FROM_CONFIG, import.meta.env.VITE_FROM_FILE]).toEqual([1, 42, 'a', 'b']);
  expect([import.meta.env.MODE, import.meta.env.DEV, process.env.NODE_ENV]).toEqual(['test', true, 'test']);
  expect([inject('port'), globalThis.wasSetUp, typeof describe]).toEqual([81, true, 'function']);
  mock();
});
test('clearMocks', () => expect(mock).not.toHaveBeenCalled());
test('import.meta.glob', async () => {
  expect(import.meta.glob('./lib/a*ed.ts', { eager: true, import: 'aliased' })).toEqual({ './lib/aliased.ts': 1 });
  expect((await import.meta.glob('./lib/h*.ts')['./lib/helper.ts']()).helper).toBe('!');
});
test('assets', () => {
  expect([classes.wide, picture, text]).toEqual([MAJOR < 3 ? '_wide_eb7477' : '_wide_2e5aa0', '/lib/picture.png', 'text']);
  expect(icon).toBe(MAJOR < 3 ? '/icon.svg' : "data:image/svg+xml,%3csvg%20id='a'/%3e");
});
test('packages', () => expect([compiled, named, flavour]).toEqual(['default', 1, 'development']));
test('an import that awaits holds back the next', () => expect(sawSlow).toBe(true));
`;

const IMPORTS = `import { afterAll, afterEach, assert, assertType, beforeAll, beforeEach, describe, expect, expectTypeOf, inject,
  onTestFailed, onTestFinished, test, vi } from 'vitest';`;

export function suiteFor(major: number) {
  return {
    'package.json': { type: 'module', devDependencies: { vitest: `^${major}.0.0` } },
    'vitest.config.ts': `import { fileURLToPath } from 'node:url';
      import { configDefaults, defineConfig } from 'vitest/config';
      export default defineConfig({
        define: { __ANSWER__: 42, MAJOR: ${major} },
        resolve: { alias: { '@': fileURLToPath(new URL('./lib', import.meta.url)) } },
        test: {
          globals: true, clearMocks: true, env: { FROM_CONFIG: 'a' }, setupFiles: './set-up.ts', globalSetup: './global.ts',
          include: ['*.spec.ts'], exclude: [...configDefaults.exclude, 'old.*'], includeSource: ['lib/*.ts'],
        },
      });`,
    '.env.test': 'VITE_FROM_FILE=b',
    'set-up.ts': 'globalThis.wasSetUp = true;',
    'global.ts': "export default ({ provide }) => { provide('port', 81); };",
    'defining.spec.ts': IMPORTS + DEFINING,
    'expecting.spec.ts': IMPORTS + EXPECTING,
    'spying.spec.ts': SPYING,
    'mocking.spec.ts': IMPORTS + MOCKING,
    'configured.spec.ts': `import { inject } from 'vitest';${CONFIGURED}`,
    'old.spec.ts': "test('is excluded', () => expect.unreachable());",
    '__snapshots__/expecting.spec.ts.snap': STORED,
    'kept.txt': 'text',
    'public/icon.svg': '<svg id="a"/>',
    'lib/look.module.css': '.wide { width: 1px }',
    'lib/picture.png': '',
    'lib/aliased.ts': 'export const aliased = 1;',
    'lib/helper.ts': "export const helper = '!';",
    'lib/partial.ts': "export const partial = 'real', kept = 1;",
    'lib/user.ts': "import { partial } from './partial'; export const viaHelper = partial;",
    'lib/manual.ts': "export const manual = 'real';",
    'lib/__mocks__/manual.ts': "import { kept } from '../partial'; export const manual = 'by hand ' + kept;",
    'lib/automatic.ts':
      'export const add = (a, b) => a + b, list = [1], count = 3; export class Box { size() { return 1; } }',
    'lib/spied.ts': 'export const read = () => 1;',
    'lib/slow.ts': 'await new Promise((resolve) => setTimeout(resolve, 5)); globalThis.isSlowDone = true; export {};',
    'lib/after-slow.ts': 'export const sawSlow = globalThis.isSlowDone;',
    'lib/inside.ts': `export const one = 1;
      if (import.meta.vitest) import.meta.vitest.test('stands in the source', () => expect(one).toBe(1));`,
    'node_modules/compiled/package.json': { name: 'compiled' },
    'node_modules/compiled/index.js': "exports.__esModule = true; exports.default = 'default'; exports.named = 1;",
    'node_modules/conditional/package.json': { exports: { development: './a.mjs', default: './b.mjs' } },
    'node_modules/conditional/a.mjs': "export const flavour = 'development';",
    'node_modules/conditional/b.mjs': "export const flavour = 'default';",
  };
}
