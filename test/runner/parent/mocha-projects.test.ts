// The expected verdicts are those of Mocha 11 on the same files.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const passing = (name) => `it('${name}', () => {});`;
const names = ({ tests }) => tests.map(({ name }) => name);
const mochaProject = (files) => new Project({ 'package.json': {}, ...files });

test.each([
  ['.mocharc.yml', { '.mocharc.yml': "# files\nspec:\n  - 'checks/*.js' # all\n" }],
  ['.mocharc.jsonc', { '.mocharc.jsonc': '{ /* files */ "spec": "checks" }' }],
  [
    '.mocharc.cjs',
    { '.mocharc.cjs': "module.exports = { extends: './base.json' };", 'base.json': { _: ['checks/a'] } },
  ],
  ['package.json', { 'package.json': { mocha: { spec: 'checks/{a,b}.js' } } }],
  ['package.json', { 'package.json': { scripts: { test: 'tsc && nyc mocha -R dot --exit "checks/**/*.js"' } } }],
  ['test/mocha.opts', { 'package.json': { devDependencies: { mocha: '^5.2.0' } }, 'test/mocha.opts': '-t 1s\nchecks' }],
])('%s is read, and named', async (source, files) => {
  const report = await mochaProject({ 'checks/a.js': passing('a'), 'test/b.js': passing('b'), ...files }).report();
  check(equal(names(report), ['a']) && report.status === 0);
  check(report.stderr.includes(`running as mocha would, by ${source}`));
});

test('files, set-up files, root hooks and global fixtures are as Mocha has them', async () => {
  const project = mochaProject({
    '.mocharc.json': {
      recursive: true,
      extension: 'js,ts',
      exclude: ['test/old/**'],
      require: ['ts-node/register', 'hooks'],
      file: 'first.js',
      timeout: '1.5s',
      retries: 1,
      'node-option': ['expose-gc'],
      reporter: 'dot',
    },
    'hooks.js': `exports.mochaHooks = { beforeEach() { this.hooked = true; } };
      exports.mochaGlobalSetup = function () { this.port = process.env.PORT = '81'; };
      exports.mochaGlobalTeardown = [function () { require('fs').writeFileSync('closed', this.port); }];`,
    'first.js': 'global.first = 1;',
    'test/common.js': "global.assert = require('node:assert');",
    'test/server.js': 'exports.timer = setTimeout(() => {}, 1);',
    'test/old/a.js': passing('ignored'),
    'test/c.mjs': passing('of another extension'),
    'test/deep/b.ts': "let tries: number = 0; it('retries', () => assert(++tries === 2));",
    'test/a.js': `it('prepared', function () {
      assert.deepEqual([this.hooked, first, process.env.PORT, this.timeout(), typeof gc], [true, 1, '81', 1500, 'function']); });`,
    'e2e/page.spec.js': "describe('for a browser', () => {});",
    'src/own.test.ts': "test('ours', () => {});",
  });
  const [report, typed] = await Promise.all([project.report(), project.report(['test/deep', '--retries', '0'])]);
  check(equal(report.statuses, { ours: 'passed', prepared: 'passed', retries: 'passed' }), report.problems);
  check(project.read('closed') === '81' && report.stderr.includes('would not run them: e2e/page.spec.js.'));
  check(equal(typed.statuses, { retries: 'failed' }));
});

test('the TDD interface, an inverted grep, and the options that fail a test', async () => {
  const report = await mochaProject({
    '.mocharc.yaml': 'ui: tdd\ngrep: /^JAR s[k-l]ow/i\ninvert: true\ncheck-leaks: true\nglobal: ok*\nasync-only: true',
    'test/a.js': `suite('jar', () => { let beans; suiteSetup(() => { beans = 1; }); setup(() => { beans++; });
      test('full', async function () { require('assert').deepEqual([beans, this.timeout(), typeof it], [2, 2000, 'undefined']); });
      test('slow', async () => { throw 1; }); test('allowed', async () => { global.okay = 1; });
      test('leaks', async () => { global.spill = 1; }); test('sync', () => {}); });`,
  }).report();
  check(
    equal(report.statuses, {
      'jar > full': 'passed',
      'jar > allowed': 'passed',
      'jar > leaks': 'failed',
      'jar > sync': 'failed',
    }),
  );
});

test.each([
  [{ delay: true }, 2, '"delay" is not supported'],
  [{ ui: 'exports' }, 2, '"ui" must be bdd or tdd'],
  [{ require: 'absent' }, 2, '"require" names absent'],
  ['{ "spec": ', 2, '.mocharc.json is not valid JSON'],
  [{ forbidPending: true }, 1, '"forbid-pending" forbids'],
  [{ timout: 1 }, 0, '"timout" is no option'],
])('the options %j', async (options, wanted, words) => {
  const { status, stdout, stderr } = await mochaProject({
    '.mocharc.json': options,
    'test/a.js': "it('later');",
  }).run();
  check(status === wanted && (stdout + stderr).includes(words));
});

test('a project that runs without being recognised keeps its files', async () => {
  const project = mochaProject({
    '.mocharc.json': { spec: 'checks' },
    'checks/a.js': passing('a'),
    'test/b.js': "require('./support/shared')();",
    'test/support/shared.js': `module.exports = () => { ${passing('b')} };`,
  });
  const own = mochaProject({ '.mocharc.json': { grep: 'absent' }, 'test/a.test.ts': "test('ours', () => {});" });
  const runs = [project.report(['--globals']), project.report(['--globals', '--dialect', 'none']), own.report()];
  const [both, plain, ours] = await Promise.all(runs);
  check(equal([both, plain, ours].map(names), [['a', 'b'], ['b'], ['ours']]) && ours.stderr === '');
});
