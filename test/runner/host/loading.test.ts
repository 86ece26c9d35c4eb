import { symlinkSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { IMPORTS, Project } from '../../support/project.js';
import { WarmProject } from './warm-project.js';

const warm = new WarmProject();

test('specifiers resolve as tsc and Node resolve them', { skip: lacks('symbolic links') }, async () => {
  const project = warm.replace({
    'package.json': { name: 'own', type: 'module', exports: './src/sum.js', imports: { '#sum': './src/sum.js' } },
    'config/base.json': '{ // paths\n"compilerOptions": { "paths": { "@/*": ["../src/*"], }, }, }',
    'tsconfig.json': { extends: './config/base' },
    'src/sum.ts': 'export const sum = (a: number, b: number) => a + b;',
    'src/folder/index.ts': "export * from '../sum';",
    'src/data.json': { size: 3 },
    'packages/linked/package.json': { name: 'linked', type: 'module', exports: './index.ts' },
    'packages/linked/index.ts': "export { sum } from '../../src/sum.js';",
    'node_modules/dual/package.json': { exports: { import: './a.mjs', require: './b.cjs' } },
    'node_modules/dual/a.mjs': "export default await Promise.resolve('import');",
    'node_modules/dual/b.cjs': "module.exports = 'require';",
    'a.test.ts': `${['./src/sum.js', './src/sum', './src/sum.ts', './src/folder', '@/sum', '#sum', 'own', 'linked'].map((from, index) => `import { sum as s${index} } from '${from}';`).join('')}
      import data from './src/data.json' with { type: 'json' }; import bare from './src/data.json'; import dual from 'dual';
      import { createRequire } from 'node:module';
      test('one module', () => { check(new Set([s0, s1, s2, s3, s4, s5, s6, s7]).size === 1 && s0(1, 2) === 3); });
      test('JSON', () => { check(data.size === 3 && bare === data); });
      test('conditions', () => { check(dual === 'import' && createRequire(import.meta.url)('dual') === 'require'); });
      test('URLs', async () => {
        check((await import(new URL('./src/sum.ts', import.meta.url).href)).sum === s0);
        check((await import('./src/sum.js?again')).sum !== s0);
        check((await import('data:text/javascript,export default 4')).default === 4);
        check(import.meta.resolve('#sum').endsWith('/src/sum.ts') && import.meta.resolve('fs') === 'node:fs');
        check(await rejects(import('absent'), { code: 'ERR_MODULE_NOT_FOUND' }));
        check(await rejects(import('./notes.yaml'), /\\.yaml files are not code/)); });`,
    'notes.yaml': 'a: 1',
  });
  symlinkSync(project.path('packages/linked'), project.path('node_modules/linked'), 'junction');
  const report = await project.report();
  check(equal(report.problems, []) && report.counts.passed === 4);
});

test("TypeScript's own syntax runs, or is refused by name", async () => {
  const report = await warm
    .replace({
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true, jsx: 'react', jsxFactory: 'h' } },
      'types.ts':
        'export interface Shape { size: number } export type Size = number; export const enum Unit { Metre = 2 }',
      'barrel.ts': "import { Size } from './types.js'; export { Shape, Unit } from './types.js'; export { Size };",
      'view.tsx': 'import { h } from \'./h.js\'; export const view = <b id="x">text</b>;',
      'h.ts': 'export const h = (...parts: unknown[]) => parts;',
      'a.test.ts': `import { Shape, Size, Unit } from './barrel.js'; import { view } from './view.js';
      enum Colour { Red, Green } namespace Space { export const size: Size = 1; }
      const seen: string[] = []; const note = (_: object, key: string) => { seen.push(key); };
      class Box implements Shape { constructor(readonly size: number) {} @note open() {} }
      test('runs', async () => {
        check(Colour.Green === 1 && Space.size === 1 && Unit.Metre === 2 && new Box(3).size === 3);
        { using a = { [Symbol.dispose]: () => seen.push('sync') }; await using b = { [Symbol.asyncDispose]: async () => seen.push('async') }; }
        check(equal(seen, ['open', 'async', 'sync'])); check(equal(view, ['b', { id: 'x' }, 'text'])); });`,
      'variable.test.ts': 'namespace Q { export let x = 1; export const bump = () => x++; }',
      'merged.test.ts': 'namespace Q { export const x = 1; } namespace Q { export const y = x; }',
      'standard/tsconfig.json': {},
      'standard/b.test.ts': '\nclass A { @((method) => method) run() {} }',
    })
    .report();
  check(report.statuses.runs === 'passed', report.problems);
  for (const name of ['variable', 'merged'])
    check(report.messages(`${name}.test.ts`)[0].endsWith('not supported; write Q.x'));
  check(report.statuses['standard/b.test.ts'] === 'passed');
});

// Each prints what it sees, and plain Node says what that should be.
const PROGRAMS = {
  'live bindings': {
    main: "import { count, bump } from './a.js'; import * as a from './a.js'; import { again } from './b.js'; bump(); console.log(count, a.count, again, { count }); try { count = 5; } catch (e) { console.log(e.name); }",
    a: 'export let count = 0; export function bump() { count++; console.log(this); }',
    b: "export { count as again } from './a.js';",
  },
  cycles: {
    main: "import './a.js';",
    a: "import './b.js'; export function hoisted() { return 1; } export const late = 2; export default function () {} console.log('a');",
    b: "import made, { hoisted, late } from './a.js'; console.log(hoisted(), made.name); try { late; } catch (e) { console.log(e.name); }",
  },
  'top-level await': {
    main: "import { value } from './a.js'; import './b.js'; console.log('main', value);",
    a: "console.log('a starts'); export const value = await new Promise((r) => setTimeout(r, 5, 1)); console.log('a ends');",
    b: "console.log('b');",
  },
  'cycles that await': {
    main: "import './a.js'; import './c.js';",
    a: "import './b.js'; await new Promise((r) => setTimeout(r, 5)); export const value = 1;",
    b: "import { value } from './a.js'; export const read = () => value;",
    c: "import { read } from './b.js'; console.log(read());",
  },
  'writes to stdout': {
    main: "import { Readable } from 'node:stream'; import { pipeline } from 'node:stream/promises'; console.log('first'); await pipeline(Readable.from(['piped']), process.stdout);",
  },
  namespaces: {
    main: "import * as all from './a.js'; console.log(Object.keys(all), all[Symbol.toStringTag], Object.getPrototypeOf(all), Object.isExtensible(all), all.inner.only, all['a b'], all.default.name, this);",
    a: "export * from './b.js'; export * from './c.js'; export * as inner from './b.js'; export * from './a.js'; const z = 1; export { z, z as 'a b' }; export default class {}",
    b: 'export const both = 1, only = 2; export default 3;',
    c: 'export const both = 2;',
  },
  'import()': {
    main: `const pending = import('./a.js'); console.log('first'); console.log((await pending) === (await import('./a.js')));
      for (const _ of [1, 2]) await import('./b.js').catch((e) => console.log(e.message));
      await import('./c.js').catch((e) => console.log(e.name)); console.log(import.meta.url.split('/').pop(), import.meta.filename.slice(import.meta.dirname.length + 1));`,
    a: "console.log('a');",
    b: "console.log('b'); throw new Error('once');",
    c: "import { nothing } from './a.js'; console.log('never');",
  },
  CommonJS: {
    main: "import './b.js'; import whole, { named } from './a.cjs'; import { named as starred } from './c.js'; console.log(whole.default, named, starred, await whole.later);",
    'a.cjs':
      "console.log('a', require('./b.js').default, require('./b.js').__esModule, typeof module, this === exports); exports.__esModule = true; exports.default = 1; exports.named = 2; exports.later = import('./b.js').then((b) => b.default);",
    b: "console.log('b', typeof require); export default 7;",
    c: "export * from './a.cjs';",
  },
  packages: {
    'package.json': { type: 'module', imports: { '#path': { node: 'path' }, '#own/*': './*' } },
    'node_modules/closed/package.json': { exports: { './open': './open.mjs' } },
    'node_modules/closed/open.mjs': '',
    a: 'export default import.meta.url.split("/").pop();',
    main: `import fs from 'node:fs'; import { sep } from '#path'; import own from '#own/a.js?again';
      const codeOf = (name) => import(name).then(() => 'found', (e) => e.code); const late = 'late' + process.pid;
      console.log(sep, own, await codeOf('closed/open'), await codeOf('closed/other.js'), await codeOf(late));
      fs.mkdirSync('node_modules/' + late); fs.writeFileSync('node_modules/' + late + '/index.js', ''); console.log(await codeOf(late));`,
  },
  'built-in modules': {
    main: `import fs, { existsSync } from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
      try { fs.readFileSync('absent'); } catch (e) { console.log(e instanceof Error, e.code); }
      const original = fs.existsSync; fs.existsSync = () => 'fake'; console.log(existsSync('absent')); syncBuiltinESMExports(); console.log(existsSync('absent')); fs.existsSync = original;`,
  },
};

test.each(Object.entries(PROGRAMS))('%s mean what they mean in Node', async (_, modules) => {
  const project = warm.replace(
    Object.fromEntries(Object.entries(modules).map(([name, text]) => [name.includes('.') ? name : `${name}.js`, text])),
  );
  const [plain, report] = await Promise.all([project.node(['main.js']), project.report(['main.js'])]);
  check(plain.status === 0 && plain.stdout !== '', plain.stderr);
  check(equal(report.problems, []));
  check(report.tests[0].output === plain.stdout);
});

test('a listener for exit gets the exit code', async () => {
  const report = await warm.replace({ 'a.test.ts': "process.on('exit', console.log); process.exitCode = 3;" }).report();
  check(report.tests[0].output === '3\n');
});

test('WebAssembly is imported wherever Node imports it', async () => {
  const project = warm.replace({
    // The magic number and the version, a function type, an import of `f` from ./f.js, and its export as `g`.
    'pass.wasm': Buffer.from('\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x02\x0c\x01\x06./f.js\x01f\0\0\x07\x05\x01\x01g\0\0'),
    'f.js': 'export let calls = 0; export const f = () => void calls++;',
    'main.js':
      "import { g } from './pass.wasm'; import { calls } from './f.js'; g(); if (calls !== 1) throw new Error('two instances');",
  });
  const [plain, report] = await Promise.all([project.node(['main.js']), project.report(['main.js'])]);
  check(report.ok === (plain.status === 0), report.problems);
});

test('TypeScript in a CommonJS package has the variables and the interop that tsc gives it', async () => {
  const report = await warm
    .replace({
      'package.json': {},
      'node_modules/compiled/index.js': "exports.__esModule = true; exports.default = 'inner';",
      'assigned.ts': "import path = require('node:path'); export = { separator: path.sep };",
      'lib.ts': 'export default 5; export const folder = __dirname;',
      'a.test.ts': `import inner from 'compiled'; import assigned from './assigned'; import { folder } from './lib';
      test('imports', () => { check(inner === 'inner' && assigned.separator.length === 1 && folder === process.cwd() && require('./lib').default === 5); });`,
      'b.test.cts':
        "const { test, check } = require('everycheck/test'); test('requires', () => { check(require('./lib.js').default === 5 && require.main === module); });",
    })
    .report();
  check(equal(report.statuses, { imports: 'passed', requires: 'passed' }), report.problems);
});

test.each([
  ['nodenext', 'import'],
  ['commonjs', 'require'],
])('with module %s, import() in CommonJS TypeScript takes the condition %s', async (module, condition) => {
  const report = await warm
    .replace({
      'package.json': {},
      'tsconfig.json': { compilerOptions: { module } },
      'node_modules/dual/package.json': { exports: { import: './a.mjs', require: './b.cjs' } },
      'node_modules/dual/a.mjs': "export const chosen = 'import';",
      'node_modules/dual/b.cjs': "exports.chosen = 'require';",
      'a.test.ts': `test('t', async () => { check((await import('dual')).chosen === '${condition}'); });`,
    })
    .report();
  check(equal(report.statuses, { t: 'passed' }));
});

test('an alias may name the folder of a package, and .js may mean .jsx', async () => {
  const report = await warm
    .replace({
      'tsconfig.json': { compilerOptions: { paths: { '@/shared': ['./libraries/shared'] } } },
      'libraries/shared/package.json': {},
      'libraries/shared/index.ts': "export { one } from './view.js';",
      'libraries/shared/view.jsx': 'export const one = 1;',
      'a.test.ts': "import { one } from '@/shared'; check(one === 1);",
    })
    .report();
  check(report.counts.checks === 1 && report.ok, report.problems);
});

test('a module that a test rewrites is read again', async () => {
  const file = (value) => `import fs from 'node:fs'; test('${value}', async () => {
    fs.writeFileSync('made.ts', 'export default ${value};'); check((await import('./made.ts')).default === ${value}); });`;
  const report = await warm.replace({ 'a.test.ts': file(1), 'b.test.ts': file(2) }).report();
  check(equal(report.statuses, { 1: 'passed', 2: 'passed' }));
});

test.each(['my app (v2)/#1 100%', 'test/project', 'node_modules/project'])(
  'a project in %s works as anywhere else',
  async (folder) => {
    const body = `${IMPORTS}\ninterface Gap {\n}\nimport { parse } from './lib.js';\ntest('t', () => { check(throws(() => parse(''), { code: 3 }));\n  parse(''); });`;
    const report = await new Project(
      {
        'lib.ts':
          "import { check } from 'everycheck';\nexport function parse(text: string) { check(text !== '', 'empty', 3); }",
        '[id].test.ts': body,
        'shebang.test.ts': `#!/usr/bin/env node\n${body.replace('\n', '')}`,
        'utf16.test.ts': Buffer.from(`\ufeff${body.replaceAll('\n', '\r\n')}`, 'utf16le'),
      },
      { folder },
    ).report(['[id].test.ts', 'shebang.test.ts', 'utf*.ts']);
    check(report.tests.length === 3);
    for (const { file, failures } of report.tests) {
      check(
        equal(
          failures.map(({ stack }) => stack),
          [['parse (lib.ts:2:39)', `${file}:6:3`]],
        ),
      );
    }
  },
);

test('a file in an old code page gets a warning with the place', async () => {
  const report = await warm
    .replace({
      'a.test.js': Buffer.from("\nexport const name = 'caf\u00e9';", 'latin1'),
    })
    .report();
  const [{ message, line, column }] = report.tests[0].warnings;
  check(message.includes('not UTF-8') && line === 2 && column === 25);
});

test('a failure to load has a place in the project, whoever threw it', async () => {
  const specifiers = ['thrower', 'needs-absent', './bad.json', './throws-null.js', 'node:absent', './broken/a.ts'];
  const report = await warm
    .replace({
      'node_modules/thrower/index.js': "throw new Error('from the package');",
      'node_modules/needs-absent/index.js': "require('absent');",
      'bad.json': '{',
      'throws-null.js': 'throw null;',
      'broken/tsconfig.json': '{',
      'broken/a.ts': 'export {};',
      ...Object.fromEntries(
        specifiers.flatMap((specifier, index) => [
          [`${index}.test.js`, `import './via${index}.js';`],
          [`via${index}.js`, `import 'node:os';\nimport '${specifier}';`],
        ]),
      ),
    })
    .report();
  const places = report.tests.map(({ failures: [{ file, line }] }) => `${file}:${line}`);
  check(
    equal(
      places,
      specifiers.map((_, index) => `via${index}.js:2`),
    ),
    report.problems,
  );
  check(/^from the package\nat .*thrower.index\.js:1:7/.test(report.messages('0.test.js')[0]));
});
