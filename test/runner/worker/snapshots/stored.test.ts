import { existsSync, readdirSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { CLI, until } from '../../../support/project.js';
import { counts, HEAD, projectOf, snap, snapPath } from './project.js';

test('a snapshot fails in CI while missing, is written, differs, and is updated', async () => {
  const project = projectOf({
    a: `describe('cart', () => { test('adds', () => {
      check(snapshot({ total: Number(process.env.TOTAL ?? 1) }));
      check(snapshot([], { name: 'empty' }));
      check(snapshot('<p>\\r\\n', { file: 'pages/page.html' }));
      check(snapshot([Promise.resolve()]));
    }); });
    test('row 10', () => { check(snapshot(10)); }); test('row 9', () => { check(snapshot(9)); });`,
  });
  const refused = await project.report([], { env: { CI: '1' } });
  check(refused.counts.failedChecks === 6 && !existsSync(project.path('__snapshots__')));
  check(/is missing, and none is written where CI is set/.test(refused.test('row 9').failures[0].detail));

  check((await project.run()).stdout.includes('Snapshots: 6 written\n'));
  // As Vitest 4 has it, where the file's snapshot uses up a number.
  const stored = (total) =>
    snap({
      'cart > adds > empty 1': '[]',
      'cart > adds 1': `\n{\n  "total": ${total},\n}\n`,
      'cart > adds 3': '\n[\n  Promise {},\n]\n',
      'row 9 1': '9',
      'row 10 1': '10',
    });
  check(equal(project.read(snapPath('a')), stored(1)));
  check(project.read('pages/page.html') === '<p>\r\n');

  const differing = await project.report([], { env: { TOTAL: '2' } });
  check(differing.counts.failedChecks === 1 && differing.snapshots === undefined);
  check(differing.test('cart > adds').failures[0].detail.includes('-   "total": 1,\n+   "total": 2,'));
  const updated = await project.report(['-u'], { env: { TOTAL: '2', CI: '1' } });
  check(updated.ok && equal(updated.snapshots, counts({ changed: 1 })));
  check(equal(project.read(snapPath('a')), stored(2)));
});

test('odd text stays text, under the runner and under plain Node', async () => {
  const source = `${HEAD} import fs from 'node:fs'; import path from 'node:path';
    const texts = ['\`', '\${a}', '\\\\', 'a\\r\\nb\\r', '😀', '\\ufeff', '\\ud800', '\\u2028', '\\n<<<<<<< a\\n=======\\n>>>>>>> b\\n'];
    for (const [index, text] of texts.entries()) test(text, () => {
      for (const name of ['openSync', 'readFileSync', 'writeFileSync', 'statSync']) mock.method(fs, name, () => { throw new Error('mocked'); });
      for (const name of ['join', 'resolve', 'relative']) mock.method(path, name, () => 'mocked');
      mock.timers.enable();
      check(snapshot([text, new Date(0)])); check(snapshot(text, { file: index + '.txt' }));
    });
    check(snapshot('top'));`;
  const project = projectOf({}).write({ 'a.test.js': source, 'b.test.js': source.replace('.txt', '.text') });
  const [first, plain] = await Promise.all([project.report(['a.test.js']), project.node(['b.test.js'])]);
  check(equal(first.problems, []) && equal(first.snapshots, counts({ written: 19 })));
  check(plain.status === 0 && plain.stdout.includes('Snapshots: 19 written'), plain.stdout);
  check(project.read('__snapshots__/a.test.js.snap').includes('1970-01-01T00:00:00.000Z'));
  const second = await project.report([], { env: { CI: '1' } });
  check(equal(second.problems, []) && second.snapshots === undefined);
});

test('misuse is named', async () => {
  const report = await projectOf({
    a: `test('option', () => { check(snapshot(1, { nmae: 'x' })); });
      test('dropped', () => { snapshot(1); snapshot.inline(1, '1'); });
      test('known', () => { knownIssue('wrong', () => { check(snapshot(1)); }); });
      describe('group', () => { beforeAll(() => { check(snapshot(1)); }); test('t', () => {}); });`,
  }).report();
  check(/no option nmae/.test(report.messages('option')[0]));
  check(report.messages('dropped').length === 2);
  check(report.statuses.known === 'passed' && equal(report.snapshots, counts({ written: 1 })));
  check(/no test is running/.test(report.messages('group > beforeAll hook')[0]));
});

test('shards count their own, and merge adds them up', async () => {
  const body = "test('t', () => { check(snapshot(1)); });";
  const project = projectOf({ a: body, b: body }, { a: { 'gone 1': '1' }, b: { 'gone 1': '1' } });
  await Promise.all([1, 2].map((index) => project.run(['--shard', `${index}/2`, '--reporter', `json=${index}.json`])));
  check(equal((await project.report(['merge', '1.json', '2.json'])).snapshots, counts({ written: 2, obsolete: 2 })));
  check(project.read(snapPath('a')) === snap({ 'gone 1': '1', 't 1': '1' }));
});

test('a file that cannot be written fails its tests, and stays whole', {
  skip: process.platform === 'win32',
}, async () => {
  const stored = { 'big 1': `"${'x'.repeat(300_000)}"`, 't 1': '1' };
  const project = projectOf(
    { a: "test.skip('big', () => {}); test('t', () => { check(snapshot(2)); });" },
    { a: stored },
  );
  // A limit on the size of files stands in for a full disk.
  const command = ['-c', 'ulimit -f 200; exec "$@"', 'sh', process.execPath, CLI, '-u', '--no-cache'];
  const { status, stdout } = await project.start('sh', command).ended;
  check(status === 1 && /No snapshot was written to .*EFBIG/.test(stdout), stdout);
  check(project.read(snapPath('a')) === snap(stored));
  check(equal(readdirSync(project.path('__snapshots__')), ['a.test.ts.snap']));
});

test("watch mode passes over its own writes, and follows the user's", async () => {
  const project = projectOf({
    a: "test('t', () => { check(snapshot(Math.random())); check(snapshot.inline(Math.random())); });",
    b: "test('other', () => { check(true); });",
  });
  const { child, output, ended } = project.start(process.execPath, [CLI, '--watch', '-u']);
  const rounds = () => output.stdout.split('Watching for changes').length - 1;
  try {
    await until(() => rounds() >= 1);
    project.write({ 'b.test.ts': `${HEAD}test('other', () => { check(1); });` });
    await until(() => rounds() >= 2);
    // chokidar passes over a file's second change within 50 ms.
    await new Promise((resolve) => setTimeout(resolve, 100));
    project.write({ [snapPath('a')]: snap({ 't 1': '0' }) });
    await until(() => rounds() >= 3);
    check(equal(output.stdout.match(/Changed: .*/g), ['Changed: b.test.ts', `Changed: ${snapPath('a')}`]));
  } finally {
    child.kill();
    await ended;
  }
});
