// Ways to pass wrongly that need a real process. The others are tested on the engine alone, in ../../engine.
import { beforeAll, check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

const report = {};
const statusesIn = (folder) =>
  Object.fromEntries(
    report.tests.filter(({ file }) => file.startsWith(folder)).map(({ name, status }) => [name, status]),
  );
const namesThat = (status, folder) =>
  Object.entries(statusesIn(folder)).flatMap(([name, own]) => (own === status ? name : []));

beforeAll(async () => {
  const project = new Project({
    'exit/a.test.ts': `
      test('direct', () => { process.exit(0); });
      test('in a timer', () => new Promise(() => setTimeout(() => process.exit(0), 1)));
      test('caught', () => { try { process.exit(0); } catch {} });
      test('past the override', () => { process.reallyExit(0); });
      test('never', { timeout: 0 }, () => new Promise(() => {})); test('again', { timeout: 0 }, () => new Promise(() => {}));
      test('after', () => {});`,
    'exit/b.test.ts': `test('registered first', () => {}); process.exit(0);`,
    'exit/c.test.ts': `try { process.exit(0); } catch {} check(true);`,
    'exit/d.test.ts': `process.exitCode = 3; check(true);`,

    'load/syntax.test.ts': '\nconst a: number = ;',
    'load/missing.test.ts': "\n\nimport './nowhere.js';",
    'load/name.test.ts': "\nimport { absent } from './lib.js'; absent();",
    'load/deep.test.ts': "import './broken.js';",
    'load/early.test.js': 'export {};\nlet twice;\nlet twice;',
    'load/plain.test.cjs': '\n\nif (;',
    'load/broken.ts': '\n\n\nexport const = 1;',
    'load/lib.ts': 'export const present = 1;',

    'late/a.test.ts':
      "test('soon', () => { setTimeout(() => check(false), 20); }); test('last check', () => { setTimeout(() => check(false), 300); });",
    'late/b.test.ts': "test('last rejection', () => {\nPromise.reject(new Error('stray')); });",
    'late/c.test.ts': "test('last throw', () => { setTimeout(() => {\n\nthrow new Error('stray'); }, 150); });",
    'late/d.test.ts': `process.on('unhandledRejection', () => {}); test('despite a handler', () => { Promise.reject(1); });
      test('deafens', () => { process.removeAllListeners('unhandledRejection').on('unhandledRejection', () => {}); });
      test('rejects', () => { Promise.reject(1); });`,
    'late/e.test.ts': "test('on exit', () => { process.on('exit', () => check(false)); });",

    'check/lib.ts':
      "import { check } from 'everycheck'; export const refuse = () => check(false, 'from the library', 77);",
    'check/a.test.ts': `import { refuse } from './lib.js';
      test('in try', () => { try { check(false); } catch {} });
      test('77', () => { check(false, 'no database', 77); check(false); });
      test('ensure 77', () => { ensure(false, { code: 77 }); });
      test('77 from code under test', () => { refuse(); });
      test('a promise', () => { check(Promise.resolve(true)); });`,
  });
  Object.assign(report, await project.report(['-j1']));
});

test('process.exit and a promise that never settles fail their own test, and the rest run', () => {
  check(equal(namesThat('passed', 'exit'), ['after', 'registered first']) && namesThat('failed', 'exit').length === 9);
  check(equal(report.messages('in a timer'), ['process.exit(0) was called.']));
  check(/never settled/.test(report.messages('again')[0]) && report.status === 1);
});

test('a file that cannot be loaded fails with the place', () => {
  const failures = report.tests.flatMap((result) => (result.file.startsWith('load') ? result.failures : []));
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
      failures.map(({ kind, file, line }) => `${kind} ${file}:${line}`),
      wanted.map((place) => `load load/${place}`),
    ),
  );
});

test('what happens after a test has returned is charged to that test', () => {
  check(equal(namesThat('passed', 'late'), ['deafens', 'on exit']) && namesThat('failed', 'late').length === 7);
  check(report.test('last rejection').failures[0].line === 2 && report.test('last throw').failures[0].line === 3);
});

test('a failed check counts even inside try and catch, and only test code skips by its code', () => {
  check(equal(namesThat('failed', 'check'), ['in try', '77 from code under test', 'a promise']));
  check(equal(namesThat('skipped', 'check'), ['77', 'ensure 77']) && report.test('77').skipReason === 'no database');
  check(/await/.test(report.messages('a promise')[0]));
});

test('exactly 256 failures exit with 1', async () => {
  const report = await new Project({
    'a.test.ts': "for (let i = 0; i < 256; i++) test('t' + i, () => { check(false); });",
  }).report();
  check(report.counts.failed === 256 && report.status === 1);
});
