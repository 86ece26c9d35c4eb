import { check, equal, test } from 'everycheck/test';
import { IMPORTS, Project } from '../../support/project.js';

const shown = ({ values }) => values.map(({ source, value }) => `${source}: ${value}`).join('; ');

// The code of a test, and the values of each failure. Its other checks must hold.
const CASES = [
  ['let n = 0; check(++n === 5); check(n === 1);', ['++n: 1']],
  ['let reads = 0; const o = { get x() { return ++reads; } }; check(o.x === 0); check(reads === 1);', ['o.x: 1']],
  ['let v = 2; check(v !== (v = 2)); v = 1; check(v !== (v = 2));', ['v: 2; v = 2: 2']],
  ['const a = 0; const b = () => { throw 1; }; check(a && b());', ['a: 0']],
  [
    'const box = { items: [1] }; check(box?.items?.includes?.(1)); check(box?.items?.includes?.(3));',
    ['box?.items?.includes?.(3): false; box?.items: [ 1 ]'],
  ],
  ['const nil = null; check(nil?.a.b === undefined); check(nil?.a.b === 1);', ['nil?.a.b: undefined']],
  [
    'class A { m() { return this.k; } } class B extends A { k = 1; #x = 2; t() { check(super.m() === this.#x); } } new B().t();',
    [/^super.m\(\): 1; this.#x: 2/],
  ],
  ["check(typeof missing === 'string');", ["typeof missing: 'undefined'"]],
  [
    'const f = async (n, ms) => check(n === (await new Promise((r) => setTimeout(r, ms, 2)))); await Promise.all([f(1, 1), f(2, 9)]);',
    [/^n: 1; /],
  ],
  [
    'function* g(n) { check(n === (yield)); } const [a, b] = [g(1), g(2)]; a.next(); b.next(); a.next(5); b.next(2);',
    ['n: 1; yield: 5'],
  ],
  ['const f = (n) => { check(n !== 2 + (n > 0 ? f(n - 1) : 0)); return 0; }; f(3);', [/^n: 2; /]],
  ['const list = [1]; check(list.length === 0); list.push(2);', ['list.length: 1; list: [ 1 ]']],
  ['const b = 0; for (const a of [1, 0]) check(a && b);', ['a: 1; b: 0', 'a: 0']],
  ['const x = 1; aliased(x === 2); all.check(x === 3); required.check(x === 4);', ['x: 1', 'x: 1', 'x: 1']],
  [
    'const check = (...given) => given; const x = 1; aliased(equal(check(x > 2), [false])); nodeAssert.throws(() => nodeAssert(x > 2));',
    [],
  ],
  [
    'const x = 1; try { assert(x > 1); } catch (error) { check(error.values[0].value === "1"); } ensure(x > 2);',
    ['x: 1'],
  ],
  [
    'const f = (n = check(Math.abs(-1) === 2)) => n; f(); class C { field = check([1].length === 2); } new C();',
    [/Math.abs\(-1\): 1/, /length: 1/],
  ],
  ['const f = (n, _ = check(n !== 2 + (n > 0 ? f(n - 1) : 0))) => 0; f(3);', [/^n: 2; /]],
  [
    'let n = 3; class C { k = n--; _ = check(this.k !== 2 + (this.k > 0 ? +!new C() : 0)); } new C();',
    [/^this.k: 2; /],
  ],
  ['const list = [1, -2, -3]; check(list.every((n) => n > 0));', [/; list\[1\]: -2$/]],
  ['const box = { list: Int8Array.of(1, 0) }; check(box?.list?.every(Boolean) && true);', [/box\?.list\[1\]: 0/]],
  ['check([[1], [2, 0]].every((row) => row.every(Boolean)));', [/\[1\]: \[ 2, 0 \]$/]],
  [
    `const given = () => 1; const own = { every: (fn) => fn === given }; class List extends Array { every(fn) { return fn === given; } }
    check(own.every(given) && new List().every(given) && Object.assign([], own).every(given));
    const list = [7]; check(list.every(function (...all) { return this === own && equal(all, [7, 0, list]); }, own));`,
    [],
  ],
];

test('a failure shows the values that were evaluated, and the code means what it did', async () => {
  const head = `${IMPORTS} import { check as aliased, assert } from 'everycheck'; import * as all from 'everycheck/test';
    import nodeAssert from 'node:assert'; const required = require('everycheck');`;
  const body = CASES.map(([code], index) => `test('${index}', async () => { ${code} });`).join('\n');
  const report = await new Project({ 'package.json': {}, 'a.test.ts': head + body }).report();
  for (const [index, [code, wanted]] of CASES.entries()) {
    const got = report.test(`${index}`).failures.map(shown);
    const fits = (text, at) => (wanted[at] instanceof RegExp ? wanted[at].test(text) : text === wanted[at]);
    check(got.length === wanted.length && got.every(fits), [code, got]);
  }
});

test('the place and text are those of the original', async () => {
  const lines = [
    `\ufeff${IMPORTS}`,
    'interface Gap {',
    '  size: number;',
    '}',
    "const s = '😀é';\tcheck(",
    '\t(s as string) ===',
    "\t\t'😀');",
    "/* 😀 */ throw new Error('é');",
  ];
  const [first, second] = (await new Project({ 'a.test.ts': lines.join('\r\n') }).report()).tests[0].failures;
  check(equal([first.line, first.column, first.source], [5, 18, "(s as string) ===\r\n\t\t'😀'"]));
  check(equal([second.line, second.column], [8, 16]));
});
