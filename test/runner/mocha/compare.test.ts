import { check, equal, test } from 'everycheck/test';
import { differencesOf } from '../../../dist/runner/clients/compare/differences.js';
import { Project } from '../../support/project.js';

const outcome = (tests, rest = {}) => ({
  isPassing: true,
  otherFailures: [],
  missedThresholds: [],
  tests: tests.map((text) => text.split(' ')).map(([file, name, status]) => ({ file: `/p/${file}`, name, status })),
  ...rest,
});
const lines = (theirs, ours) => differencesOf(theirs, ours, '/p').map((own) => Object.values(own).join(' | '));

test('namesakes, tests from helpers and tests that neither runs are no difference', () => {
  const theirs = outcome(['a x passed', 'a x failed', 'helper y passed', 'a z skipped']);
  check(equal(lines(theirs, outcome(['a x failed', 'a x passed', 'a y passed', 'a w skipped'])), []));
});

test('each test, count, figure and threshold that differs is listed', () => {
  const full = { covered: 2, total: 2 };
  const coverage = { statements: full, branches: full, functions: full, lines: full };
  const theirs = outcome(['a x passed', 'a y passed'], { coverage });
  const ours = outcome(['a x failed'], {
    isPassing: false,
    otherFailures: [{ file: '/p/b', text: 'no module\nstack' }],
    missedThresholds: ['lines'],
    coverage: { ...coverage, lines: { covered: 1, total: 2 } },
  });
  check(
    equal(lines(theirs, ours), [
      'a > x | passed | failed',
      'a > y | passed | not found',
      'b | no failure | failed: no module',
      'coverage thresholds | none missed | lines',
      'tests that passed | 2 | 0',
      'tests that failed | 0 | 1',
      'coverage of lines | 2 of 2 | 1 of 2',
      'the run | passed | failed',
    ]),
  );
});

test('a test that knows its runner differs, with both times', async () => {
  const { status, stdout } = await new Project({
    'a.test.js': `import test from 'node:test'; test('same', () => {});
      test('knows', () => { if (!process.env.NODE_TEST_CONTEXT) throw 1; });`,
  }).run(['--compare']);
  check(status === 1 && /a\.test\.js > knows\n.*passed\n.*failed\n/.test(stdout) && !stdout.includes('same'));
  check(stdout.match(/ in [\d.]+ s/g).length === 2);
});

test.each([
  [{}, /needs mocha, which is not installed/],
  [
    {
      'node_modules/mocha/package.json': { version: '1.0.0', bin: 'a.js' },
      'node_modules/mocha/a.js': 'throw new Error("broken")',
    },
    /no report[\s\S]*broken/,
  ],
])('a runner that cannot be run gives status 2', async (files, message) => {
  const project = new Project({ '.mocharc.json': {}, 'test/a.js': "it('a', () => {});", ...files });
  const { status, stderr } = await project.run(['--compare']);
  check(status === 2 && message.test(stderr));
});
