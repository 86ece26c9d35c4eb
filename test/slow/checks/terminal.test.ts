// What the command does with a terminal and a shell.
import { check } from 'everycheck/test';
import { test } from '../../support/fixtures.js';
import { lacks } from '../../support/lacks.js';
import { CLI } from '../../support/project.js';

test('colour follows FORCE_COLOR and NO_COLOR', async ({ createProject }) => {
  const project = createProject({ 'a.test.ts': 'check(1 < 2);' });
  const [forced, refused] = await Promise.all(
    [{ FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map((env) => project.run([], { env })),
  );
  check(forced.stdout.includes('Tests: \u001b[32m1 passed'));
  check(!refused.stdout.includes('\u001b'));
});

test('the rerun command runs just what failed', { skip: lacks('POSIX shell') }, async ({ createProject }) => {
  const project = createProject({
    'a b.test.ts': `test("it's (1) $x", { level: 2 }, () => { check(false); }); test('other', () => {});`,
    'c.test.ts': '',
  });
  const [, words] = /^Rerun: npx everycheck (.*)/m.exec((await project.run(['--level', '2'])).stdout);
  const { stdout } = await project.start('sh', ['-c', `"$0" "$1" ${words}`, process.execPath, CLI]).ended;
  check(stdout.includes('Tests: 0 passed, 1 failed, 0 skipped'));
});

test('a terminal shows progress, and it is gone from the report', async ({ createProject }) => {
  const project = createProject({
    'a.test.ts': "test('slow', () => new Promise((resolve) => setTimeout(resolve, 400)));",
    'terminal.cjs':
      'if (process.argv[1].endsWith("everycheck.cjs")) Object.assign(process.stdout, { isTTY: true, columns: 80 });',
  });
  const { stdout } = await project.node(['--require', './terminal.cjs', CLI], {
    env: { NO_COLOR: '1', TERM: 'xterm' },
  });
  check(stdout.includes('0/1 files, 0 passed, 0 failed  a.test.ts > slow'));
  check(stdout.split('\r\u001b[2K').at(-1).startsWith('Tests: '));
});
