// `everycheck/node`.
import { check, equal, rejects, test, throws } from 'everycheck/test';
import { createRunner } from '../../dist/runner/node.js';
import { lacks } from '../support/lacks.js';
import { Project, until } from '../support/project.js';

const SPINS =
  "import fs from 'node:fs'; test('spins', { timeout: 0 }, () => { fs.writeFileSync('pid', `${process.pid}`); for (;;); });";

function isAlive(pid) {
  try {
    return process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}

const statusesOf = ({ tests }) => tests.map(({ name, status }) => `${name} ${status}`);

test('lists tests, runs them by id, reports events, sees edits and keeps its worker', async ({ cleanup }) => {
  const source = `
test('adds', () => { console.log(process.pid); });
test('adds', () => { check(sum === 2); });
describe('group', () => { test('inner', () => {}); });
import { sum } from './sum.js';`;
  const project = new Project({ 'a.test.ts': source, 'sum.js': 'export const sum = 3;', 'broken.test.ts': '\n{' });
  const runner = await createRunner({ root: project.root, jobs: 1, allowOnly: true });
  cleanup(runner.close);
  check(
    equal((await runner.plan()).files.map(Object.keys)[0], [
      'file',
      'project',
      'cwd',
      'dialect',
      'environment',
      'reason',
    ]),
  );
  const tests = await runner.list();
  check(
    equal(
      tests.map(({ name, line }) => `${name} ${line}`),
      ['adds 2', 'adds 3', 'group > inner 4', 'broken.test.ts 2'],
    ),
  );
  check(
    equal(
      tests.map(({ error }) => !!error),
      [false, false, false, true],
    ),
  );

  const events = [];
  const ids = [tests[1].id, tests[0].id];
  const first = await runner.run({ ids, onEvent: (event) => events.push(event) });
  check(
    equal(statusesOf(first), ['adds failed', 'adds passed']) &&
      equal(
        first.tests.map(({ id }) => id),
        ids,
      ),
  );
  const kinds = 'run-start test-start test-end test-start output test-end file-end run-end';
  check(events.map(({ type }) => type).join(' ') === kinds && events[4].id === tests[0].id);

  project.write({ 'sum.js': 'export const sum = 2;', 'a.test.ts': `test('new', () => {});\n${source}` });
  const second = await runner.run({ ids });
  check(second.ok && second.tests[0].line === 4);
  check(second.tests[1].output === first.tests[1].output, 'the worker is the same');

  check((await runner.run({ ids: [] })).tests.length === 0 && (await runner.run({ paths: [] })).tests.length === 0);
  check(await rejects(runner.run({ paths: ['absent.test.ts'] }), /nothing matches absent/));
  check(await rejects(runner.run({ ids, paths: [] }), /not both/));
  const onEvent = () => {
    throw new Error('the listener is broken');
  };
  check(await rejects(runner.run({ ids, onEvent }), /the listener is broken/));
  await runner.close();
  check(!isAlive(first.tests[1].output) && (await rejects(runner.run(), /has been closed/)));
});

test.each([
  [{ root: 'absent' }, /the root absent is no folder/],
  [{ timout: 1 }, /unknown setting "timout".*did you mean timeout/],
  [{ jobs: 0 }, /"jobs".* must be a whole number/],
  [{ reporter: 'tap' }, /"reporter" is a setting of the command/],
  [{ outDir: 'x' }, /"out-dir" is a setting of the command/],
])('the options %j are refused', async (options, complaint) => {
  check(await rejects(createRunner(options), complaint));
});

test.each(['signal', 'close'])('a run that %s cancels gives a partial report, and leaves no worker', async (way) => {
  const project = new Project({
    pid: '',
    'a.test.ts': `test('first', () => {}); ${SPINS} test('last', () => {});`,
    'b.test.ts': '',
  });
  const runner = await createRunner({ root: project.root, jobs: 1 });
  const controller = new AbortController();
  const running = runner.run({ signal: controller.signal });
  await until(() => project.read('pid') !== '');
  if (way === 'signal') controller.abort();
  else await runner.close();
  const report = await running;
  check(equal(statusesOf(report), ['first passed', 'spins failed', 'last skipped']));
  check(
    !report.ok && equal(report.stopped, { reason: 'signal', files: ['b.test.ts'] }) && !isAlive(project.read('pid')),
  );
  await runner.close();
});

test("it leaves the caller's streams, directory, environment and signals alone", async () => {
  const project = new Project({
    'shop/package.json': { everycheck: { globalSetup: './up.mjs', reporter: 'tap', noCapture: true } },
    'shop/up.mjs': "export default () => { console.log('set up'); process.env.UP = '1'; };",
    'shop/jest.config.js':
      "console.log('configured'); process.env.SET = '1'; process.chdir('..'); module.exports = {};",
    'shop/a.test.js':
      "test('t', () => { console.error('said'); expect(process.env.SET + process.env.UP).toBe('11'); });",
  });
  // It does not close the runner, whose idle worker must not keep it alive.
  const program = `import { createRunner } from 'everycheck/node';
    const state = () => JSON.stringify([process.cwd(), process.env, process.eventNames().map(String)]);
    const [before, said] = [state(), []];
    const runner = await createRunner({ root: 'shop' });
    const { ok } = await runner.run({ onEvent: ({ type, text }) => type === 'output' && said.push(text) });
    const isSame = state() === before;
    console.log(ok, isSame, said.join('').split('\\n').join());`;
  const { stdout, stderr } = await project.node(['--input-type=module', '-e', program]);
  check(equal([stdout, stderr], ['true true configured,set up,said,\n', '']));
});

test('a caller that exits in mid-run leaves no worker', { skip: lacks('signals') }, async () => {
  const project = new Project({
    pid: '',
    'a.test.ts': SPINS,
    'use.js': `import fs from 'node:fs'; import { createRunner } from 'everycheck/node';
      (await createRunner()).run(); setInterval(() => fs.readFileSync('pid', 'utf8') && process.exit(), 10);`,
  });
  check((await project.node(['use.js'])).status === 0);
  // Where nothing reaps orphans, one that has ended keeps its id.
  const isRunning = async () =>
    /^[^Z]/.test((await project.start('ps', ['-o', 'stat=', '-p', project.read('pid')]).ended).stdout.trim());
  for (let tries = 0; tries < 200 && (await isRunning()); tries++) await new Promise((done) => setTimeout(done, 50));
  check(!(await isRunning()));
});

test('a configuration that exits is named as the cause', async () => {
  const project = new Project({ 'jest.config.cjs': "console.log('giving up'); process.exit(0);", 'a.test.js': '' });
  const runner = await createRunner({ root: project.root });
  check(await rejects(runner.plan(), /read the configuration exited with code 0.*giving up/s));
});

test("a narrowed run of a Mocha project still loads the files that hold the others' hooks", async ({ cleanup }) => {
  const project = new Project({
    'package.json': { mocha: {} },
    'test/0-hooks.js': 'before(() => { globalThis.ready = true; });',
    'test/a.js': "it('a', () => require('assert').ok(globalThis.ready));",
    'test/b.js': "it('b', () => require('assert').ok(globalThis.ready));",
  });
  const [whole, shard] = await Promise.all(
    [{}, { shard: '2/3' }].map((keys) => createRunner({ root: project.root, ...keys })),
  );
  cleanup(() => Promise.all([whole.close(), shard.close()]));
  const [byId, part] = await Promise.all([whole.run({ ids: ['test/b.js::b'] }), shard.run()]);
  check(equal([statusesOf(byId), statusesOf(part)], [['b passed'], ['a passed']]));
  check(
    equal(
      part.files.map(({ file }) => file),
      ['test/a.js'],
    ),
  );
});

test.each(['signal', 'close'])('%s ends a configuration that never finishes', async (way) => {
  const project = new Project({ 'jest.config.cjs': 'for (;;);', 'a.test.js': '' });
  const runner = await createRunner({ root: project.root });
  const running = runner.run({ signal: way === 'signal' ? AbortSignal.timeout(50) : undefined });
  if (way === 'close') await runner.close();
  check((await running).stopped.reason === 'signal');
});

test("an update removes Jest's obsolete snapshot files by name, and no other file", async ({ cleanup }) => {
  const header = '// Jest Snapshot v1, https://example.com\n';
  const kept = {
    'data.snap': header,
    '__snapshots__/other.snap': 'mine',
    'fixtures/__snapshots__/x.test.js.snap': header,
  };
  const project = new Project({
    'package.json': { jest: {} },
    'a.test.js': "test('t', () => {});",
    '__snapshots__/gone.test.js.snap': header,
    ...kept,
  });
  const runner = await createRunner({ root: project.root, update: true, exclude: 'fixtures' });
  cleanup(runner.close);
  const notes = [];
  await runner.run({ onEvent: ({ type, text }) => type === 'note' && notes.push(text) });
  check(
    equal(
      notes.filter((text) => text.startsWith('removed')),
      ['removed __snapshots__/gone.test.js.snap, which belongs to no test file'],
    ),
  );
  check(throws(() => project.read('__snapshots__/gone.test.js.snap'), /ENOENT/));
  for (const [name, text] of Object.entries(kept)) check(project.read(name) === text);
});

async function openRunner(files, cleanup, options = {}) {
  const project = new Project(files);
  const runner = await createRunner({ root: project.root, jobs: 1, ...options });
  cleanup(runner.close);
  return { project, runner };
}

test('a listed test has the places of its groups', async ({ cleanup }) => {
  const source = "\ndescribe('a::b', () => {\n  describe.each([1])('row %d', () => {\n    test('t', () => {}); }); });";
  const { runner } = await openRunner({ 'a.test.ts': source }, cleanup);
  const [{ groups }] = await runner.list();
  check(
    equal(
      groups.map(({ title, line }) => `${title} at ${line}`),
      ['a::b at 2', 'row 1 at 3'],
    ),
  );
});

test('a failed comparison has both its sides, in every dialect, and only here', async ({ cleanup }) => {
  const files = {
    'own.test.ts': `import { anything, check, equal, snapshot, test } from 'everycheck/test';
      test('equal', () => { check(equal({ id: 7, a: { b: [1] } }, { a: { b: [2] }, id: anything(Number) })); });
      test('snapshot', () => { check(snapshot.inline(1, \`2\`)); });
      test('unrelated', () => { const same = equal(1, 2);
        check(same); });`,
    'node.test.js': `import assert from 'node:assert'; import test from 'node:test';
      test('assert', () => { assert.strictEqual('a\\nb', 'a\\nc'); });`,
    'vitest.test.js': `import { expect, test } from 'vitest';
      test('vitest', () => { expect([1]).toEqual([2]); });
      test('negated', () => { expect([1]).not.toEqual([1]); });`,
    'jest.test.js': `import { expect, test } from '@jest/globals';
      test('jest', () => { expect(1).toBe(2); });
      test('jest snapshot', () => { expect(1).toMatchInlineSnapshot(\`2\`); });`,
  };
  const { project, runner } = await openRunner(files, cleanup);
  const { tests } = await runner.run();
  const nested = (number) => `{\n  a: {\n    b: [\n      ${number}\n    ]\n  },\n  id: 7\n}`;
  check(
    equal(Object.fromEntries(tests.map(({ name, failures }) => [name, failures[0].compared])), {
      equal: { actual: nested(1), expected: nested(2) },
      snapshot: { actual: '1', expected: '2' },
      unrelated: undefined,
      assert: { actual: 'a\nb', expected: 'a\nc' },
      vitest: { actual: '[\n  1\n]', expected: '[\n  2\n]' },
      negated: undefined,
      jest: { actual: '1', expected: '2' },
      'jest snapshot': { actual: '1', expected: '2' },
    }),
  );
  check(!(await project.report(['own.test.ts'])).test('equal').failures[0].compared);
});

test('`changes` runs the files that they reach', async ({ cleanup }) => {
  const files = {
    'imports.test.ts': "import { one } from './one.js'; test('t', () => { check(one === 1); });",
    'reads.test.ts': "import fs from 'node:fs'; test('t', () => { check(fs.readFileSync('data.txt').length > 0); });",
    'one.js': 'export const one = 1;',
    'data.txt': 'text',
  };
  const { runner } = await openRunner(files, cleanup);
  const reached = async (changes) => (await runner.run({ changes })).files.map(({ file }) => file).join(' ');
  check((await reached(true)) === 'imports.test.ts reads.test.ts');
  check((await reached(['one.js'])) === 'imports.test.ts');
  check((await reached(['data.txt'])) === 'reads.test.ts');
  check((await reached(['README.md', 'other.js'])) === '');
  check((await reached(['tsconfig.json'])) === 'imports.test.ts reads.test.ts');
});
