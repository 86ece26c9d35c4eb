import { createRequire } from 'node:module';
import { check, equal, level, test } from 'everycheck/test';
import fc from 'fast-check';
import { compile } from '../../../compiler/transform/compile.js';

test('generated conditions have the same result and effects with and without the transform', () => {
  const { expression } = fc.letrec((tie) => {
    const forms = [
      ...['===', '!=', '<', '+', '&&', '||', '??', ',', '**', 'in'].map((operator) => `(@ ${operator} @)`),
      ...[
        '@ === @',
        '!@',
        '(typeof @)',
        '(void @)',
        '(@ ? @ : @)',
        '(v = @)',
        '(v ||= @)',
        '(o.p = @)',
        '(delete o[@])',
        'f(@, @)',
        'f(...[@])',
        'o.m(@)',
        'o[@]',
        '[@, @].every(f)',
        'o?.list?.every(f, @)',
      ],
      ...[
        'o?.m?.(@)',
        'nil?.a?.m(@).b',
        'o?.p?.toFixed(@)',
        'nil?.a.b(@)',
        '(o?.m)(@)',
        '(@)?.p',
        '[@, , @]',
        '({ v, [@]: @ })',
        '`${@}x`',
        'o.m`${@}`',
        'new C(@)',
        '(() => @)()',
        '(yield @)',
        '([v] = [@])',
        'check(@)',
      ],
      '(function () {}).name',
    ];
    const filled = fc.tuple(fc.constantFrom(...forms), fc.array(tie('expression'), { minLength: 3, maxLength: 3 }));
    const leaf = fc.constantFrom(
      'v',
      'v++',
      '--v',
      '0',
      '1',
      "'p'",
      'null',
      'o',
      'o.p',
      'o.g',
      'nil',
      'f(v)',
      'this',
      'typeof missing',
    );
    return {
      expression: fc.oneof({ maxDepth: 4, withCrossShrink: true }, leaf, {
        weight: 4,
        arbitrary: filled.map(([form, parts]) =>
          form.split('@').reduce((text, rest, at) => `${text}(${parts[at - 1]})${rest}`),
        ),
      }),
    };
  });
  const require = createRequire(import.meta.url);
  const run = (code) => {
    const log = [];
    const note = (...parts) =>
      log.push(parts.map((part) => (Object(part) === part ? typeof part : String(part))).join()) % 2;
    // A stand-in for `check`, so that nothing fails: the transform must hand it the plain value.
    const load = (name) => (name === 'everycheck' ? { check: (value) => note('check', value) } : require(name));
    try {
      for (const value of new Function('require', 'note', code)(load, note)) note('yield', value);
    } catch (error) {
      note('throws', error.name);
    }
    return log;
  };
  let explained = 0;
  const isSame = (condition) => {
    const text = `const { check } = require('everycheck'); let v = 1; const nil = null; const f = (...a) => note('f', ...a);
      class C { constructor(a) { note('new', a); } } const o = { p: 2, get g() { return note('g'); }, m(a) { return note('m', this === o, a); } };
      return (function* () { check(${condition}); note(v, o.p); }).call(7);`;
    const { code } = compile(text, {
      name: 'a.cjs',
      packageType: undefined,
      compilerOptions: {},
      sourceMap: false,
      strip: false,
      explain: true,
    });
    explained += code.includes('__ec_0') ? 1 : 0;
    return equal(run(code), run(text));
  };
  fc.assert(fc.property(expression, isSame), { seed: 6, numRuns: 1500 * level ** 3 });
  check(explained > 1000);
});
