// How a project's options and flags for Mocha and `node --test` are read. No test runs here.
import { relative } from 'node:path';
import { check, equal, rejects, test } from 'everycheck/test';
import { keysOf } from '../../../dist/runner/dialects/common/config/keys.js';
import { COMMAND_LINE } from '../../../dist/runner/dialects/mocha/config/command-line.js';
import { KEYS } from '../../../dist/runner/dialects/mocha/config/options.js';
import { readMocha } from '../../../dist/runner/dialects/mocha/config/read.js';
import { COMMAND_LINE as NODE_FLAGS } from '../../../dist/runner/dialects/node-test/config/command-line.js';
import { KEYS as NODE_KEYS, readNodeTest } from '../../../dist/runner/dialects/node-test/config/read.js';
import { parseArguments } from '../../../dist/runner/parent/config/arguments.js';
import { readSettings } from '../../../dist/runner/parent/config/settings.js';
import { Project } from '../../support/project.js';

async function read(files, reader = readMocha, request = {}) {
  const { root } = new Project({ 'package.json': {}, ...files });
  const imported = await reader(
    readSettings({ command: 'test', flags: {}, operands: [], workingFolder: root, ...request }),
  );
  const named = (paths) => paths.map((path) => relative(root, path).replaceAll('\\', '/'));
  return { ...imported, named, files: named(imported.testsIn?.(root) ?? []), root };
}

const script = (test, others = {}) => ({ 'package.json': { scripts: { test, ...others } } });
const empty = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '']));

test.each([
  ['.mocharc.yml', { '.mocharc.yml': "# files\nspec:\n  - 'checks/*.js' # all\n" }],
  ['.mocharc.jsonc', { '.mocharc.jsonc': '{ /* files */ "spec": "checks" }' }],
  [
    '.mocharc.cjs',
    { '.mocharc.cjs': "module.exports = { extends: './base.json' };", 'base.json': { _: ['checks/a'] } },
  ],
  ['package.json', { 'package.json': { mocha: { spec: 'checks/{a,b}.js' } } }],
  ['package.json', script('tsc && npm run unit', { unit: 'nyc mocha -R dot --exit "checks/**/*.js"' })],
  ['test/mocha.opts', { 'package.json': { devDependencies: { mocha: '^5.2.0' } }, 'test/mocha.opts': '-t 1s\nchecks' }],
])('%s is read, and named', async (source, files) => {
  const imported = await read({ ...empty('checks/a.js test/b.js'), ...files });
  check(equal(imported.files, ['checks/a.js']) && imported.named(imported.sources)[0] === source);
});

test.each([
  [{}, 'test/B.js test/a.js test/c.mjs'],
  [{ recursive: 'true', extension: 'js,ts', exclude: 'test/B*' }, 'test/a.js test/dist/d.ts'],
  [{ spec: ['test/c', 'test/*.js'] }, 'test/c.mjs test/a.js test/B.js'],
  [{ spec: ['test/c', 'test/*.js'], sort: true }, 'test/B.js test/a.js test/c.mjs'],
  [{ spec: '*/d*/*.ts' }, 'test/dist/d.ts'],
  [{ spec: './test/*.js', ignore: './test/a.js', file: 'test/B.js' }, 'test/a.js'],
  [{ file: 'test/B.js', spec: 'test/B.js' }, 'test/B.js'],
])('the files and their order for %j', async (options, wanted) => {
  const { files } = await read({
    '.mocharc.json': options,
    ...empty('test/a.js test/B.js test/c.mjs test/.e.js test/dist/d.ts'),
  });
  check(files.join(' ') === wanted);
});

test('typed flags win over the script, and that over the files; lists add up', async () => {
  const runnerWords = { runner: 'mocha', words: ['-t', '3s', '-r', './c.js'] };
  const imported = await read(
    {
      'package.json': {
        scripts: { test: 'A=1 mocha -t 1 --retries 2 -r b --expose-gc' },
        mocha: { slow: 1, bail: true },
      },
      '.mocharc.json': {
        retries: 9,
        slow: 7,
        require: ['ts-node/register', 'a'],
        'node-option': 'no-warnings',
        timout: 1,
      },
      ...empty('a.js b.js c.js'),
    },
    readMocha,
    { runnerWords },
  );
  const { timeout, retries, slow, compiler } = imported.options;
  check(
    equal([timeout, retries, slow, compiler, imported.flags.bail, imported.env], [3000, 2, 7, 'tsc', true, { A: '1' }]),
  );
  check(equal(imported.named(imported.flags.import), ['b.js', 'c.js', 'a.js']));
  check(equal(imported.nodeFlags, ['--expose-gc', '--no-warnings']) && /"timout" is no option/.test(imported.notes[0]));
});

test('each call in the script is a project, and a parallel one has no shared registry', async () => {
  const { projects, root, named } = await read({ ...script('mocha a.js && mocha -p b.js'), ...empty('a.js b.js') });
  check(
    equal(
      projects.map(({ imported }) => [named(imported.testsIn(root)), imported.sharesRegistry]),
      [
        [['a.js'], true],
        [['b.js'], false],
      ],
    ),
  );
});

test.each([
  [{ ui: './own.js' }, /"ui" must be bdd or/],
  [{ require: 'absent' }, /"require" names absent/],
  [{ timeout: 'soon' }, /"timeout" must be a number/],
  [{ grep: '(' }, /"grep" must be a regular expression/],
  [{ invert: true }, /"invert" needs/],
  [{ parallel: true, sort: true }, /"parallel" and "sort"/],
  [{ loader: 'esmock' }, /--loader esmock/],
  ['{ "spec": ', /\.mocharc\.json is not valid JSON/],
])('the options %j are refused', async (options, message) => {
  check(await rejects(read({ '.mocharc.json': options }), message));
});

test('every flag is in its table of keys, once', () => {
  check(equal(keysOf(KEYS).sort(), ['$schema', ...Object.keys(COMMAND_LINE.flags)].sort()));
  check(equal(keysOf(NODE_KEYS).sort(), Object.keys(NODE_FLAGS.flags).sort()));
});

test('node --test takes the files that Node takes', async () => {
  const names =
    'test.js test-a.js b_test.cjs c.test.mjs d-test.js e.spec.js latest.js test/deep/f.js test/g.json dist/h.test.js .i/j.test.js node_modules/k/test.js l.test.ts';
  const files = Object.fromEntries(names.split(' ').map((name) => [name, `console.log('<${name}>');`]));
  const [ours, { stdout }] = await Promise.all([
    read({ ...files, ...script('node --test') }, readNodeTest),
    new Project(files).node(['--test']),
  ]);
  check(equal(ours.files.toSorted(), stdout.match(/(?<=<)[\w./-]+(?=>)/g).sort()));
});

test("node --test's flags are used or refused", async () => {
  const files = {
    ...script('node --env-file .env --import ./up.js --test --test-only a.js'),
    ...empty('a.js up.js b.test.js'),
    '.env': 'STAGE=1',
  };
  const { named, flags, env, options, files: tests } = await read(files, readNodeTest);
  check(equal([tests, named(flags.import), env.STAGE, options.runsOnlyMarked], [['a.js'], ['up.js'], '1', true]));
  check(await rejects(read(script('node --test --test-coverage-lines=90'), readNodeTest), /test-coverage-lines/));
});

test.each([
  ['mocha', '-t 500 -u tdd -R spec --reporter json -bA', { reporter: ['json'] }, '-t 500 -u tdd -R spec -b -A'],
  [
    'mocha',
    '-t name -u --timeout 5 --grep x',
    { 'test-name-pattern': 'name', update: true, timeout: 5, grep: 'x' },
    undefined,
  ],
  ['mocha', '--grep x -i --timeout 2s --expose-gc', {}, '--grep x -i --timeout 2s --expose-gc'],
  ['node-test', '--import tsx --import ./a.js --test', { import: ['./a.js'] }, '--import=tsx --test'],
  ['jest', '-i --setupFiles a b --coverage', { jobs: 1, coverage: true }, '--setupFiles a b'],
  ['jest', '--findRelatedTests a b', { related: ['a', 'b'] }, undefined],
  ['vitest', '--mode ci related a', { related: ['a'] }, '--mode ci'],
  ['none', '--coverage run -t x', { coverage: true, 'test-name-pattern': 'x' }, undefined],
])('for %s, the typed words %s', (dialect, text, flags, theirs) => {
  const given = parseArguments([`--dialect=${dialect}`, ...text.split(' ')]);
  check(equal(given.flags, { dialect, ...flags }) && given.operands.length === 0);
  check(given.runnerWords?.words.join(' ') === theirs);
});
