// tsc is the judge: each program must print what its output does, however it is run.
import { join } from 'node:path';
import { check, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../support/project.js';

const DECORATING = { experimentalDecorators: true, emitDecoratorMetadata: true };
const LIBRARY = `export class Service {}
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
    'metadata without strict',
    { ...DECORATING, strict: false },
    'ts',
    "import { noted } from './lib.js'; class A { @noted name: string | null; } console.log('babelHelpers.name'); // babelHelpers.other",
  ],
  ['an accessor', {}, 'ts', 'class A { accessor size = 1; } console.log(new A().size);'],
  ['await before a parenthesis', {}, 'ts', 'console.log(await (async () => 1)());'],
  ['JSX without imports', { jsx: 'react-jsx', jsxImportSource: 'views' }, 'tsx', 'console.log(<b />);'],
  ['import with require', {}, 'ts', "import path = require('node:path'); console.log(path.sep);"],
];

test.each(PROGRAMS)('%s', async (_, options, extension, text) => {
  const main = `src/main.${extension}`;
  const compilerOptions = { module: 'nodenext', target: 'es2022', outDir: 'tsc', rootDir: 'src', noCheck: true };
  const project = new Project({
    'tsconfig.json': { compilerOptions: { ...compilerOptions, ...options }, include: ['src'] },
    'node_modules/views/package.json': { type: 'module', exports: { './jsx-runtime': './index.js' } },
    'node_modules/views/index.js': 'export const jsx = (tag) => tag;',
    'src/lib.ts': LIBRARY,
    [main]: text,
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
});
