// Flags that are given to Node itself, on its command line or in NODE_OPTIONS.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, until } from '../../support/project.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test.each(['--conditions=dev', '--conditions="dev"', '-C "d\\ev"'])('%s chooses an export', async (NODE_OPTIONS) => {
  const report = await new Project({
    'node_modules/dual/package.json': { exports: { dev: './dev.js', default: './plain.js' } },
    'node_modules/dual/dev.js': "module.exports = 'dev';",
    'node_modules/dual/plain.js': "module.exports = 'plain';",
    'a.test.ts': "import chosen from 'dual'; check(chosen === 'dev');",
  }).report([], { env: { NODE_OPTIONS } });
  check(equal(report.statuses, { 'a.test.ts': 'passed' }));
});

test('--inspect-port alone leaves the timeouts on', async () => {
  const report = await new Project({
    'a.test.ts': "test('slow', { timeout: 10 }, () => new Promise((resolve) => setTimeout(resolve, 200)));",
  }).report([], { env: { NODE_OPTIONS: '--inspect-port=0' } });
  check(report.test('slow').failures[0].kind === 'timeout');
});

test.each([
  ['--inspect-brk', (port) => [`--inspect-port=${port}`, CLI, '--inspect-brk', '--timeout', '1'], 1],
  ["Node's own --inspect", (port) => [`--inspect=${port}`, CLI], 2],
])('with %s a worker waits for a debugger', { skip: lacks('signals') }, async (_, wordsFor, announcements) => {
  const port = await freePort();
  const { child, output, ended } = new Project({ 'a.test.ts': '' }).start(process.execPath, wordsFor(port));
  await until(() => output.stderr.split(`Debugger listening on ws://127.0.0.1:${port}`).length > announcements);
  check(output.stdout === '');
  child.kill('SIGINT');
  check((await ended).status === 130);
});

test("run leaves the debugger's port to the program", async () => {
  const port = await freePort();
  const project = new Project({ 'main.ts': "import { url } from 'node:inspector'; console.log(url());" });
  const { stdout } = await project.node([`--inspect=${port}`, CLI, 'run', 'main.ts']);
  check(stdout.startsWith(`ws://127.0.0.1:${port}/`));
});

test('a debugger finds the imports by their own names, and they stay live', async () => {
  const project = new Project({
    'counter.ts': 'export let count = 0; export default function bump() { count++; }',
    'a.test.ts': `import { Session } from 'node:inspector';
      import bump, { count as total } from './counter.js';
      test('t', () => {
        const session = new Session();
        session.connect();
        session.post('Debugger.enable');
        let seen;
        session.on('Debugger.paused', ({ params: { callFrames: [{ callFrameId }] } }) => {
          session.post('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'bump.name + total' }, (_, { result }) => { seen = result.value; });
        });
        bump();
        debugger;
        session.disconnect();
        check(seen === 'bump1' && total === 1);
      });`,
  });
  const { problems, status } = await project.report([], { env: { VSCODE_INSPECTOR_OPTIONS: '{}' } });
  check(status === 0, problems);
});
