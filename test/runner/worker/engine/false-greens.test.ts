import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

test('process.exit fails the test that called it, and the rest run', async () => {
  const report = await new Project({
    'a.test.ts': `
      test('direct', () => { process.exit(0); });
      test('in a timer', () => new Promise(() => setTimeout(() => process.exit(0), 1)));
      test('caught', () => { try { process.exit(0); } catch {} });
      test('past the override', () => { process.reallyExit(0); });
      test('after', () => {});`,
    'b.test.ts': `test('registered first', () => {}); process.exit(0);`,
    'c.test.ts': `try { process.exit(0); } catch {} check(true);`,
    'd.test.ts': `process.exitCode = 3; check(true);`,
  }).report();
  const failed = ['direct', 'in a timer', 'caught', 'past the override', 'b.test.ts', 'c.test.ts', 'd.test.ts'];
  check(
    equal(report.statuses, {
      ...Object.fromEntries(failed.map((name) => [name, 'failed'])),
      after: 'passed',
      'registered first': 'passed',
    }),
  );
  check(equal(report.messages('in a timer'), ['process.exit(0) was called.']));
  check(report.status === 1);
});

test.each(['50', '0'])('a promise that never settles fails, with --timeout %s', async (timeout) => {
  const report = await new Project({
    'a.test.ts': `test('never', () => new Promise(() => {})); test('again', () => new Promise(() => {})); test('after', () => {});`,
  }).report(['--timeout', timeout]);
  check(equal(report.statuses, { never: 'failed', again: 'failed', after: 'passed' }));
  check(/never settled/.test(report.messages('never')[0]));
});

test('a fault in a describe body or a hook is reported by name, and teardown still runs', async () => {
  const cases = ['throw new Error("boom")', 'check(false, "boom")'];
  const hooks = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];
  const groups = cases.flatMap((fault, index) => [
    `describe('body ${index}', () => { ${fault}; });`,
    `describe('async body ${index}', async () => { await null; ${fault}; });`,
    ...hooks.map(
      (hook) => `describe('${hook} ${index}', () => {
        afterEach(() => console.log('each')); afterAll(() => console.log('down ${hook} ${index};'));
        ${hook}(() => { ${fault}; }); test('t', () => {}); });`,
    ),
  ]);
  const report = await new Project({ 'a.test.ts': groups.join('\n') }).report();
  for (const index of [0, 1]) {
    for (const name of [`body ${index}`, `async body ${index}`]) check(equal(report.messages(name), ['boom']));
    for (const hook of hooks) {
      const { failures } = report.test(`${hook} ${index} > ${hook.endsWith('All') ? `${hook} hook` : 't'}`);
      check(
        equal(
          failures.map(({ message, during }) => [message, during]),
          [['boom', `${hook} hook`]],
        ),
      );
      check(report.files[0].output.includes(`down ${hook} ${index};`));
    }
    check(report.test(`beforeEach ${index} > t`).output === 'each\n');
  }
  check(report.test('beforeAll 0 > t').skipReason === 'not run: beforeAll hook failed');
  check(report.status === 1);
});

test('anything that is thrown is a failure', async () => {
  const values = ['undefined', 'null', "'no'", '0', 'Symbol()', 'Object.create(null)', 'revoked()'];
  const tests = values.map(
    (value) =>
      `test(${JSON.stringify(value)}, () => { throw ${value}; }); test('async', async () => { throw ${value}; });`,
  );
  const revoked = 'function revoked() { const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); return proxy; }';
  const report = await new Project({ 'a.test.ts': tests.join('\n') + revoked }).report();
  check(report.counts.failed === 2 * values.length);
  check(report.tests.every(({ failures }) => failures.length === 1 && failures[0].kind === 'error'));
  check(report.messages("'no'")[0].includes("'no'"));
});

test('a file that cannot be loaded fails with the place, and the others run', async () => {
  const report = await new Project({
    'syntax.test.ts': '\nconst a: number = ;',
    'missing.test.ts': "\n\nimport './nowhere.js';",
    'name.test.ts': "\nimport { absent } from './lib.js'; absent();",
    'deep.test.ts': "import './broken.js';",
    'early.test.js': 'export {};\nlet twice;\nlet twice;',
    'plain.test.cjs': '\n\nif (;',
    'broken.ts': '\n\n\nexport const = 1;',
    'lib.ts': 'export const present = 1;',
    'good.test.ts': "test('good', () => {});",
  }).report();
  const places = report.tests.flatMap(({ failures }) =>
    failures.map(({ kind, file, line }) => `${kind} ${file}:${line}`),
  );
  const wanted = [
    'broken.ts:4',
    'early.test.js:3',
    'missing.test.ts:3',
    'name.test.ts:2',
    'plain.test.cjs:3',
    'syntax.test.ts:2',
  ];
  check(
    equal(
      places,
      wanted.map((place) => `load ${place}`),
    ),
  );
  check(report.statuses.good === 'passed');
});

test('exactly 256 failures exit with 1', async () => {
  const report = await new Project({
    'a.test.ts': "for (let i = 0; i < 256; i++) test('t' + i, () => { check(false); });",
  }).report();
  check(report.counts.failed === 256 && report.status === 1);
});

test('what happens after a test has returned is charged to that test', async () => {
  const slow = "test('slow', () => new Promise((resolve) => setTimeout(resolve, 250)));";
  const report = await new Project({
    'a.test.ts': `test('soon', () => { setTimeout(() => check(false), 20); }); test('later', () => { setTimeout(() => check(false), 180); }); ${slow}`,
    'b.test.ts': "test('last check', () => { setTimeout(() => check(false), 300); });",
    'c.test.ts': "test('last rejection', () => {\nPromise.reject(new Error('stray')); });",
    'd.test.ts': "test('last throw', () => { setTimeout(() => {\n\nthrow new Error('stray'); }, 150); });",
    'e.test.ts':
      "test('before a crash', () => { setTimeout(() => check(false), 20); }); test('crash', () => process.kill(process.pid, 'SIGKILL'));",
    'f.test.ts':
      "process.on('unhandledRejection', () => {}); test('despite a handler', () => { Promise.reject(1); }); test('innocent', () => {});",
    'g.test.ts': "test('on exit', () => { process.on('exit', () => check(false)); });",
  }).report();
  check(
    equal(
      report.tests.filter(({ status }) => status === 'passed').map(({ name }) => name),
      ['slow', 'innocent', 'on exit'],
    ),
  );
  check(report.statuses['g.test.ts'] === 'failed');
  check(report.test('last rejection').failures[0].line === 2);
  check(report.test('last throw').failures[0].line === 3);
});

test('a failed check counts even inside try and catch, and a skip hides nothing', async () => {
  const report = await new Project({
    'lib.ts': "import { check } from 'everycheck'; export const refuse = () => check(false, 'from the library', 77);",
    'a.test.ts': `import { refuse } from './lib.js';
      test('caught', () => { try { check(false); } catch {} });
      test('77', () => { check(false, 'no database', 77); check(false); });
      test('ensure 77', () => { ensure(false, { code: 77 }); });
      test('77 after a failure', () => { check(false); check(false, '', 77); });
      test('skip after a failure', () => { check(false); skip(); });
      test('77 from code under test', () => { refuse(); });
      test('a promise', () => { check(Promise.resolve(true)); });
      test('too slow', { timeout: 10 }, () => { for (const end = Date.now() + 30; Date.now() < end; ); });
      describe('generator', () => { test('never runs', function* () {}); });`,
  }).report();
  check(
    equal(
      report.tests.filter(({ status }) => status !== 'failed').map(({ name, status }) => `${name} ${status}`),
      ['77 skipped', 'ensure 77 skipped'],
    ),
  );
  check(report.counts.failed === 7);
  check(report.test('77').skipReason === 'no database');
  check(/await/.test(report.messages('a promise')[0]));
});

test('a timer that outlives a retry or a known issue hides nothing', async () => {
  const shared = `let timer; const jobs = []; afterAll(() => clearInterval(timer));
    const later = (job) => new Promise((resolve) => { jobs.push(() => resolve(job())); timer ??= setInterval(() => jobs.shift()?.(), 1); });`;
  const report = await new Project({
    'a.test.ts': `${shared} test('retried', { retries: 1 }, () => later(() => check(false)));`,
    'b.test.ts': `${shared} test('known', () => knownIssue('bug', () => later(() => check(false)))); test('next', () => later(() => check(false, 'real')));`,
    'c.test.ts': `let tries = 0; test('skips on the retry', { retries: 1 }, () => { if (tries++) skip(); check(false); });
      test('deafens', () => { process.removeAllListeners('unhandledRejection').on('unhandledRejection', () => {}); });
      test('rejects', () => { Promise.reject(1); });
      let slow = true; test('recovers', { retries: 1, timeout: 100 }, () => slow && new Promise((_, reject) => { slow = false; setTimeout(reject, 300); }));`,
  }).report();
  const passed = report.tests.filter(({ status }) => status !== 'failed').map(({ name }) => name);
  check(equal(passed, ['next', 'deafens', 'recovers']) && equal(report.messages('known'), ['real']));
});

test('after a crash, no result goes to the name of another test', async () => {
  const report = await new Project({
    'a.test.ts': `import fs from 'node:fs';
      const bodies = { a: () => fs.writeFileSync('gone', ''), b: () => process.abort(), c: () => check(false), d: () => {} };
      for (const [name, body] of Object.entries(bodies).slice(fs.existsSync('gone') ? 1 : 0)) test(name, body);`,
  }).report();
  check(
    equal(report.tests.map(({ name, status }) => `${name} ${status}`).sort(), [
      'a passed',
      'b failed',
      'c failed',
      'd passed',
    ]),
  );
});

test('a program that is stopped before its first check has not passed', async () => {
  const late = 'setTimeout(() => check(false), 60_000);';
  const report = await new Project({ 'a.test.ts': late, 'b.test.ts': `check(true); ${late}` }).report([
    '--timeout',
    '100',
  ]);
  check(equal(report.statuses, { 'a.test.ts': 'failed', 'b.test.ts': 'passed' }) && report.counts.warnings === 1);
});
