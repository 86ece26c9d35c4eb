// The ways to a debug or release program that need no bundler.
import { existsSync } from 'node:fs';
import { check, equal, test, throws } from 'everycheck/test';
import { planBuild } from '../../compiler/build/plan.js';
import { Project } from '../support/project.js';
import { EXPLAINED, PROGRAM } from './release-program.js';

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
  check(EXPLAINED.test(debug.stderr) && debug.status === 1);
  check(release.stdout === '1.5 []\n');
  check(checked.status === 5 && checked.stderr.includes('negative'));
  check(/at half \(.*src.half\.ts:9:25\)\r?\n.*src.main\.ts:3:13/.test(thrown.stderr));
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
  const { status, stderr } = await project.run(['build', 'src']);
  check(status === 2 && stderr.includes('either --out-dir'));
  const plan = (source, out) => planBuild(project.path(source), out && project.path(out));
  for (const [source, out, complaint] of [
    ['src', 'src', 'is the input'],
    ['nest', '.', 'would be overwritten'],
    ['twins', 'out', 'would both become'],
    ['src', undefined, 'run tsc first'],
    ['absent', 'out', 'no file or folder'],
  ])
    check(throws(() => plan(source, out), complaint));
  // What an earlier build wrote inside the input is not built again.
  project.write({ 'nest/out/a.js': '' });
  check(plan('nest', 'nest/out').size === 2);
});

test('build warns of TypeScript that is imported and not built', async () => {
  const project = new Project({
    ...PROGRAM,
    'app/main.ts': PROGRAM['src/main.ts'],
    'app/typed.ts': "import { Size } from '@/half'; export let size: Size;",
  });
  const { status, stderr } = await project.run(['build', 'app', '--out-dir', 'out']);
  check(
    status === 0 && stderr === 'app/main.ts:2:23: warning: src/half.ts is imported, but lies outside what is built\n',
  );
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
