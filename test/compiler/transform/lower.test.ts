// tsc is the judge: each program must print what its output does, however it is run.
import { join } from 'node:path';
import { check, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../support/project.js';

const DECORATING = { experimentalDecorators: true, emitDecoratorMetadata: true };
const LIBRARY = `export class Service {} export enum Tone { Soft = 'soft' }
  export const h = (tag: string) => tag;
  export const noted = (_: object, key?: string) => console.log('decorated', key);
  Object.assign(Reflect, { metadata: (key: string, type: unknown) => () => console.log(key, type) });`;

const PROGRAMS = [
  [
    'an import that an assert shares with metadata',
    DECORATING,
    'ts',
    "import { assert } from 'everycheck'; import { noted, Service } from './lib.js'; @noted class A { constructor(s: Service) { assert(s instanceof Service); } }",
  ],
  [
    'an import that an assert shares with JSX',
    { jsx: 'React', jsxFactory: 'h' },
    'tsx',
    "import { assert } from 'everycheck'; import { h } from './lib.js'; assert(h); console.log(<b />);",
  ],
  [
    'a decorator on a declared field',
    { experimentalDecorators: true },
    'ts',
    "import { noted } from './lib.js'; class A { @noted declare id: number; }",
  ],
  [
    'metadata of exported and imported enums',
    DECORATING,
    'ts',
    `import { noted, Tone } from './lib.js'; export enum Level { Low, High = -2 } export enum Mixed { A = 1, B = 'b' }
      @noted class A { @noted level?: Level; @noted tone?: Tone; @noted mixed?: Mixed; constructor(a: Tone, b: Level) {} }`,
  ],
  [
    'metadata without strict',
    { ...DECORATING, strict: false },
    'ts',
    "import { noted } from './lib.js'; class A { @noted name: string | null; } console.log('babelHelpers.name'); // babelHelpers.other",
  ],
  [
    'standard decorators of every kind',
    {},
    'ts',
    `import { Service } from './lib.js'; type Unused = Service; Object.assign(Symbol, { metadata: Symbol() });
    const seen = (value: unknown, { kind, name, metadata, addInitializer }: any): any => {
      metadata[name] = kind; addInitializer(() => console.log('ready', name));
      if (kind === 'field') return (n: number) => n + 1;
    };
    function make() {
      @seen class Unused { @seen static s() {} @seen #n = 1; @seen accessor a = 2; @seen get n() { return this.#n; } constructor(public p = 3) {} }
      return Unused;
    }
    const made = new (make())(); console.log(made.n, made.a, made.p, made.constructor.name, { ...made.constructor[Symbol.metadata] });`,
  ],
  [
    'a standard decorator among assigned fields and JSX',
    { useDefineForClassFields: false, jsx: 'react', jsxFactory: 'h' },
    'tsx',
    "import { h } from './lib.js'; class A { gone?: 1; @((_: unknown) => (tag: string) => tag + '!') tag = <b />; } console.log({ ...new A() });",
  ],
  ['an accessor', {}, 'ts', 'class A { accessor size = 1; } console.log(new A().size);'],
  ['await before a parenthesis', {}, 'ts', 'console.log(await (async () => 1)());'],
  ['JSX without imports', { jsx: 'react-jsx', jsxImportSource: 'views' }, 'tsx', 'console.log(<b />);'],
  ['import with require', {}, 'ts', "import path = require('node:path'); console.log(path.sep);"],
];

async function checkAgainstTsc(main, options, files) {
  const compilerOptions = { module: 'nodenext', target: 'es2022', outDir: 'tsc', rootDir: 'src', noCheck: true };
  const project = new Project({
    'tsconfig.json': { compilerOptions: { ...compilerOptions, ...options }, include: ['src'] },
    'node_modules/views/package.json': { type: 'module', exports: { './jsx-runtime': './index.js' } },
    'node_modules/views/index.js': 'export const jsx = (tag) => tag;',
    'src/lib.ts': LIBRARY,
    ...files,
  });
  await Promise.all([
    project.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]),
    project.run(['build', 'src', '--out-dir', 'out', '--release']),
  ]);
  const [wanted, built, report] = await Promise.all([
    project.node(['tsc/main.js']),
    project.node(['out/main.js']),
    project.report([main]),
  ]);
  check(wanted.status === 0 && wanted.stdout !== '', wanted.stderr);
  check(built.stdout === wanted.stdout, built.stderr);
  check(report.tests[0].output === wanted.stdout, report.problems);
  return project;
}

test.each(PROGRAMS)('%s', async (_, options, extension, text) => {
  await checkAgainstTsc(`src/main.${extension}`, options, { [`src/main.${extension}`]: text });
});

test('a package without a type is the CommonJS that its tsconfig asks for', async () => {
  // The metadata itself is not printed: for a class that is not set yet it is Object here, and undefined from tsc.
  const entity = (name, other) =>
    `import { ${other} } from './${other}'; export class ${name} { @(() => console.log(typeof ${other})) link: ${other}; }`;
  const project = await checkAgainstTsc(
    'src/main.ts',
    { ...DECORATING, module: 'commonjs' },
    {
      'package.json': {},
      'node_modules/hidden/index.js': 'Object.assign(exports, { size: 1 });',
      'src/User.ts': entity('User', 'Photo'),
      'src/Photo.ts': entity('Photo', 'User'),
      'src/mixed.ts': "import { sep } from 'node:path'; module.exports = { sep };",
      'src/guarded.ts': 'export const isImported = !!module.parent;',
      'src/main.ts': `import { size } from 'hidden'; import { User } from './User'; import { sep } from './mixed';
      import { isImported } from './guarded'; console.log(size, User.name, sep, isImported);`,
      'user.mjs': "import { User } from './out/User.js'; console.log(User.name);",
    },
  );
  check((await project.run(['run', 'src/main.ts'])).stdout === (await project.node(['tsc/main.js'])).stdout);
  check((await project.node(['user.mjs'])).stdout.endsWith('\nUser\n'));
});

// tsc 7 always has esModuleInterop, so it cannot judge this.
test('in CommonJS, a function imported as a namespace can be called', async () => {
  const project = new Project({
    'package.json': { type: 'commonjs' },
    'node_modules/twice/index.js': 'module.exports = Object.assign((n) => 2 * n, { unit: 1 });',
    'main.ts': `import * as twice from 'twice'; import * as Emitter from 'node:events'; class Bus extends Emitter {}
      console.log(twice(twice.unit), new Bus() instanceof require('node:events'), typeof new Emitter().on);`,
  });
  const [report, ran] = await Promise.all([project.report(['main.ts']), project.run(['run', 'main.ts'])]);
  check(report.tests[0].output === '2 true function\n' && ran.stdout === '2 true function\n', report.problems);
});
