// Running tests, and what a run shows.
import { check, equal, test } from 'everycheck/test';
import { CancellationTokenSource } from '../support/fake-values.js';
import { open, soon } from '../support/open.js';
import { processesIn } from '../support/processes.js';

const SPINS = `import fs from 'node:fs';
  test('first', () => {});
  test('spins', { timeout: 0 }, () => { fs.writeFileSync('pid', String(process.pid)); for (;;); });`;

async function startSpinning(cleanup, source) {
  const { project, window } = open({ pid: '', 'a.test.ts': SPINS }, cleanup);
  await window.item('a.test.ts');
  const running = window.run(undefined, { source });
  await soon(() =>
    check(equal(window.controller.runs[0].states, ['first passed', 'spins started']) && project.read('pid')),
  );
  return { project, window, running };
}

test('results come as they happen, and Cancel stops the run and its worker', async ({ cleanup }) => {
  const source = new CancellationTokenSource();
  const { project, window, running } = await startSpinning(cleanup, source);
  source.cancel();
  check((await running).isEnded);
  await soon(() => check(!processesIn(project.root).some((command) => command.includes('worker'))));
  check(equal((await window.run(window.items('first'))).states, ['first passed']));
});

test('no process is left when the extension ends in the middle of a run', async ({ cleanup }) => {
  const { project, window, running } = await startSpinning(cleanup);
  check(processesIn(project.root).length === 2);
  await window.close();
  check((await running).isEnded && equal(processesIn(project.root), []));
});

test('a failure has its values, its place and its diff', async ({ cleanup }) => {
  const source = `
    test('values', () => { const paid = 70;
      check(paid + 1 === 72); check(paid === 1, 'why'); });
    test('diff', () => { check(equal({ a: 1 }, { a: 2 })); });
    test('throws', () => { fail(); });
    test('hangs', { timeout: 50 }, () => new Promise(() => setTimeout(() => {}, 5000)));
    test('is skipped', () => { skip(); });
    import { fail } from './fail.js';`;
  const { project, window } = open(
    { 'a.test.ts': source, 'fail.js': "\nexport function fail() { throw new TypeError('no'); }" },
    cleanup,
  );
  await window.item('a.test.ts');
  const run = await window.run();
  const shown = (label) =>
    run
      .messagesOf(label)
      .map(({ message, location: { uri, range } }) => [message.split('\n')[0], uri.fsPath, range.start.line + 1]);
  const file = project.path('a.test.ts');
  check(
    equal(shown('values'), [
      ['paid + 1 = 71 · paid = 70', file, 3],
      ['why · paid = 70', file, 3],
    ]),
  );
  check(equal(shown('throws'), [['TypeError: no', project.path('fail.js'), 2]]));
  check(
    equal(
      run.messagesOf('throws')[0].stackTrace.map(({ position }) => position.line + 1),
      [2, 5],
    ),
  );
  check(shown('hangs')[0][2] === 6 && run.states.includes('is skipped skipped'));
  const [{ actualOutput, expectedOutput }] = run.messagesOf('diff');
  check(actualOutput === '{\n  a: 1\n}' && expectedOutput === '{\n  a: 2\n}');
});

test('a late failure, a failed hook and a failed global set-up all show', async ({ cleanup }) => {
  const { project, window } = open(
    {
      'late.test.ts':
        "test('late', () => { setTimeout(() => check(false), 100); }); test('next', () => new Promise((done) => setTimeout(done, 300)));",
      'hook.test.ts': "test('t', () => {}); afterAll(() => { throw new Error('in the hook'); });",
      'up.js': "export default () => { throw new Error('no database'); };",
    },
    cleanup,
  );
  await window.item('late.test.ts');
  const run = await window.run();
  check(equal(run.states, ['hook.test.ts errored', 'late failed', 'next passed', 't passed']));
  check(run.messagesOf('late').length === 1 && /in the hook/.test(run.messagesOf('hook.test.ts')[0].message));
  window.save(project, 'package.json', { type: 'module', everycheck: { globalSetup: './up.js' } });
  check(/no database/.test((await window.run()).messagesOf('shop')[0].message));
});

test('what is hidden does not run, and a subtest runs with its test', async ({ cleanup }) => {
  const nested =
    "import test from 'node:test'; test('outer', (t) => t.test('inner', () => {})); test('hidden', () => {});";
  const { project, window } = open(
    { 'a.test.js': nested, 'b.test.ts': "test('b', () => {});", 'program.test.ts': 'check(true);' },
    cleanup,
  );
  await window.expand('a.test.js');
  const run = await window.run(undefined, { exclude: window.items('hidden') });
  check(equal(run.states, ['b passed', 'inner passed', 'outer passed', 'program.test.ts passed']));
  window.save(project, 'a.test.js', `\n${nested}`);
  check(equal((await window.run(window.items('inner'))).states, ['inner passed', 'outer passed']));
  check(window.tree.includes('shop/a.test.js/outer/inner'));
});

test('a group runs as it has just been saved', async ({ cleanup }) => {
  const { project, window } = open(
    { 'a.test.ts': "describe('g', () => { test('old', () => { check(isReady); }); }); let isReady;" },
    cleanup,
  );
  await window.expand('a.test.ts');
  window.save(
    project,
    'a.test.ts',
    "describe('g', () => { test('new', () => { isReady = true; }); test('old', () => { check(isReady); }); }); let isReady;",
  );
  check(equal((await window.run(window.items('g'))).states, ['new passed', 'old passed']));
});

test('a continuous run reruns what each change reaches, until it is stopped', async ({ cleanup }) => {
  const uses = (name) => `import { value } from './${name}.js'; test('${name}', () => { check(value === 1); });`;
  const one = 'export const value = 1;';
  const { project, window } = open(
    { 'a.test.ts': uses('a'), 'b.test.ts': uses('b'), 'a.js': one, 'b.js': one },
    cleanup,
  );
  await window.item('a.test.ts');
  const source = new CancellationTokenSource();
  const ran = (...states) =>
    soon(() =>
      check(
        equal(
          window.controller.runs.map((run) => run.isEnded && run.states.join(', ')),
          states,
        ),
      ),
    );
  await window.run(undefined, { continuous: true, source });
  await ran('a passed, b passed');
  window.create(project, 'notes.md', 'reaches nothing');
  await window.run([]);
  window.save(project, 'b.js', 'export const value = 2;');
  await ran('a passed, b passed', '', 'b failed');
  window.create(project, 'c.test.ts', "test('c', () => {});");
  await ran('a passed, b passed', '', 'b failed', 'c passed');
  source.cancel();
  window.save(project, 'b.js', one);
  await window.run(window.items('a'));
  await ran('a passed, b passed', '', 'b failed', 'c passed', 'a passed');
});

test.each([
  [
    'our own',
    { 'a.test.ts': "import { sign } from './sign.cjs'; test('t', () => { check(sign(1) === 1); });" },
    [3, 4],
  ],
  [
    "Jest's",
    {
      'package.json': { jest: { coverageReporters: ['json'] } },
      'a.test.js': "test('t', () => { require('./sign.cjs').sign(1); });",
    },
    [3],
  ],
])('coverage by %s rules marks the lines', async (_, files, missed, { cleanup }) => {
  const sign = 'exports.sign = function sign(n) {\n  if (n < 0) {\n    return -1;\n  }\n  return 1;\n};';
  const { project, window } = open({ ...files, 'sign.cjs': sign }, cleanup);
  await window.item('shop');
  const run = await window.run(undefined, { profile: 'Coverage' });
  check(
    equal(
      run.coverage.map(({ uri }) => uri.fsPath),
      [project.path('sign.cjs')],
    ),
  );
  const details = await window.controller.profiles.Coverage.loadDetailedCoverage(run, run.coverage[0]);
  check(
    equal(
      details.flatMap(({ executed, location }) => (executed ? [] : location.start.line + 1)),
      missed,
    ),
  );
  check(
    details.some(
      ({ branches = [], location }) => location.start.line === 1 && branches.some(({ executed }) => !executed),
    ),
  );
  check(details.find(({ name }) => name === 'sign').executed === 1);
});
