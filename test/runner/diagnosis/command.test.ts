import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, Project } from '../../support/project.js';

const summaryOf = ({ diagnoses }) =>
  diagnoses.map(({ name, kind, by }) => [name, kind, ...by.map((other) => `${other.file} ${other.name}`)].join(', '));

/** Runs a printed command. */
const runPrinted = (project, command) =>
  project.start('sh', ['-c', `npx() { shift; "$NODE" "$CLI" "$@"; }; ${command} --reporter json`], {
    env: { NODE: process.execPath, CLI },
  }).ended;

test.concurrent('each failed test gets its kind, in any dialect, across groups and files', async () => {
  const project = new Project({
    'a.test.ts': `import fs from 'node:fs';
      const cart = [];
      describe('cart', () => { test('idle', () => {}); test('fills', () => { cart.push(1); }); });
      describe('till', () => { beforeAll(() => ensure(cart.length === 0)); test('opens', () => {}); test('closes', () => {}); });
      test('crashes', () => process.kill(process.pid, cart.length > 0 ? 'SIGKILL' : 0));
      test('locks', () => fs.writeFileSync('lock', ''));
      test('sum', () => { check(1 + 1 === 3); });
      test('coin', () => { fs.appendFileSync('tosses', 'x'); check(fs.statSync('tosses').size % 3 !== 1); });`,
    'b.test.js': `import assert from 'node:assert'; import fs from 'node:fs'; import { describe, it } from 'node:test';
      let user;
      describe('user', () => {
        it('signs in', () => assert(user));
        it('signs up', () => { user = 'ada'; });
      });
      it('unlocked', () => { const isLocked = fs.existsSync('lock'); fs.rmSync('lock', { force: true }); assert(!isLocked); });`,
    'c.test.ts': "afterAll(() => { throw 1; }); test('fine', () => {});",
  });
  const report = await project.report(['--diagnose', '-j', '1']);
  const wanted = [
    'till > opens, polluted, a.test.ts cart > fills',
    'crashes, polluted, a.test.ts cart > fills',
    'sum, broken',
    'coin, flaky',
    'user > signs in, dependent, b.test.js user > signs up',
    'unlocked, polluted, a.test.ts locks',
  ];
  check(equal(summaryOf(report), wanted) && report.status === 1);
  check(Math.abs(report.diagnoses[3].rate - 1 / 3) < 0.2 && report.stderr.includes('Not diagnosed: c.test.ts'));
  if (lacks('POSIX shell')) return;
  const { tests } = JSON.parse((await runPrinted(project, report.diagnoses[5].command)).stdout);
  check(tests.map(({ name, status }) => `${name} ${status}`).join() === 'locks passed,unlocked failed');
});

test.concurrent('a green suite is tried in other orders, which change no verdict and write no snapshot', async () => {
  const project = new Project({
    'a.test.ts': `import { check, snapshot, test } from 'everycheck/test';
      let mood = 'calm';
      test('is calm', () => { check(mood === 'calm'); });
      test('shows', () => { if (mood !== 'calm') check(snapshot(mood, { file: 'mood.txt' })); });
      test('angers', () => { mood = 'angry'; });
      test('calms', () => { mood = 'calm'; });`,
  });
  const report = await project.report(['--diagnose', '--update']);
  check(report.status === 1 && report.counts.passed === 4 && !existsSync(project.path('mood.txt')));
  check(summaryOf(report)[0] === 'is calm, polluted, a.test.ts angers');
});
