import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { gunzipSync } from 'node:zlib';
import { check, equal, test } from 'everycheck/test';
import { createRunner } from '../../../dist/runner/node.js';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';
import { WarmProject } from '../host/warm-project.js';
import { checkRandomEdits, HELPERS, IMPORTS, IN_MODULE, READS, REQUIRES, ran } from './input-kinds.js';

const RECORDS = 'node_modules/.cache/everycheck/records';
const warm = new WarmProject({ incremental: true, verbose: true });

const expecting = (expression) =>
  `${IN_MODULE} ${HELPERS} test('is one', async () => { check(Number(${expression}) === 1); });`;

test('after random edits to every kind of file, the verdicts are those of a full run, and little else runs', async () => {
  warm.replace({});
  // Without a cache it keeps no history of failures, which would tell the incremental run of them.
  const plain = await createRunner({ root: warm.root, jobs: 1, 'no-cache': true });
  await checkRandomEdits({
    ...{ project: warm, kinds: { ...READS, ...REQUIRES, ...IMPORTS }, seed: 7, rounds: 2 },
    testFile: (name, expression) => ({ [`${name}.test.ts`]: expecting(expression) }),
    run: () => warm.report(),
    runFully: () => plain.run(),
  }).finally(() => plain.close());
});

test('what cannot be observed or was not proven is never cached', { skip: lacks('outgoing TCP') }, async ({
  cleanup,
}) => {
  const server = createServer((socket) => socket.end()).listen(0, '127.0.0.1');
  await new Promise((resolve) => server.on('listening', resolve));
  cleanup(() => server.close());
  const connect = (port) =>
    `await new Promise((resolve) => net.connect(${port}, '127.0.0.1').resume().on('close', resolve));`;
  const head = "import fs from 'node:fs'; import net from 'node:net'; import os from 'node:os';";
  const bodies = {
    process: "(await import('node:child_process')).spawnSync('no such program');",
    thread: "await new (await import('node:worker_threads')).Worker('', { eval: true }).terminate();",
    server: connect(server.address().port),
    moving:
      "fs.readFileSync('moving.txt'); await new Promise((resolve) => setTimeout(resolve, 30)); fs.utimesSync('moving.txt', 1, 1);",
    counter: "fs.writeFileSync('count.txt', fs.readFileSync('count.txt', 'utf8') + 'x');",
    'own-server': `const own = net.createServer((socket) => socket.end()).listen(0, '127.0.0.1');
      await new Promise((resolve) => own.on('listening', resolve)); ${connect('own.address().port')} own.close();`,
    'own-folder': `const folder = fs.mkdtempSync(os.tmpdir() + '/own-'); fs.writeFileSync(folder + '/a', String(Math.random()));
      fs.readFileSync(folder + '/a'); fs.rmSync(folder, { recursive: true });`,
    'real-path': "fs.realpathSync.native('count.txt');",
    environment: 'check(equal(structuredClone(process.env), { ...process.env }));',
  };
  warm.replace({
    'count.txt': '',
    'moving.txt': '',
    'flaky.test.ts': "let tries = 0; test('t', { retries: 1 }, () => { check(++tries === 2); });",
    ...Object.fromEntries(
      Object.entries(bodies).map(([name, body]) => [`${name}.test.ts`, `${head} test('t', async () => { ${body} });`]),
    ),
  });
  check(equal((await warm.report()).problems, []));
  const again = await warm.report();
  check(equal(ran(again), ['counter', 'flaky', 'moving', 'process', 'server', 'thread']), again.notes);
  check(again.notes.includes('server.test.ts runs: it connected to a server that it did not start'), again.notes);
});

test('a file that one test writes and another reads is not cached on its old content', async () => {
  const writing = (n) => `import fs from 'node:fs'; test('writes', () => { fs.writeFileSync('made.txt', '${n}'); });`;
  warm.replace({ 'made.txt': '1', 'a.test.ts': writing(1), 'b.test.ts': expecting("fs.readFileSync('made.txt')") });
  await warm.report();
  check(equal(ran(await warm.report()), []));
  warm.write({ 'a.test.ts': writing(2) });
  check(equal((await warm.report()).statuses, { writes: 'passed', 'is one': 'failed' }));
});

test('a run of some tests vouches for no other, and a damaged record is none', async () => {
  warm.replace({
    'a.test.ts': "\ntest('good', () => {});\ntest('bad', () => { check(false); });",
    'c.test.ts': "test('c', () => {});",
  });
  check((await warm.report(['a.test.ts:2', 'c.test.ts'])).ok);
  const whole = await warm.report();
  check(equal(ran(whole), ['a']) && whole.statuses.bad === 'failed');
  for (const name of readdirSync(warm.path(RECORDS))) {
    const file = warm.path(`${RECORDS}/${name}`);
    writeFileSync(file, readFileSync(file).subarray(0, -4));
  }
  check(equal(ran(await warm.report()), ['a', 'c']));
});

test('records hold in a copy elsewhere, follow variables and settings, and keep no secret', async () => {
  const files = {
    'a.test.ts': "test('a', () => { check(process.env.TOKEN === 'hunter2'); });",
    'b.test.ts': "test('b', () => {});",
  };
  const [first, copy] = [new Project(files), new Project(files, { folder: 'deeper/down' })];
  const run = (project, TOKEN, ...flags) =>
    project.report(['--incremental', '--cache-dir', 'records', '-j', '1', ...flags], { env: { TOKEN } });
  check((await run(first, 'hunter2')).ok);
  const stored = readdirSync(first.path('records')).map((name) =>
    gunzipSync(readFileSync(first.path(`records/${name}`))),
  );
  check(stored.length === 2 && !stored.join().includes('hunter2'));
  cpSync(first.path('records'), copy.path('records'), { recursive: true });
  const changed = await run(copy, 'other');
  check(equal(ran(changed), ['a']) && !changed.ok);
  check(equal(ran(await run(first, 'hunter2', '--level', '2')), ['a', 'b']));
});
