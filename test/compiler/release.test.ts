// The ways to a debug or release program that need no bundler.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../support/lacks.js';
import { CLI, Project, REPOSITORY, until } from '../support/project.js';

const PROGRAM = {
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  'src/half.ts': `import { assert, check, DEBUG } from 'everycheck';
export function half(value: number): number {
  assert(
    value % 2 === 0,
    'secret',
  );
  if (DEBUG) console.log('secret');
  check(value >= 0, 'negative', 5);
  if (value > 99) throw new Error('large');
  return value / 2;
}`,
  'src/main.ts':
    "#!/usr/bin/env node\nimport { half } from '@/half';\nconsole.log(half(Number(process.argv[2])), process.argv.slice(3));",
  'src/data/notes.txt': 'kept',
};
const EXPLAINED = 'CheckError: secret\n  at src/half.ts:3:3\n  value % 2 === 0\n    value % 2  1\n    value  3\n';

test('build writes a debug and a release program, with maps to the original lines', async () => {
  const project = new Project(PROGRAM);
  const [, built] = await Promise.all([
    project.run(['build', 'src', '--out-dir', 'debug']),
    project.run(['build', 'src', '--out-dir', 'out', '--release']),
  ]);
  check(built.stdout === 'Built 2 files for release, copied 1, removed 1 assert\n');
  check(!/secret|assert|DEBUG/.test(project.read('out/half.js')) && project.read('out/data/notes.txt') === 'kept');
  check(project.read('out/main.js').startsWith('#!'));
  const runs = [
    ['debug/main.js', '3'],
    ['out/main.js', '3'],
    ['out/main.js', '-2'],
    ['--enable-source-maps', 'out/main.js', '101'],
  ];
  const [debug, release, checked, thrown] = await Promise.all(runs.map((words) => project.node(words)));
  check(debug.stderr === EXPLAINED && debug.status === 1);
  check(release.stdout === '1.5 []\n');
  check(checked.status === 5 && checked.stderr.includes('negative'));
  check(/at half \(.*src.half\.ts:9:25\)\r?\n.*src.main\.ts:3:13/.test(thrown.stderr));
});

test.each(['module', 'commonjs'])('--in-place strips what tsc made for a package of type %s', async (type) => {
  const project = new Project({
    ...PROGRAM,
    'package.json': { type },
    'src/main.ts': PROGRAM['src/main.ts'].replace('@/half', './half.js'),
    'tsconfig.json': {
      compilerOptions: { module: 'nodenext', outDir: 'out', rootDir: 'src', sourceMap: true, noCheck: true },
    },
  });
  await project.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  const untouched = project.read('out/main.js');
  await project.run(['build', 'out', '--in-place']);
  check((await project.node(['out/main.js', '3'])).stderr === EXPLAINED);
  check((await project.run(['build', 'out', '--in-place', '--release'])).stdout.includes('removed 1 assert'));
  check(!project.read('out/half.js').includes('secret') && project.read('out/main.js') === untouched);
  check(/src.half\.ts:9:25/.test((await project.node(['--enable-source-maps', 'out/main.js', '101'])).stderr));
});

test('build never overwrites its input, and writes nothing when a file does not parse', async () => {
  const project = new Project({
    ...PROGRAM,
    'src/broken.ts': '\nlet = ;',
    'twins/a.ts': '',
    'twins/a.js': '',
    'nest/nest/a.js': '',
    'nest/a.js': '',
  });
  const broken = await project.run(['build', 'src', '--out-dir', 'out']);
  check(broken.status === 1 && broken.stderr.includes('src/broken.ts:2:') && !existsSync(project.path('out')));
  for (const [words, complaint] of [
    ['src --out-dir src', 'is the input'],
    ['nest --out-dir .', 'would be overwritten'],
    ['twins --out-dir out', 'would both become'],
    ['src --in-place', 'run tsc first'],
    ['src', 'either --out-dir'],
    ['absent --out-dir out', 'no file or folder'],
  ]) {
    const { status, stderr } = await project.run(['build', ...words.split(' ')]);
    check(status === 2 && stderr.includes(complaint));
  }
  for (const _ of [1, 2]) await project.run(['build', 'nest', '--out-dir', 'nest/out']);
  check(equal(readdirSync(project.path('nest/out')), ['a.js', 'nest']));
});

test('build warns of TypeScript that is imported and not built', async () => {
  const project = new Project({
    ...PROGRAM,
    'src/typed.ts': "import { Size } from './half.js'; export let size: Size;",
  });
  const [main, typed] = await Promise.all(
    ['main', 'typed'].map((name) => project.run(['build', `src/${name}.ts`, '--out-dir', 'out'])),
  );
  check(main.stderr === 'src/main.ts:2:23: warning: src/half.ts is imported, but lies outside what is built\n');
  check(typed.status === 0 && typed.stderr === '');
});

test.each(['module', 'commonjs'])('run and register serve a package of type %s', async (type) => {
  const project = new Project({ ...PROGRAM, 'package.json': { type } });
  const register = ['--import', 'everycheck/register', 'src/main.ts', '3'];
  const [debug, release, checked, registered, stripped] = await Promise.all([
    project.run(['run', 'src/main.ts', '3']),
    project.run(['run', '--release', 'src/main.ts', '3', '--release', '-h']),
    project.run(['run', '--release', 'src/main.ts', '-2']),
    project.node(register),
    project.node(register, { env: { EVERYCHECK_RELEASE: '1' } }),
  ]);
  check(debug.stderr === EXPLAINED && registered.stderr === EXPLAINED);
  check(release.stdout === "1.5 [ '--release', '-h' ]\n" && stripped.stdout === '1.5 []\n');
  check(checked.status === 5 && checked.stderr.includes('half.ts:8:3'));
});

test('run passes signals on, and ends as the program does', { skip: lacks('signals') }, async () => {
  const project = new Project({
    'main.ts': "process.on('SIGTERM', () => process.exit(42)); setInterval(() => {}, 1000); console.log('up');",
  });
  const endings = ['SIGTERM', 'SIGHUP'].map(async (signal) => {
    const { child, output, ended } = project.start(process.execPath, [CLI, 'run', 'main.ts']);
    await until(() => output.stdout);
    child.kill(signal);
    return ended;
  });
  const [handled, killed] = await Promise.all(endings);
  check(handled.status === 42 && killed.signal === 'SIGHUP');
});

test('--release strips the code under test, and warns of a side effect', async () => {
  const report = await new Project({
    'lib.ts': "import { assert } from 'everycheck';\nexport let count = 0;\nassert(++count < 0);",
    'a.test.ts':
      "import { assert, DEBUG } from 'everycheck'; import { count } from './lib.js'; assert(count === 0 && !DEBUG); assert(false, 'stays');",
  }).report(['--release']);
  check(equal(report.messages('a.test.ts'), ['stays']));
  check(
    equal(
      report.tests[0].warnings.map(({ file, line }) => [file, line]),
      [['lib.ts', 3]],
    ),
  );
});

test('run and build load JSON, #imports and CommonJS as the runner does', async () => {
  const project = new Project({
    'package.json': { type: 'module', imports: { '#one': './one.js' } },
    'one.ts': 'export const one: number = 1;',
    'two.json': { two: 2 },
    'three.cts': "export const three: number = require('./two.json').two + 1;",
    'main.ts':
      "import { one } from '#one'; import data from './two.json'; import { three } from './three.cjs'; console.log(one, data.two, three);",
    'main.cts': 'export const isMain: boolean = require.main === module; console.log(isMain);',
  });
  await project.run(['build', '.', '--out-dir', 'out']);
  for (const { stdout, stderr } of await Promise.all([
    project.run(['run', 'main.ts']),
    project.node(['--no-warnings', 'out/main.js']),
  ])) {
    check(stdout === '1 2 3\n' && stderr === '', stderr);
  }
  check((await project.run(['run', 'main.cts'])).stdout === 'true\n');
});
