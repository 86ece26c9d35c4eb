// Configurations are read in this process. One project is run, to see that what was read takes effect.
import { relative } from 'node:path';
import { check, equal, rejects, test } from 'everycheck/test';
import { keysOf } from '../../../dist/runner/dialects/common/config/keys.js';
import { COMMAND_LINE } from '../../../dist/runner/dialects/jest/config/command-line.js';
import { KEYS } from '../../../dist/runner/dialects/jest/config/keys.js';
import { readJest } from '../../../dist/runner/dialects/jest/config/read.js';
import { jestProject } from './project.js';

const passing = (name) => `test('${name}', () => expect(1).toBe(1));`;

async function read(files, options = {}) {
  const { root } = jestProject({ 'a.test.js': '', ...files }, options);
  const imported = await readJest({
    root,
    operands: [],
    flags: {},
    stored: {},
    'no-cache': true,
    folderOf: () => root,
  });
  return { ...imported, tests: imported.testsIn(root).map((file) => relative(root, file).replaceAll('\\', '/')) };
}
const scripted = (script) => ({ manifest: { scripts: { test: script } } });
const CHOSEN = "{ testMatch: ['<rootDir>/checks/*.js'] }";

test.each([
  ['jest.config.js', `module.exports = async () => ({ ...require('jest-config').defaults.globals, ...${CHOSEN} });`],
  ['jest.config.mjs', `import { defineConfig } from 'jest'; export default defineConfig(${CHOSEN});`],
  ['jest.config.ts', `import type { Config } from 'jest'; export default (): Config => (${CHOSEN});`],
  ['jest.config.json', '\uFEFF{ /* files */ "testRegex": "checks/" }\r\n'],
])('%s is read', async (source, text) => {
  const { tests, sources } = await read({ [source]: text, 'checks/a.js': '' }, { folder: 'my app (v2)' });
  check(equal(tests, ['checks/a.js']) && sources[0].endsWith(source));
});

test('each key has one fate, and each flag is a key', () => {
  const keys = keysOf(KEYS);
  check(
    equal(
      keys.filter((key, index) => keys.indexOf(key) !== index),
      [],
    ),
  );
  check(
    equal(
      Object.keys(COMMAND_LINE.flags).filter((flag) => !keys.includes(flag)),
      ['coverage', 'config'],
    ),
  );
});

test.each(Object.keys(KEYS.refused))('%s is refused by name', async (key) => {
  check(await rejects(read({}, { [key]: 'other' }), new RegExp(`"${key}" is not supported`)));
});

test('the keys without bearing change nothing, and an unknown one gets a note', async () => {
  const keys = Object.values(KEYS.withoutBearing).flat();
  const typed = { watch: true, watchPathIgnorePatterns: ['a'] };
  const given = { ...Object.fromEntries(keys.map((key) => [key, 'set'])), ...typed, runner: 'jest-runner' };
  const { tests, flags, notes } = await read({}, { ...given, testMatches: [] });
  check(equal([tests, flags], [['a.test.js'], { environment: 'node', import: [], 'allow-only': true }]));
  check(notes.length === 1 && notes[0].includes('"testMatches" is no option'));
});

test.each([
  ['jest -i --bail=2 --testTimeout 70 --coverage', { jobs: 1, bail: 2, timeout: 70, coverage: true }],
  [
    'jest --env=jsdom --passWithNoTests -u -t a.1',
    { environment: 'jsdom', 'allow-empty': true, update: true, grep: '[aA].1' },
  ],
  ['jest --shard=1/2 --changedSince main', { shard: '1/2', changed: 'main' }],
])('%s', async (script, wanted) => {
  const { flags } = await read({}, scripted(script));
  check(equal({ ...flags, ...wanted }, flags));
});

test.each([
  ['jest ./SRC/', ['src/b.test.js', 'src/c.test.js']],
  ['jest --bail src/b', ['src/b.test.js']],
  ['jest --runTestsByPath a.test.js', ['a.test.js']],
  ['jest --roots src --testRegex=b[.]', ['src/b.test.js']],
  ['jest --filter ./filter.js', ['src/c.test.js']],
  ['jest --testSequencer ./reverse.js', ['src/c.test.js', 'src/b.test.js', 'a.test.js']],
])('%s chooses its files', async (script, wanted) => {
  const files = {
    'src/b.test.js': '',
    'src/c.test.js': '',
    'filter.js': 'module.exports = async (tests) => ({ filtered: tests.slice(-1) });',
    'reverse.js': 'module.exports = class { sort(tests) { return tests.reverse(); } };',
  };
  check(equal((await read(files, scripted(script))).tests, wanted));
});

test('projects that name one global set-up share it', async () => {
  const listed = ['one', 'two'].map((displayName) => ({ displayName, globalSetup: './up.js' }));
  const [one, two] = (await read({ 'up.js': '' }, { projects: listed })).projects.map(({ imported }) => imported);
  check(one.globalSetups.length === 1 && equal(one.globalSetups, two.globalSetups));
});

const ENV = ['@babel/preset-env', { targets: { node: 'current' } }];
const installed = (name) => ({ [`node_modules/${name}/index.js`]: '' });
const tsJest = (options) => ({ transform: { js$: ['ts-jest', options] } });

test.each([
  ['ours', { '.babelrc': { presets: [ENV, '@babel/preset-typescript'] }, ...installed('babel-jest') }, {}],
  ['theirs', { '.babelrc': { presets: ['@babel/preset-env'] }, ...installed('babel-jest') }, {}],
  ['ours', { '.babelrc': { presets: ['@babel/preset-env'] } }, {}],
  ['theirs', { '.babelrc': { presets: [ENV], assumptions: {} }, ...installed('@babel/core') }, {}],
  ['theirs', { '.babelrc': { presets: [ENV] }, 'src/.babelrc': {}, ...installed('babel-jest') }, {}],
  ['ours', installed('ts-jest'), tsJest({ isolatedModules: true })],
  ['theirs', installed('ts-jest'), tsJest({ tsconfig: { target: 'ES5' } })],
  ['theirs', { 'kinds.d.ts': 'declare const enum Kind { A }', ...installed('ts-jest') }, tsJest({})],
  ['theirs', installed('@swc/jest'), { transform: { js$: '@swc/jest' } }],
])('the compiler is %s: %#', async (whose, files, options) => {
  const [{ builtIn }] = (await read(files, options)).options.transforms;
  check((builtIn ? 'ours' : 'theirs') === whose);
});

test.each([
  [{ 'jest.config.js': 'const a = 1;\nthrow new Error("no key");' }, {}, /jest\.config\.js:2: .*no key/],
  [{ 'jest.config.js': '' }, { bail: 1 }, /both .* configure Jest/],
  [{}, { roots: 'src' }, /"roots" must be a list/],
  [{}, { setupFiles: ['./gone'] }, /"setupFiles" names \.\/gone/],
  [{}, { moduleFileExtensions: ['ts'] }, /must include "js"/],
  [{ '.babelrc': { presets: [['@babel/preset-env', { loose: true }]] } }, {}, /"loose" needs babel-jest/],
  [{ 'src/.babelrc': { plugins: ['./mark.js'] } }, {}, /mark\.js needs babel-jest/],
  [{}, tsJest({ babelConfig: true }), /"babelConfig" needs ts-jest/],
  [{}, scripted('jest --nonsense'), /--nonsense is no flag/],
])('a configuration that cannot be used is named: %#', async (files, options, message) => {
  check(await rejects(read(files, options), message));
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
        async setup() { await super.setup(); this.global.place = 'own ' + port; }
        handleTestEvent({ name, test }) { if (name === 'test_start' && test.name === 'skipped') test.mode = 'skip'; } };`,
      'app/src/__tests__/a.js': `const spy = jest.fn(() => 1); spy();
        test('prepared', () => {
          expect([steps, process.env.PORT, FLAG, place]).toEqual([['before undefined', 'preset function', 'after function'], '81', { on: 1 }, 'own 81']);
          expect([spy.mock.calls.length, spy(), jest.isMockFunction(Date.now), 'clock' in setTimeout]).toEqual([0, 1, false, true]);
        });`,
      'app/src/b.spec.jsx': `const [owner, first] = [{ f: () => 1 }, require('./state')]; jest.spyOn(owner, 'f'); ${passing('skipped')}
        test('reset', () => expect([jest.isMockFunction(owner.f), require('./state') === first]).toEqual([false, false]));`,
      'app/src/state.js': '',
      'app/src/old/c.test.js': passing('ignored'),
      'app/other/d.test.js': passing('outside the roots'),
    },
    {
      rootDir: 'app',
      preset: 'base',
      roots: ['<rootDir>/src'],
      setupFiles: ['./before.js'],
      setupFilesAfterEnv: ['<rootDir>/after.js'],
      globalSetup: './up.js',
      globalTeardown: './down.js',
      testEnvironment: './place.js',
      globals: { FLAG: { on: 1 } },
      restoreMocks: true,
      resetModules: true,
      fakeTimers: { enableGlobally: true },
    },
  );
  const report = await project.report(['-i', '--testPathIgnorePatterns', 'src/old/']);
  check(equal(report.statuses, { prepared: 'passed', skipped: 'skipped', reset: 'passed' }), report.problems);
  check(project.read('app/closed') === '81');
});
