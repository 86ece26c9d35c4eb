// Our counters against Istanbul's own, in their places and in what they count when the code runs.
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { check, equal, test } from 'everycheck/test';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { instrument } from '../../../dist/runner/hosts/node/coverage/instrument/index.js';
import { fillLayout } from '../../../dist/runner/protocol/coverage-counts.js';

/** The two number things in different orders. */
function itemsOf({ statementMap, fnMap, branchMap, s, f, b }) {
  const place = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`;
  return [
    ...Object.entries(statementMap).map(([key, range]) => `statement ${place(range)} ${s[key]}`),
    ...Object.entries(fnMap).map(([key, { decl, loc }]) => `function ${place(decl)} ${place(loc)} ${f[key]}`),
    ...Object.entries(branchMap).map(([key, { type, locations }]) => `${type} ${locations.map(place)} ${b[key]}`),
  ].sort();
}

const OPTIONS = { counts: 'hits', ignoreClassMethods: ['render'], skipsVitestCode: false };

test.each([
  'let a = 0\nif (a) a++\nelse if (!a) if (a > 5) a--\nresult = a',
  'outer: for (const a of [1, 2]) inner: for (;;) if (a > 1) break outer; else continue outer',
  'let a = 0; do a++; while (a < 2) while (a < 4) a++; for (const k in { a }) result = k',
  'for (const a of [1, 2, 3]) switch (a) { case 1: case 2: break; /* istanbul ignore next */ case 4: a; default: }',
  'const f = () => ({}), g = function () {}, C = class {}; for (let h = () => 1; !result; ) result = [f.name, g.name, C.name, h.name, f()]',
  'function f(a = 1, { b = a } = {}) {} f(); f(2, { b: 3 }); result = (function () { "use strict"; return this })()',
  'result = (0 || (null ?? 1)) && /* istanbul ignore next */ (2 || 3) && (4 ? /* istanbul ignore next */ 5 : 6)',
  'class A { x = 1; static #y = () => 2; #z() { return 3 } get w() { return this.#z() } render() { return 4 } } result = new A().w',
  'const o = { m() {}, get g() { return 1 }, /* istanbul ignore next */ p: () => 2, /* istanbul ignore next */ q() { 3 } }; o.m()',
  '/* istanbul ignore if */ if (0) 1; /* istanbul ignore else */ if (1) 2; else 3; // istanbul ignore next\n// more\nif (1) 4',
  'try { throw 1 } /* istanbul ignore next */ catch { result = 1 } finally /* istanbul ignore next */ { 2 }',
])('%s', (code) => {
  const [theirs, ours] = [{}, { hits: new Float64Array(100) }];
  const instrumenter = createInstrumenter({ esModules: false, ignoreClassMethods: OPTIONS.ignoreClassMethods });
  runInNewContext(`var result; ${instrumenter.instrumentSync(code, 'a.js')}`, theirs);
  const made = instrument(code, { ...OPTIONS, file: 'a.js' });
  runInNewContext(`var result; ${made.code}`, ours);
  check(equal(itemsOf(fillLayout('a.js', made.layout, ours.hits)), itemsOf(theirs.__coverage__['a.js'])));
  check(JSON.stringify(ours.result) === JSON.stringify(theirs.result));
});

test('a source with types has the same places', () => {
  const file = new URL('../../../runner/hosts/node/coverage/rewrite.ts', import.meta.url);
  const text = readFileSync(file, 'utf8');
  const instrumenter = createInstrumenter({ esModules: true, parserPlugins: ['typescript'] });
  instrumenter.instrumentSync(text, 'a.ts');
  const { layout } = instrument(text, { ...OPTIONS, file: 'a.ts' });
  check(equal(itemsOf(fillLayout('a.ts', layout)), itemsOf(instrumenter.lastFileCoverage())));
});
