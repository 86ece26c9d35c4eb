import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { check, equal } from 'everycheck/test';
import { test } from '../../support/fixtures.js';
import { CLI, IMPORTS, until } from '../../support/project.js';

const hasScript = /util-linux/.test(spawnSync('script', ['--version']).stdout);
const IN_TERMINAL = { skip: !hasScript && "a pseudo-terminal needs util-linux's script" };

/** Watch mode in a real pseudo-terminal, whose modes are printed before and after. */
function watchInTerminal(project, cleanup) {
  const command = 'trap : INT; stty -g; "$NODE" "$CLI" --watch --verbose; echo "status $?"; stty -g';
  const child = spawn('script', ['-qec', command, '/dev/null'], {
    cwd: project.root,
    env: { ...process.env, SHELL: '/bin/sh', NODE: process.execPath, CLI, NO_COLOR: '1', TERM: 'dumb' },
  });
  cleanup(() => child.kill('SIGKILL'));
  const ended = once(child, 'close');
  let [screen, seen] = ['', 0];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  const type = async (keys, last = 'q to quit.') => {
    child.stdin.write(keys);
    await until(() => screen.includes(last, seen));
    const start = seen;
    seen = screen.indexOf(last, seen) + last.length;
    return screen.slice(start, seen);
  };
  return {
    type,
    /** The verdicts of the round that these keys start. */
    round: async (keys) =>
      [...(await type(keys)).matchAll(/^(pass|fail) \S+ > (\w+)/gm)]
        .map(([, verdict, name]) => `${verdict} ${name}`)
        .join(', '),
    async end(keys) {
      child.stdin.write(keys);
      await ended;
      const lines = screen.trim().split('\r\n');
      return { status: Number(/status (\d+)/.exec(screen)[1]), isRestored: lines[0] === lines.at(-1) };
    },
  };
}

test('keys choose what runs', IN_TERMINAL, async ({ createProject, cleanup }) => {
  const picture = (value) => `${IMPORTS} import { snapshot } from 'everycheck/test';
    test('plain', () => {}); test('picture', () => { check(snapshot('${value}', { file: 'picture.txt' })); });`;
  const project = createProject({
    'a.test.ts': picture('new'),
    'picture.txt': 'old',
    'b.test.ts': "test('other', () => {});",
  });
  const { type, round, end } = watchInTerminal(project, cleanup);
  check((await round('')) === 'pass plain, fail picture, pass other');
  check(/u +update snapshots/.test(await type('xh', 'quit\r\n')));
  check((await round('tplaix\u007fn\r')) === 'pass plain');
  check((await round('\r')) === 'pass plain');
  await type('t(\r', 'Invalid regular expression');
  await type('t\r');
  check((await type('pnone\r')).includes('no test file to run'));
  check((await round('pB.test\r')) === 'pass other');
  check((await round('a')) === 'pass plain, fail picture, pass other');
  check((await round('f')) === 'fail picture');
  check((await round('u')) === 'pass picture');
  check(project.read('picture.txt') === 'new');
  await type('f', 'No test is failing.');
  // Neither the update nor the filter outlasts its use.
  project.write({ 'a.test.ts': picture('newer') });
  check((await round('')) === 'pass plain, fail picture');
  check(equal(await end('q'), { status: 0, isRestored: true }));
});

test('Ctrl-C and signals end it, and leave the terminal as it was', IN_TERMINAL, async ({ createProject, cleanup }) => {
  const start = async (body, last) => {
    const terminal = watchInTerminal(createProject({ 'a.test.ts': `test('a', () => { ${body} });` }), cleanup);
    return { ...terminal, shown: await terminal.type('', last) };
  };
  const [idle, asking, killed] = await Promise.all([
    start(''),
    start(''),
    start("console.log('parent', process.ppid);"),
  ]);
  check(equal(await idle.end('\u0003'), { status: 130, isRestored: true }));
  await asking.type('tab', ': ab');
  check(equal(await asking.end('\u0003'), { status: 130, isRestored: true }));
  await killed.type('h', 'quit\r\n');
  process.kill(Number(/parent (\d+)/.exec(killed.shown)[1]), 'SIGTERM');
  check(equal(await killed.end(''), { status: 143, isRestored: true }));
});
