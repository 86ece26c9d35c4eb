import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { CLI, Project, until } from '../../support/project.js';

const LOG = "import { appendFileSync } from 'node:fs'; const log = (word) => appendFileSync('log', word + ' ');";
const FIRST = `${LOG} export default async (): Promise<() => void> => { console.log('noise'); process.env.PORT = '81'; log('up'); return () => log('down'); };`;
const FLAGS = ['--global-setup', 'first.ts', '--global-setup', './second.js'];

test('set-ups run in order, reach the tests, and are torn down in reverse whatever failed', async () => {
  const project = new Project({
    'first.ts': FIRST,
    'second.js': `${LOG} export default () => { process.env.URL = ':' + process.env.PORT; return () => { log('second'); throw new Error('stuck'); }; };`,
    'a.test.ts':
      "test('sees', () => check(process.env.URL === ':81')); test('dies', () => process.kill(process.pid, 'SIGKILL'));",
  });
  const report = await project.report(FLAGS);
  check(equal(report.statuses, { sees: 'passed', dies: 'failed', '--global-setup second.js': 'failed' }));
  check(equal(report.messages('--global-setup second.js'), ['Error: stuck']));
  check(project.read('log') === 'up second down ');
});

test('a set-up that goes wrong is named, no test runs, and the earlier ones are torn down', async () => {
  const faults = {
    'export default () => { throw new Error("no database"); };': 'no database',
    'export default () => new Promise(() => {});': 'never settles',
    'export default () => process.exit(0);': 'exited with code 0',
    'export const setup = () => {};': 'default export must be a function',
  };
  const tries = Object.entries(faults).map(async ([source, words]) => {
    const project = new Project({ 'first.ts': FIRST, 'second.js': source, 'a.test.ts': '' });
    const report = await project.report(FLAGS);
    check(report.status === 1 && report.messages('--global-setup second.js')[0].includes(words));
    check(equal(report.stopped, { reason: 'set-up', files: ['a.test.ts'] }) && project.read('log') === 'up down ');
  });
  await Promise.all(tries);
});

test('a set-up that takes too long is named, and the earlier ones are torn down', async () => {
  const endless = 'export default () => new Promise(() => setInterval(() => {}, 50));';
  // The limit holds for the first set-up too, which a busy machine may be slow to start.
  for (let timeout = 700; ; timeout *= 4) {
    const project = new Project({ 'first.ts': FIRST, 'second.js': endless, 'a.test.ts': '' });
    const report = await project.report([...FLAGS, '--timeout', `${timeout}`]);
    if (report.test('--global-setup first.ts')?.failures[0].kind === 'timeout') continue;
    check(report.status === 1 && report.messages('--global-setup second.js')[0].includes('Timed out'));
    check(equal(report.stopped, { reason: 'set-up', files: ['a.test.ts'] }) && project.read('log') === 'up down ');
    return;
  }
});

test('Ctrl-C runs the teardown', { skip: process.platform === 'win32' }, async () => {
  const project = new Project({
    'first.ts': FIRST,
    'a.test.ts':
      "import { writeFileSync } from 'node:fs'; test('spins', () => { writeFileSync('began', ''); for (;;); });",
  });
  const { child, ended } = project.start(process.execPath, [CLI, '--global-setup', 'first.ts']);
  await until(() => existsSync(project.path('began')));
  child.kill('SIGINT');
  check((await ended).status === 130 && project.read('log') === 'up down ');
});
