import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { findMutations, withMutation } from '../../dist/compiler/mutate/find.js';
import { instrument, isSwitchable } from '../../dist/compiler/mutate/instrument.js';
import { SWITCH } from '../../dist/compiler/mutate/switch-name.js';
import { parseUnit } from '../../dist/compiler/transform/unit.js';

const mutationsOf = (unit) => findMutations(unit).map((mutation, index) => ({ ...mutation, number: index + 1 }));
const mutantsOf = (text, file = 'a.ts') => findMutations(parseUnit(text, file)).map((own) => withMutation(text, own));

test.each([
  ['a + b', ['a - b']],
  ['a < b', ['true', 'false', 'a <= b', 'a >= b']],
  ['a ?? b', ['a && b']],
  ['a %= b', ['a *= b', 'void 0']],
  ['!a', ['a']],
  ['-a', ['+a']],
  ['a++', ['a--']],
  ['(a as number)++', ['(a as number)--']],
  ['(a as number) += b', ['(a as number) -= b', 'void 0']],
  ['let a = true', ['let a = false']],
  ['let a = 41n', ['let a = 42n']],
  ['let a = "x"', ['let a = ""']],
  ['let a = [b]', ['let a = []']],
  ['let a = { b }', ['let a = {}']],
  ['let a = () => b', ['let a = () => undefined']],
  ['a?.b', ['a.b']],
  ['a.trim()', ['a']],
  ['a.some(b)', ['a.every(b)']],
  ['let a = /^\\d/', ['let a = /\\d/', 'let a = /^\\D/']],
  ['while (a) { b(); }', ['while (false) { b(); }', 'while (a) {}']],
  ['switch (a) { case b: c(); }', ['switch (a) { case b: }']],
  ['a = b; c();', ['void 0; c();']],
  ['function a() { b = c; }', ['function a() {}']],
  ['exports.a = b; module.exports = c;', []],
  ['Math.abs(a)', ['a']],
  ['Math.floor(a | b) ** c', ['(a | b) ** c']],
  ['Math.pow(a, b), Math.sign(...c)', []],
  ['a() && b()', ['true', 'false', 'a() || b()', 'true && b()']],
  ['a() || b()', ['true', 'false', 'a() && b()']],
  ['a ?? b()', ['a && b()']],
])('%s has its mutants', (text, wanted) => {
  check(equal(mutantsOf(text), wanted));
});

test.each([
  ["check(a(b), 'c')", ["check(true, 'c')"]],
  ['ensure(a, () => b + 1, 2)', ['ensure(true, () => b + 1, 2)', 'ensure(a, () => b + 1, 3)']],
  ["check(true, { msg: 'a' })", ["check(false, { msg: 'a' })"]],
  ["check(a, { msg: 'b', code: c })", ["check(true, { msg: 'b', code: c })", 'check(a, {})']],
  ['check(a || b())', ['check(true)', 'check(false)', 'check(a && b())', 'check(a || false)']],
])('%s has mutants of its condition, and none of its message', (text, wanted) => {
  const head = "import { check, ensure } from 'everycheck';";
  check(
    equal(
      mutantsOf(head + text),
      wanted.map((mutant) => head + mutant),
    ),
  );
});

test.each([
  ['types', "type A = 1 | 'a' | `b`; interface B { a: true } declare const c = 1; let d: -1; enum E { a = 1 }"],
  ['imports', "import a from 'a' with { type: 'json' }; export * from 'b'; import('c'); require('d');"],
  ['directives', "'use strict'; 'use client';"],
  ['names', "class A { 'b'() {} } const { 'c': d } = e;"],
  ['undefined', 'a(void 0);'],
  ['what is logged', "console.log('a', b + 1); this.logger.warn(`c`);"],
  ['assert and DEBUG', "import { assert, DEBUG } from 'everycheck'; assert(a > 1, 'b'); if (DEBUG) { c(1); }"],
  ['an ignored statement', '// everycheck-ignore-mutants\nif (a > 1) {\n  b(2);\n}'],
  ['a line that Stryker is to leave', '// Stryker disable next-line all: why\na(1 + 2);'],
])('%s: no mutants', (_, text) => {
  check(equal(mutantsOf(text), []));
});

test('a comment reaches as far as it says', () => {
  const lastLines = (text) => mutantsOf(text).map((mutant) => mutant.split('\n').at(-1));
  check(equal(lastLines('// everycheck-ignore-mutants\na(1);\nb(2);'), ['b(3);']));
  check(equal(lastLines('// Stryker disable all\na(1);\n// Stryker restore all\nb(2);'), ['b(3);']));
  check(equal(lastLines('// Stryker disable ArithmeticOperator, StringLiteral\na("b" + 1);'), ['a("b" + 2);']));
});

// Code in which a careless edit would change how the rest is read.
const AWKWARD = `
const out = []
let a = 3, b = 4, none = null
const box = { list: [2, 1], self() { return this === box }, inner: { n: 1 } }
out.push(a)
!a || out.push('not')
a < b && out.push(a - -b, a+ +b, a-b, 1..toFixed(1), 2 ** -a, typeof!a)
out.push(a && b || none, (none ?? a) && b, a || b && none, none?.x.y, box?.self(), (box?.self)(), none?.[0], none?.())
delete box?.inner.n
out.push(box.inner, box.list.slice().sort().reverse(), \`\${a + 1}\`, /^[a-c]+\\d?(?=x)/.test('ab1x'), String.raw\`a\`)
function early(n) { 'use strict'; if (n > 0) { var seen = n } else return this; return seen }
out.push(early(1), early(0), (() => ({ a }))(), (() => a / b)())
rows: for (let i = 0; i < 3; i++) for (const j of [1, 2]) { if (j === 2) continue rows; out.push(i * j) }
for (const key of [1, 2, 3]) switch (key) { case 1: out.push('one'); case 2: let two = 2; out.push(two); break; default: out.push('d') }
class Base { constructor(n = 1) { this.n = n } static tag = 'base' }
class Derived extends Base { #own = false; constructor() { super(2); this.#own ||= true } get own() { return this.#own } }
function* count() { yield 1 + (yield 2) }
try { out.push(new Base().n, new Derived().own, Base.tag, [...count()]) } finally { out.push(a++ + --b) }
out.length
b = Math.abs(-b) * Math.floor(a / 2)
;({ a } = { a: a + 1 })
if (box.self() && !box.list.includes(9)) b += 1
out.push(b)
do a -= 1; while (a > 1)
return [out, a
  // between
  + b]`;

/** What a program gives, with one switch on. Its loops are counted, so that all of them end. */
function outcomeOf(code, active) {
  let steps = 0;
  const isOn = (number) => {
    if (++steps > 5000) throw new RangeError('endless');
    return number === active;
  };
  const program = new Function(SWITCH, code);
  try {
    return program(isOn);
  } catch (error) {
    return error.name;
  }
}

test('a switch does just what its mutant does when it is written in', () => {
  const unit = parseUnit(AWKWARD, 'a.cjs');
  const mutations = mutationsOf(unit);
  const instrumented = instrument(unit, mutations);
  check(instrumented.split('\n').length === AWKWARD.split('\n').length);
  check(equal(outcomeOf(instrumented), outcomeOf(AWKWARD)) && Array.isArray(outcomeOf(AWKWARD)));
  const switched = mutations.filter((mutation) => isSwitchable(mutation, unit));
  check(switched.length > 120);
  for (const mutation of switched) {
    const written = instrument(parseUnit(withMutation(AWKWARD, mutation), 'a.cjs'), []);
    check(equal(outcomeOf(instrumented, mutation.number), outcomeOf(written)), mutation.replacement);
  }
});

test.each([
  ['a.ts', readFileSync(join(import.meta.dirname, '../../src/stats/reshape.ts'), 'utf8')],
  ['b.ts', 'const a = <number>-b! + (c?.d! as 1); class E { constructor(private f = [1] as const) { g?.<1>(); } }'],
  [
    'c.tsx',
    'const a = <p id="b" c={d ? 1 : <i />}>{e && <b>{`f`}</b>}</p>; export default { g: async () => await h };',
  ],
])('every mutant of %s parses, and so does the file with them all', (file, text) => {
  const unit = parseUnit(text, file);
  const mutants = mutantsOf(text, file);
  check(mutants.length >= 6 && new Set([text, ...mutants]).size === mutants.length + 1);
  for (const mutant of [...mutants, instrument(unit, mutationsOf(unit))]) parseUnit(mutant, file);
});
