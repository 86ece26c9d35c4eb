// Our own coverage where other processes take part: tsc, c8, and the children of tests.
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { createRunner } from '../../dist/runner/node.js';
import { calling, LIBRARY, readLcov } from '../runner/coverage/own-sample.js';
import { runIn } from '../runner/coverage/run.js';
import { CLI, Project, REPOSITORY } from '../support/project.js';

test('a warm worker measures each run anew, with the processes that it starts', async () => {
  const starting = (name) =>
    `import { execFileSync } from 'node:child_process'; import './lib.js'; execFileSync(process.execPath, ['${name}']);`;
  const project = new Project({
    ...Object.fromEntries(['lib.js', 'one.js', 'two.js'].map((name) => [name, 'export const a = 1;\n'])),
    'a.test.js': starting('one.js'),
    'b.test.js': starting('two.js'),
  });
  const runner = await createRunner({ root: project.root, 'coverage-min': 100, jobs: 1, timeout: 30_000 });
  const [first, second] = [await runner.run(), await runner.run()];
  await runner.close();
  check(first.ok && second.ok, JSON.stringify(second));
});

test('compiled JavaScript is reported as its source', async () => {
  const project = new Project({
    'tsconfig.json': {
      compilerOptions: { module: 'nodenext', outDir: 'lib', rootDir: 'src', sourceMap: true },
      include: ['src'],
    },
    'src/used.ts': 'export function f(x: number) {\n  if (x) {\n    return 1;\n  }\n  return 2;\n}\n',
    'src/unused.ts': 'export const a = 1;\n',
    'a.test.ts': "import { f } from './lib/used.js'; check(f(0) === 2);",
  });
  await project.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  await runIn(project);
  const { 'src/used.ts': used, 'src/unused.ts': unused, ...others } = readLcov(project.read('coverage/lcov.info'));
  check(equal([used.missed, used.functions, unused.missed, others], [[3, 4], { f: 1 }, [1], {}]));
  await runIn(project, { exclude: ['src/used.ts'] });
  check(equal(Object.keys(readLcov(project.read('coverage/lcov.info'))), ['src/unused.ts']));
});

test('c8 around the command sees the original lines', async () => {
  const project = new Project({
    'src/sign.ts': LIBRARY,
    'src/types.ts': '',
    'a.test.ts': calling(1),
    'b.test.ts': calling(-1),
  });
  const c8 = [join(REPOSITORY, 'node_modules/c8/bin/c8.js'), '--temp-directory', 'counts', '--reporter', 'lcovonly'];
  check((await project.node([...c8, process.execPath, CLI])).status === 0);
  check(equal(readLcov(project.read('coverage/lcov.info'))['src/sign.ts'].missed, [12, 13, 14, 15, 17, 18]));
});

test('what child processes and threads run counts, together with what the test runs itself', async () => {
  const branches =
    'function pick(x) {\n  if (x) {\n    return 1;\n  }\n  return 2;\n}\nfunction idle() {\n  return 3;\n}\n';
  const project = new Project({
    'src/sign.ts': LIBRARY,
    'src/types.ts': 'export interface Only { types: true }',
    'src/both.js': branches.replaceAll('function', 'export function'),
    'src/old.cjs': `${branches}exports.pick = pick;\n`,
    'src/cli.js': "import { pick } from './both.js';\nimport old from './old.cjs';\npick(1);\nold.pick(1);\n",
    'src/forked.ts': "import { sign } from './sign.js';\nconst value: number = -1;\nsign(value);\n",
    'src/thread.js': `${branches}pick(0);\n`,
    'a.test.ts': `import { execFileSync, fork } from 'node:child_process'; import { once } from 'node:events';
      import { Worker } from 'node:worker_threads'; import { pick } from './src/both.js'; import old from './src/old.cjs';
      ${calling(1)} pick(0); old.pick(0);
      test('children', async () => {
        execFileSync(process.execPath, ['src/cli.js'], { env: {} });
        await Promise.all([once(fork('src/forked.ts'), 'exit'), once(new Worker('./src/thread.js'), 'exit')]);
      });`,
  });
  const report = await project.report(['--coverage', '--timeout', '30000']);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(report.problems, []));
  check(
    equal(Object.fromEntries(Object.entries(files).map(([name, { missed }]) => [name, missed])), {
      'src/both.js': [7, 8, 9],
      'src/cli.js': [],
      'src/forked.ts': [],
      'src/old.cjs': [7, 8, 9],
      'src/sign.ts': [12, 13, 14, 15, 17, 18],
      'src/thread.js': [3, 4, 7, 8, 9],
    }),
  );
  check(equal(files['src/both.js'].functions, { pick: 2, idle: 0 }));
  check(equal(files['src/sign.ts'].functions, { sign: 2, unused: 0, alsoUnused: 0 }));
});
