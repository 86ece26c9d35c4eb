import { check, equal, test } from 'everycheck/test';
import { compile } from '../../../compiler/transform/compile.js';

const HEAD = "const { assert, DEBUG } = require('everycheck');\n";
const strip = (text, name = 'a.cjs') =>
  compile(text, { name, packageType: undefined, compilerOptions: {}, sourceMap: false, strip: true, explain: false });

function logOf(code) {
  const log = [];
  const silent = { assert() {}, DEBUG: false };
  new Function('require', 'say', 'yes', 'no', code)(
    () => silent,
    (value) => log.push(value),
    true,
    false,
  );
  return log;
}

test.each([
  'if (no) assert(1); else say(1)',
  'if (yes) assert(1)\nsay(1)',
  'for (let i = 0; say(i) < 2; i++) assert(1)\nsay(9)',
  'do assert(1); while (say(1) < 2)',
  'name: assert(1)\nsay(1)',
  'say((() => assert(1))())',
  'say(yes && assert(1)); say((assert(1), 2)); say(no ? 1 : assert(1))',
  'const f = say\nassert(1)\n;(say)(1)',
  'const g = [say]\nassert(1)\n;[1].forEach(say)',
  'switch (1) { case 1: assert(1)\ndefault: say(1) }',
  'assert?.(assert(1)); say(1)',
  'function f() { assert(1); "use strict"; return typeof this } say(f())',
  'if (DEBUG) { say(0) } else say(1)',
  'if (!DEBUG) say(1); else say(0)',
  'if (yes) if (DEBUG) say(0); else say(1); else say(2)',
  'if (no) say(2); else if (DEBUG && yes) say(0)\nsay(1)',
  'if (DEBUG) { var hoisted = 1 } say(hoisted)',
  'DEBUG && say(0); say(DEBUG ? 0 : 1); say({ DEBUG }); say(DEBUG || 2)',
])('%j keeps its meaning', (text) => {
  const { code, warnings } = strip(HEAD + text);
  check(equal(logOf(code), logOf(HEAD + text)) && logOf(code).length > 0);
  check(!/assert|everycheck|say\(0\)/.test(code));
  check(warnings.length === 0);
});

test.each([
  ['a.ts', "import { assert } from 'everycheck'; const n = <number>1; assert(n satisfies number, 'secret');"],
  ['a.tsx', "import { assert } from 'everycheck'; export const a = <b>{assert(1, 'secret')}</b>;"],
  ['a.mts', "import { assert as verify } from 'everycheck'; verify(1, 'secret');"],
  ['a.cts', "import all = require('everycheck'); all.assert(1, 'secret');"],
  ['a.js', "import * as all from 'everycheck'; all['assert'](1, 'secret'); if (all.DEBUG) 'secret';"],
  ['a.js', "import { assert } from 'everycheck'; import { isValid } from './secret.js'; assert(isValid());"],
  ['a.cjs', "const verify = require('everycheck').assert; verify(1, 'secret');"],
  ['a.js', '"use strict"; const everycheck_1 = require("everycheck"); (0, everycheck_1.assert)(1, "secret");'],
  ['a.js', 'const all = __importStar(require("everycheck")); all.assert(1, "secret");'],
])('%s: %s leaves no trace', (name, text) => {
  const { code, removed } = strip(text, name);
  check(!/secret|everycheck|assert/.test(code) && removed === 1);
});

test('what only looks like it is untouched, and so are check and ensure', () => {
  const text = `import assert from 'node:assert'; import { check, ensure, assert as ours } from 'everycheck';
    assert(1, 'a'); function f(ours) { ours(2); } check(3, 'b', 4); ensure(5, 'c', 6); const o = { ours() {} }; o.ours(7);`;
  const { code, removed } = strip(text, 'a.js');
  check(removed === 0 && code.split('\n')[1] === text.split('\n')[1]);
});

test.each([
  ['let i = 0;\n  assert(i++ < 2)', 'side-effect', 3, 3],
  ['const list = [];\nassert(list.pop())', 'side-effect', 3, 1],
  ['[1].forEach(assert)', 'kept', 2, 13],
  ['export { assert }', 'kept', 2, 10],
  ["export * from 'everycheck'", 'kept', 2, 1],
])('%j is reported as %s', (text, kind, line, column) => {
  const { warnings } = strip(`import { assert } from 'everycheck';\n${text}`, 'a.js');
  check(
    equal(
      warnings.map((warning) => [warning.kind, warning.line, warning.column]),
      [[kind, line, column]],
    ),
  );
});
