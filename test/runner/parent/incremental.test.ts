import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { gunzipSync } from 'node:zlib';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';
import { WarmProject } from '../host/warm-project.js';

const RECORDS = 'node_modules/.cache/everycheck/records';
const warm = new WarmProject({ incremental: true, verbose: true });
const plain = new WarmProject();

const ran = ({ files }) => files.filter(({ cached }) => !cached).map(({ file }) => file.replace(/\.test\.\w+$/, ''));
const expecting = (expression) =>
  `import fs from 'node:fs'; import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);
  const viaCallback = (call, path) => new Promise((resolve) => call(path, (_, result) => resolve(result)));
  test('is one', async () => { check(Number(${expression}) === 1); });`;

// Each kind of input: how a test file takes a number from it, and the files with which that is 1 or 2. Null is no file.
const holding =
  (name, format = String) =>
  (n) => ({ [name]: format(n) });
const present =
  (name, text = '', rest = {}) =>
  (n) => ({ ...rest, [name]: n === 2 ? text : null });
const exporting = (n) => `module.exports = ${n};`;
const KINDS = {
  import: ["(await import('./import.js')).default", holding('import.js', (n) => `export default ${n};`)],
  json: ["require('./data.json')", holding('data.json')],
  raw: ["(await import('./raw.txt?raw')).default", holding('raw.txt')],
  sync: ["fs.readFileSync(new URL('sync.txt', import.meta.url))", holding('sync.txt')],
  callback: ["await viaCallback(fs.readFile, 'callback.txt')", holding('callback.txt')],
  handle: ["await (await fs.promises.open('handle.txt')).readFile()", holding('handle.txt')],
  stream: ["await fs.createReadStream('stream.txt').toArray()", holding('stream.txt')],
  size: ["fs.statSync('size.txt').size", holding('size.txt', (n) => 'x'.repeat(n))],
  absent: ["1 + fs.existsSync('absent.txt')", present('absent.txt')],
  real: ["await Promise.resolve('real.txt').then(fs.realpathSync.native).then(() => 2, () => 1)", present('real.txt')],
  listed: ["fs.readdirSync('rows').length", present('rows/b', '', { 'rows/a': '' })],
  nested: ["fs.readdirSync('top', { recursive: true }).length - 1", present('top/in/b', '', { 'top/in/a': '' })],
  shadowed: ["require('./value')", present('value.cjs', exporting(2), { 'value/index.cjs': exporting(1) })],
  package: ["require('rate')", holding('node_modules/rate/index.js', exporting)],
  main: [
    "require('two')",
    (n) => ({
      'node_modules/two/package.json': { main: `${n}.js` },
      'node_modules/two/1.js': exporting(1),
      'node_modules/two/2.js': exporting(2),
    }),
  ],
  optional: ["await import('optional').then(() => 2, () => 1)", present('node_modules/optional/index.js')],
  tsconfig: [
    "(await import('./typed/box.ts')).default",
    (n) => ({
      'typed/box.ts': 'class Box { field?: number } export default 1 + Object.keys(new Box()).length;',
      'typed/tsconfig.json': { extends: './base.json' },
      'typed/base.json': { compilerOptions: { useDefineForClassFields: n === 2 } },
    }),
  ],
};
const NAMES = Object.keys(KINDS).sort();

function apply(project, files) {
  for (const [name, text] of Object.entries(files)) {
    if (text === null) rmSync(project.path(name), { force: true });
    else project.write({ [name]: text });
  }
}

test('after random edits to every kind of input, the verdicts are those of a full run, and little else runs', async () => {
  const values = Object.fromEntries(NAMES.map((name) => [name, 1]));
  for (const project of [warm, plain]) {
    project.replace(Object.fromEntries(NAMES.map((name) => [`${name}.test.ts`, expecting(KINDS[name][0])])));
    for (const name of NAMES) apply(project, KINDS[name][1](1));
  }
  check(equal(ran(await warm.report()), NAMES));
  let seed = 7;
  const flips = () => {
    seed = (seed * 48271) % 2147483647;
    return seed % 3 === 0;
  };
  const broken = new Set();
  // The last round breaks whatever chance has spared.
  for (const choose of [() => false, flips, flips, flips, (name) => !broken.has(name)]) {
    const edited = NAMES.filter(choose);
    for (const name of edited) {
      values[name] = 3 - values[name];
      broken.add(name);
      for (const project of [warm, plain]) apply(project, KINDS[name][1](values[name]));
    }
    const [partial, full] = [await warm.report(), await plain.report()];
    const verdicts = ({ tests }) => tests.map(({ file, status }) => `${file} ${status}`);
    check(equal(verdicts(partial), verdicts(full)));
    check(
      equal(
        verdicts(full),
        NAMES.map((name) => `${name}.test.ts ${values[name] === 1 ? 'passed' : 'failed'}`),
      ),
      full.problems,
    );
    check(
      equal(
        ran(partial),
        NAMES.filter((name) => edited.includes(name) || values[name] === 2),
      ),
      partial.notes,
    );
  }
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
    'flaky.test.ts': "let tries = 0; test('t', { retries: 1 }, () => { check(++tries === 2); });",
    ...Object.fromEntries(
      Object.entries(bodies).map(([name, body]) => [`${name}.test.ts`, `${head} test('t', async () => { ${body} });`]),
    ),
  });
  check(equal((await warm.report()).problems, []));
  const again = await warm.report();
  check(equal(ran(again), ['counter', 'flaky', 'process', 'server', 'thread']), again.notes);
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
    'b.test.ts': "test('b', () => {});",
  });
  check((await warm.report(['a.test.ts:2', 'b.test.ts'])).ok);
  const whole = await warm.report();
  check(equal(ran(whole), ['a']) && whole.statuses.bad === 'failed');
  for (const name of readdirSync(warm.path(RECORDS))) {
    const file = warm.path(`${RECORDS}/${name}`);
    writeFileSync(file, readFileSync(file).subarray(0, -4));
  }
  check(equal(ran(await warm.report()), ['a', 'b']));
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
