import { check, equal, test } from 'everycheck/test';
import { createRunner } from '../../../dist/runner/node.js';
import { Project } from '../../support/project.js';
import { PROJECTS, statusesOf } from './mocha-projects.js';

async function reportOf(files, options = {}) {
  const project = new Project({ 'package.json': {}, ...files });
  const runner = await createRunner({ root: project.root, allowOnly: true, ...options });
  try {
    return { project, ...(await runner.run()) };
  } finally {
    await runner.close();
  }
}

test.each(Object.entries(PROJECTS))('%s', async (_, example) => {
  const report = await reportOf(example.files);
  const { wanted, got } = statusesOf(example, report);
  check(equal(got, wanted));
  check(equal(report.tests.flatMap(({ id, name }) => (id ? [] : name)).sort(), example.entries.toSorted()));
  for (const [name, text] of Object.entries(example.written ?? {})) check(report.project.read(name) === text);
});

test('--globals isolates files, counts checks and keeps our rule for rejections', async () => {
  const { tests } = await reportOf(
    {
      'hooks.js': 'exports.mochaHooks = { beforeEach(done) { this.root = true; done(); } };',
      'test/a.js': `const { check } = require('everycheck'); global.fromA = 1;
        describe('a', () => { afterEach(() => console.log('down'));
          it('check', function () { check(!this.root); check(this.timeout() !== 5000); });
          it('rejection', (done) => { Promise.reject(new Error()); }); });`,
      'test/b.js':
        "it('apart', () => { if (global.fromA) throw 1; }); it('exits', () => process.exit(0)); it('goes on', () => {});",
      'c.test.js':
        "const { describe, it } = require('mocha'); let ready; describe('g', () => { describe('inner', () => it('second', () => ready.length)); it('first', () => { ready = []; }); });",
    },
    { globals: true, import: './hooks.js', jobs: 1 },
  );
  const failures = Object.fromEntries(tests.map(({ name, failures }) => [name.split(' > ').pop(), failures.length]));
  check(equal(failures, { first: 0, second: 0, check: 2, rejection: 1, apart: 0, exits: 1, 'goes on': 0 }));
  check(tests.find(({ name }) => name === 'a > check').output === 'down\n');
});

test('a crash loses no test of another file, and the root hooks run again for those', async () => {
  const { tests } = await reportOf({
    '.mocharc.json': {},
    'test/a.js': "before(() => { global.ready = true; }); it('dies', () => process.kill(process.pid, 'SIGKILL'));",
    'test/b.js': "it('lives', () => { if (!ready) throw 1; });",
  });
  check(
    equal(
      tests.map(({ name, status }) => `${name} ${status}`),
      ['dies failed', 'lives passed'],
    ),
  );
});

test("other runners' globals get a pointer", async () => {
  const { tests } = await reportOf(
    { 'a.test.js': "describe('x', () => {});", 'b.test.js': 'expect(1).toBe(1);' },
    { jobs: 1 },
  );
  const [globals, matchers] = tests.map(({ failures: [{ message, detail }] }) => `${message} ${detail}`);
  check(/describe is not defined.*--globals/.test(globals) && matchers.includes('docs/migrating.md'));
});
