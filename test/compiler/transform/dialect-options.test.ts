import { check, equal, test, throws } from 'everycheck/test';
import { compile } from '../../../dist/compiler/index.js';

const BASE = { name: 'a.js', runnerPath: '/a.js', compilerOptions: {}, explain: true, strip: false, sourceMap: false };
const codeOf = (text, options) => compile(text, { ...BASE, ...options }).code;

function run(text, options, required = {}, jest = {}) {
  const exports = {};
  new Function('exports', 'require', 'jest', codeOf(text, options))(exports, () => required, jest);
  return exports;
}

test('isStrict puts plain CommonJS in strict mode', () => {
  const text = '#!/usr/bin/env node\nObject.freeze({}).added = 1;';
  check(throws(() => run(text, { isStrict: true }), TypeError));
  check(equal(run(text.replace('#!', '//'), {}), {}));
});

test('what a module passes on cannot be redefined, and its own exports can', () => {
  const text = "export { a } from 'x'; export * from 'x'; export const own = 1;";
  const exports = run(text, { asCommonJs: 'babel' }, { __esModule: true, a: 1, b: 2 });
  check(
    equal(
      ['a', 'b', 'own'].map((name) => Reflect.defineProperty(exports, name, { value: 0 })),
      [false, false, true],
    ),
  );
});

test('without interop, a default import is the property of that name', () => {
  const text = "import whole from 'x'; export const seen = whole;";
  check(run(text, { asCommonJs: 'tsc-without-interop' }, { default: 1 }).seen === 1);
  check(equal(run(text, { asCommonJs: 'tsc' }, { default: 1 }).seen, { default: 1 }));
});

test('hoists: false leaves a call where it stands', () => {
  for (const [hoists, wanted] of [
    [undefined, 'mock fn'],
    [false, 'fn mock'],
  ]) {
    const calls = [];
    run("jest.fn(); jest.mock('x');", { hoists }, {}, { fn: () => calls.push('fn'), mock: () => calls.push('mock') });
    check(calls.join(' ') === wanted);
  }
});

test.each([
  ["import { used } from 'y';", true],
  ['function used() {}', true],
  ['let used;', true],
  ['const used = jest.fn();', true],
  ['const used = { size: 1 };', false],
  ['', false],
])('a factory that uses what this declares is refused: %s', (declaration, isRefused) => {
  const text = `${declaration} const mockOther = make(); jest.mock('x', () => { const own = make(); return [used, own, mockOther]; });`;
  const work = () => codeOf(text, { checksMockFactories: true });
  check(isRefused ? throws(work, /Invalid variable access: used/) : work().includes('used'));
});

test('refusesNestedMocks allows hoisted calls at the top level alone', () => {
  const options = { refusesNestedMocks: true };
  check(
    codeOf("vi.mock('x'); const a = await vi.hoisted(() => 1); if (a) vi.doMock('y');", options).includes('doMock'),
  );
  check(throws(() => codeOf("if (1) { vi.mock('x'); }", options), /must stand at the top level/));
});

test('an eager glob is preloaded before the code of its module', async () => {
  const text =
    "calls.push('own'); () => [import.meta.glob(['./*.js'], { eager: true }), import.meta.glob('./lazy/*')];";
  const calls = [];
  const context = { meta: () => ({ glob: { preload: async (...given) => calls.push(given) } }) };
  const body = new Function('calls', `return ${codeOf(text, { preloadsGlobs: true })}`)(calls)(context);
  for await (const _ of body) check(calls.length === 0);
  check(equal(calls, [[['./*.js'], { eager: true }], 'own']));
});
