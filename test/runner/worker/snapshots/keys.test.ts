import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { counts, projectOf, snap, snapPath } from './project.js';

test('--update keeps the snapshots of all that did not run to its end', async () => {
  const kept = { 'a 1': '1', 'a 2': '1', 'a > own 1': '1' };
  const fresh = (name) => `test('${name}', () => { check(snapshot(2)); });`;
  const around = (middle) => `${fresh('before')} ${middle} ${fresh('z')}`;
  const tests = {
    skipped: around("test.skip('a', () => {});"),
    skipping: around("test('a', () => { skip(); });"),
    throwing: around("test('a', () => { throw new Error('early'); });"),
    known: around("test('a', () => { knownIssue('early', () => { throw new Error('early'); }); });"),
    crashing: around("test('a', () => { process.kill(process.pid, 'SIGKILL'); });"),
    hanging: around("test('a', () => new Promise(() => {}));"),
    group: around("describe('a', () => { throw new Error('early'); });"),
    only: `test('a', () => {}); ${around('').replaceAll('test(', 'test.only(')}`,
    last: `${around('')} test('a', () => { process.kill(process.pid, 'SIGKILL'); });`,
  };
  const before = { ...kept, 'before 1': '1', 'z 1': '1' };
  const project = projectOf(
    { ...tests, unloadable: "throw new Error('early');" },
    Object.fromEntries([...Object.keys(tests), 'unloadable'].map((name) => [name, before])),
  );
  const report = await project.report(['-u']);
  const after = snap({ 'a > own 1': '1', 'a 1': '1', 'a 2': '1', 'before 1': '2', 'z 1': '2' });
  for (const name of Object.keys(tests)) check(equal(project.read(snapPath(name)), after), name);
  check(project.read(snapPath('unloadable')) === snap(before));
  check(equal(report.snapshots, counts({ changed: 18 })));
});

test('a filter, a list and --bail remove nothing of the tests that they leave out', async () => {
  const body =
    "test('a', () => { check(snapshot(1)); check(!process.env.FAIL); });\ntest('b', () => { check(snapshot(2)); });";
  const stored = { 'a 1': '1', 'b 1': '2' };
  const runs = [[['--grep', 'b']], [['a.test.ts:2']], [['--list']], [['--bail'], { FAIL: '1' }]];
  await Promise.all(
    runs.map(async ([words, env]) => {
      const project = projectOf({ a: body }, { a: stored });
      const { status } = await project.run(['-u', ...words], { env });
      check(status === (env ? 1 : 0) && project.read(snapPath('a')) === snap(stored), words);
    }),
  );
});

test("obsolete snapshots are counted, and go with --update, but never another tool's", async () => {
  const jest = '// Jest Snapshot v1, https://goo.gl/fbAQLP';
  const foreign = snap({ 'x 1': '1' }, jest);
  const none = "test('t', () => { check(true); });";
  const project = projectOf(
    { some: "test('t', () => { check(snapshot(1)); }); test.skip('u', () => {});", none, foreign: none },
    {
      some: snap({ 'gone 1': '1', 't 1': '1', 't 2': '1' }, jest).replaceAll('\n', '\r\n'),
      none: { 't 1': '1' },
      foreign,
    },
  );
  check((await project.run()).stdout.includes('Snapshots: 3 obsolete'));
  check(equal((await project.report(['--update'])).snapshots, counts({ removed: 3 })));
  check(project.read(snapPath('some')) === snap({ 't 1': '1' }, jest));
  check(!existsSync(project.path(snapPath('none'))) && project.read(snapPath('foreign')) === foreign);
});

test('retries, namesakes and overlapping tests keep their own keys, in any order', async () => {
  const project = projectOf({
    retried: `let tries = 0;
      test('t', { retries: 1 }, () => { check(snapshot('same')); if (tries++ === 0) throw new Error('once'); check(snapshot(tries)); });`,
    twins: "for (const value of [1, 2, 3, 4]) test('t', () => { check(snapshot(value)); check(snapshot(-value)); });",
  }).write({
    'overlap.test.ts': `import { describe, it } from 'node:test'; import { check, snapshot } from 'everycheck/test';
      const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      describe('g', { concurrency: true }, () => {
        for (const [name, ms] of [['a', 30], ['a', 1], ['b', 10]]) it(name, async () => { await wait(ms); check(snapshot(ms)); });
      });`,
  });
  check(equal((await project.report(['--shuffle=1'])).problems, []));
  check(project.read(snapPath('retried')) === snap({ 't 1': '"same"', 't 2': '2' }));
  check(project.read(snapPath('overlap')) === snap({ 'g > a 1': '30', 'g > a 2': '1', 'g > b 1': '10' }));
  const twins = (values) => snap(Object.fromEntries(values.map((value, index) => [`t ${index + 1}`, value])));
  check(project.read(snapPath('twins')) === twins([1, -1, 2, -2, 3, -3, 4, -4]));

  project.write({ [snapPath('twins')]: twins([2, -2, 1, -1, 3, -3, 4, -4]) });
  const swapped = await project.report(['--shuffle=2'], { env: { CI: '1' } });
  check(
    equal(
      swapped.tests.filter(({ status }) => status === 'failed').map(({ file }) => file),
      ['twins.test.ts', 'twins.test.ts'],
    ),
  );
});

test("a test never overwrites a namesake's snapshot", async () => {
  const twins = (first, value) => `${first} test('t', () => { check(snapshot(${value})); });`;
  const stored = { 't 1': '1', 't 2': '2' };
  const tests = {
    same: twins("test.skip('t', () => {});", 2),
    changed: twins("test.skip('t', () => {});", 3),
    resumed: twins("test('t', () => { process.kill(process.pid, 'SIGKILL'); });", 2),
  };
  const project = projectOf(tests, { same: stored, changed: stored, resumed: stored });
  const report = await project.report(['-u']);
  check(
    equal(
      report.tests.map(({ status }) => status),
      ['skipped', 'failed', 'failed', 'passed', 'skipped', 'passed'],
    ),
  );
  check(/Give the tests different names/.test(report.tests[1].failures[0].message));
  for (const name of Object.keys(tests)) check(project.read(snapPath(name)) === snap(stored), name);
});
