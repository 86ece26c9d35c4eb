// tsc is the judge: `--showConfig` says what a configuration comes to.
import { join, resolve } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { outDirsOf } from '../../../compiler/project/tsconfig.js';
import { createMembership } from '../../../compiler/project/tsconfig-files.js';
import { readTsconfig } from '../../../compiler/project/tsconfig-reader.js';
import { Project, REPOSITORY } from '../../support/project.js';

const SOURCES = [
  'a.ts',
  'src/b.ts',
  'src/b.spec.ts',
  'src/deep/c.ts',
  'src/.hidden/d.ts',
  'src/node_modules/e.ts',
  'out/f.ts',
  'v1.0/(g).ts',
];
const named = (name) => ({ compilerOptions: { jsxImportSource: name } });
const TOP = ['$', '{configDir}'].join('');
const BASES = {
  'configs/base.json': {
    compilerOptions: {
      target: 'ES2020',
      outDir: '../out',
      rootDir: '..',
      customConditions: ['own'],
      paths: { a: ['./a.ts'] },
    },
    include: ['../src'],
  },
  'configs/top.json': { extends: './base', compilerOptions: { outDir: `${TOP}/lib` }, exclude: [`${TOP}/src/deep`] },
  'node_modules/plain/tsconfig.json': named('plain'),
  'node_modules/plain/strict.json': named('plain strict'),
  'node_modules/plain/folder/tsconfig.json': named('plain folder'),
  'node_modules/@a/field/package.json': { main: 'index.js', tsconfig: './other.json' },
  'node_modules/@a/field/index.js': '',
  'node_modules/@a/field/other.json': named('field'),
  'node_modules/chosen/package.json': {
    exports: {
      '.': { import: './no.json', types: './types.json' },
      './code': { require: './index.js', types: './types.json' },
      './any/*': './*.json',
    },
  },
  'node_modules/chosen/index.js': '',
  'node_modules/chosen/no.json': named('no'),
  'node_modules/chosen/types.json': named('types'),
};
const CONFIGURATIONS = [
  {},
  { compilerOptions: { outDir: 'out' } },
  { compilerOptions: { outDir: '.\\out\\' }, exclude: ['src'] },
  { files: ['src\\b.ts'] },
  { files: ['a.ts'], include: ['src/**/*'], exclude: ['**/*.spec.ts', 'a.ts'] },
  { include: ['*', 'src/?.ts', 'src/.hidden', 'v1.0/*', 'src/node_modules'] },
  { include: ['**/deep/', 'v1.0', 'src/*/*'], exclude: ['src/de'] },
  { extends: '.\\configs\\base' },
  { extends: './configs/top.json' },
  { extends: ['./configs/top', 'plain', './configs/base.json'], include: ['a.ts'] },
  {
    extends: './configs/base',
    compilerOptions: { target: null, outDir: null, rootDir: null, paths: null, customConditions: null },
  },
  { extends: './configs/base', include: null },
  ...['plain/strict', 'plain/folder', 'plain\\strict.json', '@a/field', 'chosen', 'chosen/code', 'chosen/any/no'].map(
    (name) => ({ extends: name }),
  ),
  '\ufeff{\u00a0"compilerOptions"\u2003:\v{ /* "a": */ "jsxImportSource":\u200b"a//\u00a0,}", // b\r\f},\u3000}',
  '// nothing',
];

test('a configuration comes to what it does for tsc', async () => {
  const files = Object.fromEntries(CONFIGURATIONS.map((contents, index) => [`${index}.json`, contents]));
  const project = new Project({ ...BASES, ...files, ...Object.fromEntries(SOURCES.map((name) => [name, ''])) });
  const absolute = (path) => (path ? resolve(project.root, path) : undefined);
  const compare = async (name) => {
    const { stdout } = await project.node([
      join(REPOSITORY, 'node_modules/typescript/bin/tsc'),
      '--showConfig',
      '-p',
      name,
    ]);
    const { compilerOptions: options, files: listed } = JSON.parse(stdout);
    const ours = readTsconfig(project.path(name));
    const { target, jsxImportSource } = ours.compilerOptions;
    const got = [target, jsxImportSource, ours.outDir, ours.rootDir, ours.customConditions ?? [], ours.paths ?? {}];
    const folders = [options.outDir, options.rootDir].map(absolute);
    check(
      equal(got, [
        options.target,
        options.jsxImportSource,
        ...folders,
        options.customConditions ?? [],
        options.paths ?? {},
      ]),
      name,
    );
    check(equal(SOURCES.map(absolute).filter(createMembership(ours)).sort(), listed.map(absolute).sort()), name);
  };
  await Promise.all(Object.keys(files).map(compare));
});

test("a folder's outDirs are those of its project and of the projects that it refers to", () => {
  const project = new Project({
    'tsconfig.json': { compilerOptions: { outDir: 'lib' }, references: [{ path: 'tests.json' }] },
    'tests.json': { compilerOptions: { outDir: 'built/tests' } },
  });
  check(equal(outDirsOf(project.path('src')), [project.path('lib'), project.path('built/tests')]));
});
