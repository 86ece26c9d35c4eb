// Which files each runner measures, and how it reads its thresholds. Each row follows from that runner's source.
import { resolve } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import library from 'istanbul-lib-coverage';
import { fileRulesOf } from '../../../dist/runner/dialects/common/coverage/rules-of.js';
import { coverageSettingsOf as ofJest } from '../../../dist/runner/dialects/jest/config/coverage.js';
import { judgeForJest } from '../../../dist/runner/dialects/jest/coverage/thresholds.js';
import { coverageSettingsOf as ofVitest } from '../../../dist/runner/dialects/vitest/config/coverage-settings.js';
import { judgeForVitest } from '../../../dist/runner/dialects/vitest/coverage/thresholds.js';

const root = resolve('/shop');
const vitest = (version, coverage) => ofVitest({ coverage }, { root, version });
const jest = (options) => {
  const lists = { moduleFileExtensions: ['js'], modulePathIgnorePatterns: [], testPathIgnorePatterns: [] };
  return ofJest({ rootDir: root, roots: ['.'], testMatch: ['**/*.test.js'], ...lists, ...options }, 30, root);
};

const FILES = [
  'src/a.js',
  'src/a.test.js',
  'src/db.config.js',
  'lib/src/b.js',
  'test/help.js',
  '__mocks__/m.js',
  '../c.js',
];

test.each([
  ['Vitest 3', vitest(3), 'src/a.js src/db.config.js lib/src/b.js __mocks__/m.js'],
  ['Vitest 3 with its own exclude', vitest(3, { exclude: ['src', 'lib'] }), 'test/help.js __mocks__/m.js'],
  ['Vitest 4, anywhere in the path', vitest(4, { include: ['src/**'] }), 'src/a.js src/db.config.js lib/src/b.js'],
  ['Vitest 5, from the root', vitest(5, { include: ['src/**'] }), 'src/a.js src/db.config.js'],
  ['Jest', jest(), 'src/a.js src/db.config.js lib/src/b.js test/help.js'],
  [
    'Jest, the last glob',
    jest({ collectCoverageFrom: ['**/*.js', '!src/**', 'src/a.js', '!test/*'] }),
    'src/a.js lib/src/b.js',
  ],
  [
    'Jest, forced',
    jest({ collectCoverageFrom: ['lib/**'], forceCoverageMatch: ['**/a.test.js'] }),
    'src/a.test.js lib/src/b.js',
  ],
])('the files of %s', (_, settings, wanted) => {
  const { measures } = fileRulesOf(settings);
  check(FILES.filter((name) => measures(resolve(root, name))).join(' ') === wanted);
});

const summaryOf = (covered, total) => {
  const none = { covered: 0, total: 0, skipped: 0, pct: 100 };
  return library.createCoverageSummary({
    lines: { ...none, covered, total },
    statements: none,
    branches: none,
    functions: none,
  });
};
const SUMMARIES = new Map([
  [resolve(root, 'src/a.js'), summaryOf(2, 3)],
  [resolve(root, 'src/b.js'), summaryOf(1, 1)],
  [resolve(root, 'tool.js'), summaryOf(0, 4)],
]);
const subjectsOf = (messages) => messages.map((message) => message.split(':')[0]);

test.each([
  [{ global: { lines: 37.5 } }, []],
  [{ global: { lines: 1 }, './src/': { lines: 75 } }, ['Other files']],
  [{ 'src/*.js': { lines: 66.666 } }, ['src/a.js']],
  [{ global: { lines: -4 } }, ['All files']],
  [{ gone: { lines: 0 } }, ['coverageThreshold names gone, for which there is no coverage.']],
])("Jest's thresholds %j", (coverageThreshold, wanted) => {
  check(equal(subjectsOf(judgeForJest(jest({ coverageThreshold }), SUMMARIES)), wanted));
});

test.each([
  [4, { lines: 30, 'src/**': { lines: 76 } }, ['src/**']],
  [1, { lines: 30, 'src/**': { lines: 75 } }, ['Other files']],
  [4, { perFile: true, 'src/**': { 100: true } }, ['src/a.js']],
  [5, { perFile: true, 'src/**': { 100: true } }, ['src/**']],
  [5, { lines: 30, perFile: { lines: 50 } }, ['tool.js']],
])("Vitest %d's thresholds %j", (version, thresholds, wanted) => {
  check(equal(subjectsOf(judgeForVitest(vitest(version, { thresholds }), SUMMARIES)), wanted));
});
