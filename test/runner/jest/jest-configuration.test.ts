import { check, equal, test } from 'everycheck/test';
import { withoutAliases } from '../../../dist/runner/parent/settings/aliases.js';
import { jestProject, surprises } from './project.js';

const passing = (name) => `test('${name}', () => expect(1).toBe(1));`;
const names = ({ tests }) => tests.map(({ name }) => name).sort();
const CHOSEN = "{ testMatch: ['<rootDir>/checks/*.js'] }";

test.each([
  ['jest.config.js', `module.exports = async () => ({ ...require('jest-config').defaults.globals, ...${CHOSEN} });`],
  ['jest.config.mjs', `import { defineConfig } from 'jest'; export default defineConfig(${CHOSEN});`],
  ['jest.config.ts', `import type { Config } from 'jest'; export default (): Config => (${CHOSEN});`],
  ['jest.config.json', '\uFEFF{ /* files */ "testRegex": "checks/" }\r\n'],
])('%s is read, and named', async (source, text) => {
  const files = { [source]: text, 'checks/a.js': passing('a'), 'b.test.js': passing('b') };
  const report = await jestProject(files, { folder: 'my app (v2)' }).report();
  check(equal(names(report), ['a']) && report.stderr.includes(`running as jest would, by ${source}`));
});

test('files, presets, set-up files, globals and an environment of the project', async () => {
  const step = (name) => `globalThis.steps = [...(globalThis.steps ?? []), '${name} ' + typeof beforeEach];`;
  const project = jestProject(
    {
      'app/node_modules/base/jest-preset.json': { setupFilesAfterEnv: ['base/after.js'], clearMocks: true },
      'app/node_modules/base/after.js': step('preset'),
      'app/before.js': step('before'),
      'app/after.js': step('after'),
      'app/up.js': `module.exports = async () => { process.env.PORT = globalThis.port = '81'; };`,
      'app/down.js': `module.exports = ({ rootDir }) => require('fs').writeFileSync(rootDir + '/closed', port);`,
      'app/place.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
        async setup() { await super.setup(); this.global.place = 'own'; } };`,
      'app/src/__tests__/a.js': `const spy = jest.fn(() => 1); spy();
        test('prepared', () => {
          expect([steps, process.env.PORT, FLAG, place]).toEqual([['before undefined', 'preset function', 'after function'], '81', { on: 1 }, 'own']);
          expect([spy.mock.calls.length, spy(), jest.isMockFunction(Date.now), 'clock' in setTimeout]).toEqual([0, 1, false, true]);
        });`,
      'app/src/b.spec.jsx': passing('b'),
      'app/src/old/c.test.js': passing('ignored'),
      'app/other/d.test.js': passing('outside the roots'),
    },
    {
      rootDir: 'app',
      preset: 'base',
      roots: ['<rootDir>/src'],
      testPathIgnorePatterns: ['<rootDir>/src/old/'],
      setupFiles: ['./before.js'],
      setupFilesAfterEnv: ['<rootDir>/after.js'],
      globalSetup: './up.js',
      globalTeardown: './down.js',
      testEnvironment: './place.js',
      globals: { FLAG: { on: 1 } },
      fakeTimers: { enableGlobally: true },
    },
  );
  const report = await project.report();
  check(equal(report.statuses, { prepared: 'passed', b: 'passed' }), report.problems);
  check(project.read('app/closed') === '81');
});

test('the options that reset before each test', async () => {
  const file = `const [spy, owner] = [jest.fn(() => 1), { f: () => 1 }]; jest.spyOn(owner, 'f'); const first = require('./b');
    test('reset', () => { expect([spy(), jest.isMockFunction(owner.f)]).toEqual([undefined, false]); expect(require('./b')).not.toBe(first); });`;
  const options = { resetMocks: true, restoreMocks: true, resetModules: true };
  const report = await jestProject({ 'a.test.js': file, 'b.js': '' }, options).report();
  check(equal(report.statuses, { reset: 'passed' }), report.problems);
});

test('coverage is of collectCoverageFrom, and held to coverageThreshold', async () => {
  const { status, stdout, stderr } = await jestProject(
    {
      'src/used.js': 'exports.f = () => 1;',
      'src/unused.js': 'exports.g = () => 2;',
      'src/left-out.js': 'exports.h = () => 3;',
      'a.test.js': `test('f', () => expect(require('./src/used').f()).toBe(1));`,
    },
    { collectCoverageFrom: ['src/*.js', '!**/left-out.js'], coverageThreshold: { global: { lines: 60 } } },
  ).run(['--coverage']);
  check(status === 1 && /threshold/i.test(stdout + stderr));
  check(stdout.includes('unused.js') && !stdout.includes('left-out.js'));
});

test("Jest's flags", async () => {
  const project = jestProject({
    'other.json': { testRegex: 'e2e\\.js$' },
    'api.e2e.js': `describe('Api', () => { ${passing('gets')} test('fails slowly', (done) => void setTimeout(done, 3000)); });`,
    'web.e2e.js': passing('web'),
  });
  const [named, timed, empty] = await Promise.all([
    project.report(['--config', 'other.json', '-t', 'api GETS', '--maxWorkers=50%', '--ci']),
    project.report(['-c', 'other.json', '-i', '--testTimeout', '500', 'API\\.']),
    project.run(['--passWithNoTests']),
  ]);
  check(equal(named.tests.filter(({ status }) => status !== 'skipped').length, 1) && named.status === 0);
  check(equal(surprises(timed), []) && timed.tests.length === 2);
  check(empty.status === 0);
});

test.each([
  ['--runInBand --watchAll=false --no-coverage', '--jobs=1 --watch=false --coverage=false'],
  ['--max-workers 3 --updateSnapshot --forceExit', '--jobs=3 --update'],
  ['--bail 2 -w 3 --coverage false -w src', '--bail=2 --jobs=3 --coverage=false -w src'],
  ['--env=jsdom --testPathPattern src -- -i', '--environment=jsdom src -- -i'],
])('%s means %s', (given, ours) => {
  check(withoutAliases(given.split(' '), () => false).join(' ') === ours);
});

test.each([
  ['const a = 1;\nthrow new Error("no key");', /jest\.config\.js:2: .*no key/],
  ['module.exports = { runner: "eslint" };', /"runner" is not supported/],
  ['module.exports = { roots: "src" };', /"roots" must be a list/],
  ['module.exports = { setupFiles: ["./gone"] };', /"setupFiles" names \.\/gone/],
])('a configuration that cannot be used is named: %#', async (text, message) => {
  const { status, stderr } = await jestProject({ 'jest.config.js': text, 'a.test.js': passing('a') }).run();
  check(status === 2 && message.test(stderr), stderr);
});

test('a key without effect is named', async () => {
  const { status, stderr } = await jestProject(
    { 'a.test.js': passing('a') },
    { testMatches: [], reporters: ['x'] },
  ).run();
  check(status === 0 && stderr.includes('"testMatches" is no option') && stderr.includes('"reporters" has no effect'));
});
