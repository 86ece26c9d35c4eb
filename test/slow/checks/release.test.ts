// Debug and release programs by way of `tsc`, `run` and `register`, each of which starts several processes.
import { join } from 'node:path';
import { check, test } from 'everycheck/test';
import { EXPLAINED, PROGRAM } from '../../compiler/release-program.js';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, REPOSITORY, until } from '../../support/project.js';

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
  check(EXPLAINED.test((await project.node(['out/main.js', '3'])).stderr));
  check((await project.run(['build', 'out', '--in-place', '--release'])).stdout.includes('removed 1 assert'));
  check(!project.read('out/half.js').includes('secret') && project.read('out/main.js') === untouched);
  check(/src.half\.ts:9:25/.test((await project.node(['--enable-source-maps', 'out/main.js', '101'])).stderr));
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
  check(EXPLAINED.test(debug.stderr) && EXPLAINED.test(registered.stderr));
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
