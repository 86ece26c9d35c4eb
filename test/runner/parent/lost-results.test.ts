import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, until } from '../../support/project.js';

// On Linux a dead process that nobody has reaped still takes signals, but has no descriptors.
const isAlive = (id) => existsSync(`/proc/${id}/fd/0`) || (process.platform !== 'linux' && !throwsOnSignal(id));

function throwsOnSignal(id) {
  try {
    return !process.kill(id, 0);
  } catch {
    return true;
  }
}

const FAULTS = [
  ['spins', 'for (;;);', /Timed out after 100 ms/, 100],
  ['starves', 'for (;;) await null;', /Timed out/, 100],
  ['aborts', 'process.abort();', lacks('signals') ? /code 134/ : /SIGABRT/, 0],
  ['is killed', "process.kill(process.pid, 'SIGKILL');", lacks('signals') ? /code 1\./ : /SIGKILL/, 0],
  ['runs out of memory', 'for (const all = []; ; ) all.push(new Array(1e5).fill(0.5));', /out of memory/, 0],
  [
    'scribbles',
    "(await import('node:fs')).writeSync(4, 'x\\n'); await new Promise(() => setInterval(() => {}));",
    /descriptor/,
    0,
  ],
];

test('a test or an import that loses its process fails with the cause, and the others keep their results', async () => {
  const tests = FAULTS.map(
    ([name, fault, , timeout]) => `test('before', () => { check(true); });
      test('${name}', { timeout: ${timeout} }, async () => { console.log('said'); check(false, 'before'); ${fault} });`,
  );
  const report = await new Project({
    'a.test.ts': `check(true); ${tests.join('\n')} test('last', () => { check(true); });`,
    'b.test.ts': "process.kill(process.pid, 'SIGKILL');",
  }).report(['-j1'], { env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  for (const [name, , cause] of FAULTS) {
    const [before, ending, ...rest] = report.messages(name);
    check(before === 'before' && cause.test(ending) && rest.length === 0, name);
    check(report.test(name).output.startsWith('said\n'), name);
  }
  check(report.test('b.test.ts').failures[0].during === 'loading');
  check(report.counts.passed === 7 && report.counts.checks === 14 && report.status === 1);
});

test('a leftover interval or server ends with a warning that names the file', async () => {
  const project = new Project({
    'interval.test.ts': "test('a', () => { setInterval(() => {}, 10); });",
    'server.test.ts': "import net from 'node:net'; test('b', () => { net.createServer().listen(0, '127.0.0.1'); });",
  });
  const { stdout, status } = await project.run(['--jobs', '2']);
  check(status === 0);
  check(stdout.includes('interval.test.ts left a timer running'));
  check(stdout.includes('server.test.ts left a listening server running'));
});

test('awkward values read the same at any number of jobs', async () => {
  const file = `test('awkward', () => {
    const cycle = { big: 10n, [Symbol('key')]: Symbol('value') }; cycle.self = cycle;
    const touchy = { get trap() { throw new Error('read'); } };
    const { proxy, revoke } = Proxy.revocable({}, {}); revoke();
    check(cycle === touchy); check(proxy === 1n, [cycle, touchy, proxy]); });`;
  const project = new Project({ 'a.test.ts': file, 'b.test.ts': file });
  const [one, two] = await Promise.all(['1', '2'].map((jobs) => project.report(['--jobs', jobs])));
  check(
    equal(
      one.tests.map(({ failures }) => failures),
      two.tests.map(({ failures }) => failures),
    ),
  );
  const [first, second] = one.tests[0].failures;
  check(
    /10n/.test(first.values[0].value) &&
      /Circular/.test(first.values[0].value) &&
      /Symbol\(value\)/.test(first.values[0].value),
  );
  check(first.values[1].value === '{ trap: [Getter] }');
  check(/Revoked Proxy/.test(second.values[0].value));
});

test('a slow reader gets all the output, and one that leaves causes no trace', {
  skip: lacks('POSIX shell'),
}, async () => {
  const project = new Project({ 'a.test.ts': "for (let i = 0; i < 5000; i++) test('x'.repeat(200) + i, () => {});" });
  const piped = (reader) =>
    project.start('sh', ['-c', `"$0" "$1" --reporter tap | ${reader}`, process.execPath, CLI]).ended;
  const [slow, early] = await Promise.all([piped('(sleep 1; cat)'), piped('head -1')]);
  check(slow.stdout.match(/^ok /gm).length === 5000);
  check(early.stdout === 'TAP version 14\n' && early.stderr === '');
});

test('a million failed checks are all counted, and few are kept', async () => {
  const report = await new Project({
    'a.test.ts': `test('many', { timeout: 0 }, () => { for (let i = 0; i < 1e6; i++) check(i < 0); check(false, 'other'); });
      test('loud', () => { for (let i = 0; i < 1e4; i++) console.log('x'.repeat(100)); });
      test('wide', () => { const text = 'x'.repeat(1e7); check(text === '', text); });`,
  }).report([], { env: { NODE_OPTIONS: '--max-old-space-size=96' } });
  check(report.counts.failedChecks === 1e6 + 2);
  check(report.test('many').failures.length === 11 && report.messages('many').at(-1) === 'other');
  check(report.test('loud').output.length < 70_000 && report.test('loud').output.includes('not kept'));
  check(JSON.stringify(report.test('wide')).length < 20_000);
});

test.each(['SIGINT', 'SIGKILL'])('after %s no worker is left', { skip: lacks('signals') }, async (signal) => {
  const project = new Project({
    'a.test.ts': `import fs from 'node:fs';
      test('done', () => {});
      test('stuck', { timeout: 0 }, () => { fs.writeFileSync('id.tmp', String(process.pid)); fs.renameSync('id.tmp', 'id'); for (;;); });
      test('waiting', () => {});`,
    'b.test.ts': "test('never begun', () => {});",
  });
  const { child, ended } = project.start(process.execPath, [CLI, '--jobs', '1']);
  await until(() => existsSync(project.path('id')));
  const worker = Number(project.read('id'));
  check(isAlive(worker));
  child.kill(signal);
  const { stdout, status } = await ended;
  await until(() => !isAlive(worker), 5000);
  if (signal === 'SIGKILL') return;
  check(status === 130);
  check(stdout.includes('Tests: 1 passed, 1 failed, 1 skipped') && stdout.includes('Interrupted: 1 file not run'));
});
