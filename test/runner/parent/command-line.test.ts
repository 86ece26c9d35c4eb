import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { check, describe, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

const names = ({ tests }) => tests.map(({ name }) => name);
const one = (name, body = '') => `test('${name}', () => { ${body} });`;

describe('wrong usage', () => {
  const project = new Project({ 'test/cart.test.ts': one('adds'), 'empty/readme.md': '' });

  test.each([
    ['--greb x', 'unknown flag --greb; did you mean --grep?'],
    ['test/cart.test.ts test/crat.test.ts', 'nothing matches test/crat.test.ts; did you mean test/cart.test.ts?'],
    ['--grep absent', 'no test matches --grep absent'],
    ['--jobs 0', '--jobs must be a whole number of at least 1, not "0"'],
    ['--timeout', '--timeout needs a value'],
    ['--isolate threads', 'must be modules or process'],
    ['--quiet=loud', '--quiet takes no value'],
    ['--reporter jnuit', 'did you mean junit?'],
    ['--reporter tap=x --reporter csv=x', 'two reporters would write'],
    ['--out-dir x', 'a flag of "everycheck build"'],
    ['--exclude test', 'no test files were found'],
    ['--require x', 'use --import'],
    ['--changed', 'could not ask git'],
    ['test/cart.test.ts:9', 'no test is at test/cart.test.ts:9'],
  ])('everycheck %s', async (words, complaint) => {
    const { status, stdout, stderr } = await project.run(words.split(' '));
    check(status === 2 && stdout === '');
    check(stderr.includes(complaint) && stderr.split('\n').length === 2);
  });

  test.each([
    [{ timout: 1 }, 'unknown setting "timout"'],
    [{ jobs: '2' }, '"jobs"'],
    [[], 'must be an object'],
  ])('the settings %j', async (everycheck, complaint) => {
    const { status, stderr } = await new Project({ 'package.json': { everycheck } }).run();
    check(status === 2 && stderr.includes(complaint));
  });

  test('--help, --version and --allow-empty are not', async () => {
    const [help, version, empty] = await Promise.all(
      [['--help'], ['--version'], ['empty', '--allow-empty']].map((words) => project.run(words)),
    );
    check(help.stdout.split('\n').every((line) => line.length <= 80) && help.stdout.includes('--bail[=N]'));
    check(/^\d+\.\d+\.\d+\n$/.test(version.stdout));
    check(help.status === 0 && version.status === 0 && empty.status === 0);
  });
});

test('settings come from package.json, and flags win', async () => {
  const project = new Project({
    'package.json': { type: 'module', everycheck: { level: 2, failOnWarn: true, import: './setup.ts', cache: false } },
    'setup.ts': "import { beforeEach } from 'everycheck/test'; beforeEach(() => { console.log('set up'); });",
    'sub/a.test.ts': one('t', 'check(level === 2);'),
  });
  const [stored, typed] = await Promise.all([project.report([], { cwd: 'sub' }), project.report(['--level', '3'])]);
  check(stored.status === 0 && stored.tests[0].output === 'set up\n');
  check(typed.status === 1);
});

test('--grep, file:LINE and --list choose within a file', async () => {
  const project = new Project({
    'a.test.ts': [
      "describe('group', () => {",
      "  test('one', () => {",
      '  });',
      '  test.each([',
      '    1, 2,',
      "  ])('row %d', () => {});",
      '});',
      one('two', 'throw 1;'),
    ].join('\n'),
  });
  const runs = [['--grep', 'group (one|row 2)'], ['a.test.ts:3'], ['a.test.ts:4'], ['a.test.ts:7', 'a.test.ts:8']];
  const [grepped, inside, table, group] = await Promise.all(runs.map((words) => project.report(words)));
  check(equal(names(grepped), ['group > one', 'group > row 2']));
  check(equal(names(inside), ['group > one']));
  check(equal(names(table), ['group > row 1', 'group > row 2']));
  check(group.tests.length === 4);
  const { stdout, status } = await project.run(['--list', '--grep', 'o$|one']);
  check(stdout === 'a.test.ts > group > one\na.test.ts > two\n' && status === 0);
});

test('--bail stops, and says what was not run', async () => {
  const project = new Project({
    'a.test.ts': ['x', 'y', 'z'].map((name) => one(name, 'check(false);')).join(''),
    'b.test.ts': one('b'),
  });
  const report = await project.report(['--bail=2', '--jobs', '1']);
  check(equal(report.statuses, { x: 'failed', y: 'failed', z: 'skipped' }));
  check(equal(report.stopped, { reason: 'bail', files: ['b.test.ts'] }) && report.status === 1);
});

test('--failed runs what failed until it passes', async () => {
  const project = new Project({
    'a.test.ts': one('good') + one('bad', 'check(!!process.env.MENDED);'),
    'b.test.ts': one('other'),
  });
  await project.run();
  await project.run(['--grep', 'good']);
  check(equal(names(await project.report(['--failed'], { env: { MENDED: '1' } })), ['bad']));
  const after = await project.report(['--failed']);
  check(after.tests.length === 3 && after.stderr.includes('no failures'));
});

test('--failed runs a whole file whose hook failed', async () => {
  const project = new Project({
    'a.test.ts': `${one('bad', 'check(!!process.env.MENDED);')} describe('g', () => { afterAll(() => check(false)); ${one('fine')} });`,
  });
  await project.run();
  check((await project.run(['--failed'], { env: { MENDED: '1' } })).status === 1);
});

test('--shuffle is repeatable by its seed', async () => {
  const project = new Project({ 'a.test.ts': "for (let i = 0; i < 12; i++) test('t' + i, () => {});" });
  const first = await project.report(['--shuffle']);
  const [again, other] = await Promise.all(
    [first.seed, first.seed + 1].map((seed) => project.report([`--shuffle=${seed}`])),
  );
  check(equal(names(again), names(first)) && !equal(names(other), names(first)));
  check(new Set(names(first)).size === 12);
});

test('--changed runs what a change in git reaches', { skip: lacks('git') }, async () => {
  const project = new Project({
    '.gitignore': 'node_modules',
    'deep.ts': 'export const deep = 1;',
    'middle.ts': "export * from './deep.js';",
    'a.test.ts': `import './middle.js'; ${one('a')}`,
    'b.test.ts': one('b'),
  });
  const git = (...words) =>
    execFileSync(
      'git',
      ['-c', 'user.name=t', '-c', 'user.email=t@example.invalid', '-c', 'commit.gpgsign=false', ...words],
      { cwd: project.root, stdio: 'pipe' },
    );
  git('init');
  git('add', '.');
  git('commit', '-m', 'first');
  const clean = await project.report(['--changed']);
  check(clean.tests.length === 0 && clean.status === 0);
  project.write({ 'deep.ts': 'export const deep = 2;', 'c.test.ts': one('c') });
  check(equal(names(await project.report(['--changed'])), ['a', 'c']));
  git('add', '.');
  git('commit', '-m', 'second');
  check(equal(names(await project.report(['--changed=HEAD~1'])), ['a', 'c']));
  rmSync(project.path('deep.ts'));
  check(equal(names(await project.report(['--changed'])), ['a.test.ts']));
});

test('shards split evenly, and merge joins exactly the whole set', async () => {
  const project = new Project(
    Object.fromEntries([...'abcde'].map((name) => [`${name}.test.ts`, one(name, `check('${name}' !== 'd');`)])),
  );
  const parts = await Promise.all(
    [1, 2, 3].map((index) => project.report(['--shard', `${index}/3`, '--reporter', `json=${index}.json`])),
  );
  check(equal(parts.map(names), [['a', 'd'], ['b', 'e'], ['c']]));
  const [merged, whole] = await Promise.all([
    project.report(['merge', '3.json', '1.json', '2.json']),
    project.report(),
  ]);
  check(equal(merged.counts, whole.counts) && equal(names(merged), names(whole)) && merged.status === 1);
  await project.run(['a.test.ts', '--shard', '3/3', '--reporter', 'json=other.json']);
  project.write({ 'cut.json': project.read('3.json').slice(0, 50), 'next.json': { version: 2 } });
  for (const [files, complaint] of [
    ['1 2', 'shard 3/3 is missing'],
    ['1 2 2 3', 'shard 2/3 is doubled'],
    ['1 2 other', 'not shards of one run'],
    ['1 2 cut', 'cut.json is not valid JSON'],
    ['next', 'needs a newer everycheck'],
    ['package', 'is not a report'],
  ]) {
    const { status, stderr } = await project.run(['merge', ...files.split(' ').map((name) => `${name}.json`)]);
    check(status === 2 && stderr.includes(complaint));
  }
});
