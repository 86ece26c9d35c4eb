import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, check, equal, level, test } from 'everycheck/test';
import { CLI, until } from '../support/project.js';
import { browserProject, HEAD, processesIn } from './support.js';

const temporary = [];
afterAll(() => {
  for (const folder of temporary) rmSync(folder, { recursive: true, force: true });
});

/** Starts a run with a temporary folder of its own, by which its browser's processes are known. */
function start(project, words = []) {
  const folder = mkdtempSync(join(tmpdir(), 'e-'));
  temporary.push(folder);
  const started = project.start(process.execPath, [CLI, '--reporter', 'json=report.json', '--jobs', '1', ...words], {
    env: { TMPDIR: folder },
  });
  const tests = async () => (await started.ended) && JSON.parse(project.read('report.json')).tests;
  return { ...started, folder, tests };
}

/** Lets a test in the page leave a file in the project, and so say how far it has come. */
const SIGNALS = {
  'vite.config.js': `import { existsSync, writeFileSync } from 'node:fs';
    export default { plugins: [{ name: 'signals', configureServer: ({ middlewares }) => void middlewares.use('/signal/', (request, response) => {
      writeFileSync(request.url.slice(1), request.headers.host);
      response.end(existsSync('go') ? 'go' : '');
    }) }] };`,
};
const reached = (project, name) => until(() => existsSync(project.path(name)) && project.read(name), 90_000);

test('a loop, a navigation, a dialog, a crash and a killed browser each fail their own test', async () => {
  const faults = {
    loop: 'for (;;);',
    navigation: "location.href = '/elsewhere';",
    form: "document.body.innerHTML = '<form><button>Go</button></form>'; await page.click(document.querySelector('button'));",
    top: "top.location.href = 'about:blank'; await wait(30_000);",
    alert: "try { alert('Hello'); } catch {}",
    crash: "await fetch('/signal/crash'); await wait(60_000);",
    kill: "await fetch('/signal/kill'); await wait(60_000);",
  };
  const tests = Object.entries(faults).map(
    ([name, body]) =>
      `test('${name}', { timeout: ${name === 'loop' ? 500 : 50_000} }, async () => { ${body} }); test('after ${name}', () => wait(20));`,
  );
  const project = browserProject({ ...SIGNALS, 'a.test.ts': [HEAD, ...tests].join('\n') });
  const run = start(project);
  const kill = (isWanted) => {
    for (const { id, command } of processesIn(run.folder)) if (isWanted(command)) process.kill(id, 'SIGKILL');
  };
  await reached(project, 'crash');
  kill((command) => command.includes('--type=renderer'));
  await reached(project, 'kill');
  kill((command) => command.includes('--remote-debugging-pipe') && !command.includes('--type='));
  const results = await run.tests();
  const expected = Object.keys(faults).flatMap((name) => [`${name} failed`, `after ${name} passed`]);
  check(
    equal(
      results.map(({ name, status }) => `${name} ${status}`),
      expected,
    ),
  );
  await until(() => processesIn(run.folder).length === 0);
  check(equal(readdirSync(run.folder), []));
});

test.each(['SIGINT', 'SIGKILL'])('no browser outlives a run that gets %s while a test spins', async (signal) => {
  const project = browserProject({
    ...SIGNALS,
    'a.test.ts': `${HEAD} test('spins', { timeout: 0 }, async () => { await fetch('/signal/spins'); for (;;); });`,
  });
  const run = start(project);
  await reached(project, 'spins');
  check(processesIn(run.folder).length > 0);
  run.child.kill(signal);
  await run.ended;
  await until(() => processesIn(run.folder).length === 0);
});

test('packages that only a late import() reaches load without a reload, on a cold cache', async () => {
  const packageOf = (name, code, type = 'commonjs') => ({
    [`node_modules/${name}/package.json`]: { name, version: '1.0.0', type, main: 'index.js' },
    [`node_modules/${name}/index.js`]: code,
  });
  const project = browserProject({
    ...packageOf('store', 'exports.items = [];'),
    ...packageOf('named', "exports.items = require('store').items;"),
    ...packageOf('computed', "exports.items = require('store').items;"),
    ...packageOf('modern', "export { items } from 'store';", 'module'),
    'late.js': "import { items as a } from 'computed'; import { items as b } from 'modern'; export default [a, b];",
    'a.test.ts': `${HEAD} import { items } from 'store';
      sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1;
      test('by name', async () => check((await import('named')).items === items));
      test('by a computed path', async () => {
        const path = ['.', 'late.js'].join('/');
        for (const late of (await import(/* @vite-ignore */ path)).default) check(late === items);
      });
      test('was loaded once', () => check(sessionStorage.loads === '1'));`,
  });
  for (let round = 0; round < (level > 1 ? 50 : 2); round++) {
    rmSync(project.path('node_modules/.cache'), { recursive: true, force: true });
    const report = await project.report(['--timeout', '30000']);
    check(equal(report.problems, []) && report.counts.passed === 3);
  }
});

test('the server refuses strangers, and keeps secrets from its own pages', async () => {
  const project = browserProject({
    ...SIGNALS,
    '.env': 'SECRET=1',
    '../outside.txt': 'SECRET',
    'a.test.ts': `${HEAD} test('asks', { timeout: 60_000 }, async () => {
      const outside = import.meta.env.VITE_OUTSIDE;
      for (const path of ['/.env', '/.env?raw', '/%2e%2e/outside.txt', '/@fs' + outside, '/@fs' + outside + '?import&raw'])
        check(!(await (await fetch(path)).text()).includes('SECRET'), path);
      const asked = await fetch('/@everycheck/call', { method: 'POST', body: JSON.stringify(['readText', [outside]]) });
      check((await asked.json()).error.message.includes('may not read'));
      while (!(await (await fetch('/signal/host')).text())) await wait(20);
    });`,
  });
  project.write({ '.env.test': `VITE_OUTSIDE=${project.path('../outside.txt')}` });
  const run = start(project);
  await reached(project, 'host');
  const port = await until(() => project.read('host')).then(() =>
    Number(readFileSync(project.path('host'), 'utf8').split(':')[1]),
  );
  const statusOf = (path, options) =>
    new Promise((resolve, reject) =>
      request({ host: '127.0.0.1', port, path, ...options }, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end(),
    );
  const socket = {
    headers: {
      Connection: 'Upgrade',
      Upgrade: 'websocket',
      'Sec-WebSocket-Version': '13',
      'Sec-WebSocket-Key': `${'A'.repeat(22)}==`,
    },
  };
  const statuses = [
    ...['/a.test.ts', '/../outside.txt', '/.env', '/@everycheck/top?guess'].map((path) => statusOf(path)),
    statusOf('/a.test.ts', { headers: { Cookie: 'everycheck=guess' } }),
    statusOf('/@everycheck/call', { method: 'POST' }),
    statusOf('/@everycheck/socket', socket),
  ];
  check(equal(await Promise.all(statuses), Array(7).fill(403)));
  project.write({ go: '' });
  check(
    equal(
      (await run.tests()).flatMap(({ failures }) => failures),
      [],
    ),
  );
});

test('memory levels off over 500 files', async () => {
  // Each file holds two megabytes, so a page that kept them all would gain 800 between the two readings.
  const file = (index) => `import { check, test } from 'everycheck/test';
    window.ballast = new Uint8Array(2 << 20).fill(1);
    test('t', async () => { ${index % 100 === 99 ? `await fetch('/signal/at${index}');` : ''} check(true); });`;
  const files = Array.from({ length: 500 }, (_, index) => [`f${String(index).padStart(3, '0')}.test.js`, file(index)]);
  const project = browserProject({
    ...SIGNALS,
    ...Object.fromEntries(files),
    'z.test.js': `${HEAD} test('z', { timeout: 0 }, async () => { while (!(await (await fetch('/signal/end')).text())) await wait(20); });`,
  });
  const run = start(project);
  const megabytesAt = async (name) => {
    await until(() => existsSync(project.path(name)), 600_000);
    const sizes = processesIn(run.folder).map(
      ({ id }) => /^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1] ?? 0,
    );
    return sizes.reduce((sum, size) => sum + size / 1024, 0);
  };
  const [early, late] = [await megabytesAt('at99'), await megabytesAt('end')];
  project.write({ go: '' });
  check((await run.tests()).filter(({ status }) => status === 'passed').length === 501);
  check(late - early < 300);
});
