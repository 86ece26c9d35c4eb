import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

test.concurrent('whatever was mocked, and however often, is as it was afterwards', async () => {
  const report = await new Project({
    'a.test.ts': `const key = Symbol(); class Base { inherited() {} }
      const api = Object.assign(new Base(), { plain() {}, [key]() {} }); Object.defineProperty(api, 'field', { get() {}, set() {}, configurable: true });
      const state = () => [Object.getOwnPropertyDescriptors(api), setTimeout, Date]; const before = state();
      const mockAll = () => { for (const name of ['plain', 'inherited', key]) mock.method(api, name); mock.getter(api, 'field'); mock.setter(api, 'field'); };
      const same = () => { check(equal(state(), before)); };
      describe('twice', () => { beforeEach(mockAll); test('again', mockAll); }); test('after twice', same);
      test('timers under', () => { mock.timers.enable(); mock.method(globalThis, 'setTimeout'); }); test('after under', same);
      test('timers over', () => { mock.method(globalThis, 'setTimeout'); mock.timers.enable(); }); test('after over', same);
      test('by hand', () => { mockAll(); mockAll(); mock.restoreAll(); same(); mockAll(); mockAll(); mock.reset(); same(); });
      test('frozen', () => { mockAll(); const locked = { get() {} }; mock.method(locked, 'get'); Object.freeze(locked); mockAll(); }); test('after frozen', same);
      const sealed = { get: () => 1 }; test('sealed', () => { mock.method(sealed, 'get', () => 2); Object.seal(sealed); }); test('after sealed', () => { check(sealed.get() === 1); });
      test('rejects', () => { Promise.reject(new Error('lost')); });`,
    'b.test.js': `import assert from 'node:assert'; import { mock, test } from 'node:test'; const api = { get: () => 1 };
      test('own', async (t) => { t.mock.method(api, 'get', () => 2); t.mock.method(api, 'get', () => 3);
        await t.test('inner', (inner) => { inner.mock.method(api, 'get', () => 4); }); assert.equal(api.get(), 3); });
      test('after own', () => assert.equal(api.get(), 1));
      test('own frozen', (t) => { const locked = { get() {} }; t.mock.method(locked, 'get'); Object.freeze(locked); });
      test('for the file', () => { mock.method(api, 'get'); Object.freeze(api); });`,
  }).report();
  const failed = report.tests.filter(({ status }) => status === 'failed').map(({ name }) => name);
  check(equal(failed, ['frozen', 'rejects', 'b.test.js', 'own frozen']), report.problems);
  for (const name of ['frozen', 'own frozen', 'b.test.js'])
    check(report.messages(name)[0].includes('get cannot be restored'));
  check(report.test('rejects').failures[0].detail.startsWith('Unhandled rejection'));
});

const STUBBED = {
  'Array.prototype':
    'push pop map filter find some every includes slice splice concat flatMap flat join forEach reverse toReversed entries',
  'String.prototype': 'replace replaceAll split slice startsWith endsWith includes',
  'RegExp.prototype': 'test exec',
  'Promise.prototype': 'then catch finally',
  'Map.prototype': 'get set has delete',
  'Set.prototype': 'add has delete',
  'WeakMap.prototype': 'get set',
  Promise: 'resolve all race',
  Object: 'assign keys entries',
  Math: 'min max ceil round random',
  JSON: 'parse stringify',
  Date: 'now',
  process: 'nextTick cwd on listeners hrtime',
  path: 'resolve relative isAbsolute join',
  fs: 'readFileSync writeSync writeFileSync',
};

const BODY = `
  describe('group', () => { beforeAll(() => {}); afterAll(() => {}); beforeEach(async () => {}); afterEach(() => {});
    test('passes', async ({ cleanup }) => { cleanup(() => {}); await null; check(true); });
    test('fails', { retries: 1 }, () => { for (let n = 0; n < 12; n++) check(n < 0); });
    test.each([[1], [2]])('throws %d', async () => { throw new Error('no'); });
    test('hangs', { timeout: 10 }, () => new Promise(() => {}));
    test('known', () => knownIssue('so', async () => { check(false); }));
    test.extend({ a: ({}, use) => use(1), b: [({}, use) => use(2), { scope: 'file' }] }).concurrent('fixed', ({ a, b }) => { check(a + b === 3); });
  });
  nodeTest('outer', async (t) => { await t.test('inner', (_, done) => done(new Error('no'))); });`;

test.concurrent('stubs of built-in methods change no result', async () => {
  const file = (
    stubs,
  ) => `import fs from 'node:fs'; import path from 'node:path'; import nodeTest from 'node:test'; const undo = [];\
    const stub = (object, key) => { const real = object[key]; undo[undo.length] = () => { object[key] = real; }; object[key] = () => undefined; };\
    afterAll(() => { for (let index = 0; index < undo.length; index++) undo[index](); }); ${stubs}${BODY}`;
  const files = { 'plain.test.ts': file('') };
  for (const [object, keys] of Object.entries(STUBBED))
    files[`${object}.test.ts`] = file(keys.replace(/\w+/g, `stub(${object}, '$&');`));
  files['iterator.test.ts'] = file('stub(Array.prototype, Symbol.iterator);');
  const report = await new Project(files).report(['-j1']);
  const resultsOf = (name) =>
    report.tests
      .filter((result) => result.file === name)
      .map(({ name, status, failures }) =>
        [name, status, ...failures.map(({ message, line, omitted }) => `${line} ${message} ${omitted}`)].join(),
      );
  check(resultsOf('plain.test.ts').length === 9);
  for (const name of Object.keys(files)) check(equal(resultsOf(name), resultsOf('plain.test.ts')), name);
});
