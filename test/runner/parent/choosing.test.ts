import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { check, describe, equal, test } from 'everycheck/test';
import { ProjectRunner } from '../../../dist/runner/api.js';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

const filesOf = ({ files }) => files.map(({ file }) => file);
const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

function git({ root }, ...words) {
  const identity = ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', '-c', 'commit.gpgsign=false'];
  execFileSync('git', [...identity, ...words], { cwd: root, stdio: 'pipe' });
}

function committed(files) {
  const project = new Project({ '.gitignore': 'node_modules\ngenerated', ...files });
  for (const words of [
    ['init', '-b', 'main'],
    ['add', '.'],
    ['commit', '-m', 'first'],
  ])
    git(project, ...words);
  return project;
}

async function planOf({ root }) {
  const runner = new ProjectRunner({ command: 'test', flags: { changed: true }, operands: [], workingFolder: root });
  const plan = await runner.plan();
  return { chosen: filesOf(plan), notes: plan.notes.join('\n') };
}

describe('--changed', { skip: lacks('git') }, () => {
  const files = {
    ...empty('plain.test.js', 'sum.ts', 'sum/index.ts', 'tool.js', 'README.md', 'rates.csv'),
    'sum.test.js': "import './sum';",
    'reads.test.js': "import 'node:fs';",
    'spawns.test.js': "import 'node:child_process';",
  };
  const ALL = ['plain', 'reads', 'spawns', 'sum'];

  test.each([
    ['an imported file', (project) => project.write({ 'sum.ts': ';' }), ['reads', 'spawns', 'sum'], 'may read'],
    ['a script that nothing imports', (project) => project.write({ 'tool.js': ';' }), ['reads', 'spawns'], 'may read'],
    ['data', (project) => project.write({ 'rates.csv': '1' }), ALL, 'all tests run, since rates.csv'],
    ['a lockfile', (project) => project.write({ 'bun.lock': '' }), ALL, 'since bun.lock'],
    ['a link', (project) => symlinkSync(project.path('sum'), project.path('to.js'), 'junction'), ALL, 'is a link'],
    ['a repository inside', (project) => git(project, 'init', 'vendor'), ALL, 'vendor is a submodule'],
    ['a deletion that uncovers a file', (project) => rmSync(project.path('sum.ts')), ['reads', 'spawns', 'sum'], ''],
    ['a manual mock', (project) => project.write({ '__mocks__/os.js': '' }), ALL, 'may stand in for a module'],
  ])('with %s', async (_, change, wanted, reason) => {
    const project = committed(files);
    change(project);
    const { chosen, notes } = await planOf(project);
    check(
      equal(
        chosen,
        wanted.map((name) => `${name}.test.js`),
      ),
    );
    check(notes.includes(reason), notes);
  });

  test('follows both conditions of a package.json, and scripts without an extension', async () => {
    const project = committed({
      ...empty('n.mjs', 'n.cjs', 'plain.test.js'),
      'package.json': { imports: { '#n': { import: './n.mjs', require: './n.cjs' } } },
      'bin/cli': "require('../n.cjs');",
      'a.test.cjs': "require('#n');",
      'b.test.cjs': "require('./bin/cli');",
    }).write({ 'n.cjs': ';' });
    check(equal((await planOf(project)).chosen, ['a.test.cjs', 'b.test.cjs']));
  });

  test('goes by the records of --incremental, where there are any', async () => {
    const reading = (name) => `import fs from 'node:fs'; fs.readFileSync('${name}');`;
    const project = committed({
      ...empty('a.csv', 'b.csv'),
      'a.test.js': reading('a.csv'),
      'b.test.js': reading('b.csv'),
    });
    project.write({ 'a.csv': '1' });
    check((await project.run(['--incremental'])).status === 0);
    check(equal(filesOf(await project.report(['--changed'])), ['a.test.js']));
  });

  test('runs what imports a file that git ignores', async () => {
    const project = committed({
      ...empty('generated/api.js', 'b.test.js'),
      'a.test.js': "import './generated/api.js';",
    });
    const { chosen, notes } = await planOf(project);
    check(equal(chosen, ['a.test.js']) && notes.includes('generated/api.js is not in git'));
  });

  test('may leave all shards empty, and names a shallow clone', async () => {
    const project = committed(empty('a.test.js', 'README.md')).write({ 'README.md': 'more' });
    for (const index of [1, 2]) await project.run(['--changed', `--shard=${index}/2`, `--reporter=json=${index}.json`]);
    const merged = await project.report(['merge', '1.json', '2.json']);
    check(merged.status === 0 && merged.tests.length === 0);
    git(project, 'commit', '-am', 'second');
    git(project, 'clone', '--no-local', '--depth=1', '.', 'copy');
    const { status, stderr } = await project.run(['--changed=HEAD~1'], { cwd: 'copy' });
    check(status === 2 && stderr.includes('shallow clone'));
  });
});

test('`run` with test files runs them all as tests', async () => {
  const project = new Project({
    'a.test.ts': '',
    'sub/b.test.ts': "test('b', () => { check(false); check(false); });",
  });
  const [both, mistyped] = await Promise.all([
    project.report(['run', 'a.test.ts', 'sub']),
    project.run(['run', 'a.test.ts', 'c.test.ts']),
  ]);
  check(both.status === 1 && both.counts.failedChecks === 2 && mistyped.status === 2);
});
