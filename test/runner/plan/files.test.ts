// Which files are in a plan.
import { symlinkSync, writeFileSync } from 'node:fs';
import { check, equal, rejects, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { GLOBALS, NODE, planOf } from './support.js';

const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

test('test names are taken, output folders are passed over, and any file that is named runs', async () => {
  const found = ['a.spec.js', 'a.test.cjs', 'deep/b.test.mts', 'deep/c.spec.tsx'];
  const others = [
    'dist/x.test.js',
    'build/x.test.js',
    'coverage/x.test.js',
    '.git/x.test.js',
    'node_modules/p/x.test.js',
  ];
  const { project } = await planOf(
    empty(...found, ...others, 'helper.js', 'deep/helper.js', 'a.bench.js', 'none/readme.md'),
  );
  if (!lacks('symbolic links')) symlinkSync('circle', project.path('circle'), 'junction');
  const namesOf = async (options) => (await planOf(project, options)).names;
  check(equal(await namesOf({}), found));
  check(equal(await namesOf({ operands: ['helper.js', 'dist'] }), ['dist/x.test.js', 'helper.js']));
  for (const glob of ['de*', 'deep/**']) check(equal(await namesOf({ operands: [glob] }), found.slice(2)));
  check(equal(await namesOf({ operands: ['deep/*.js'] }), ['deep/helper.js']));
  check(equal(await namesOf({ flags: { exclude: ['*.spec.*'] } }), ['a.test.cjs', 'deep/b.test.mts']));
  check(
    equal(await namesOf({ operands: ['a.spec.js', 'helper.js'], flags: { exclude: ['*.spec.*'] } }), ['helper.js']),
  );
  check(equal(await namesOf({ from: 'deep' }), found.slice(2)));
  check(equal(await namesOf({ command: 'bench' }), ['a.bench.js']));
  check(equal(await namesOf({ operands: ['none'], flags: { 'allow-empty': true } }), []));
  for (const [options, complaint] of [
    [{ operands: ['a.spec.js', 'deep/b.tset.mts'] }, /nothing matches deep\/b.tset.mts; did you mean deep\/b.test.mts/],
    [{ operands: ['**/*.nothing.ts'] }, /nothing matches \*\*\/\*.nothing.ts$/],
    [{ operands: ['coverge'], flags: {} }, /nothing matches coverge/],
    [{ operands: ['verbose'] }, /did you mean --verbose\?/],
    [{ operands: ['biuld'] }, /did you mean build\?/],
    [{ operands: ['merge'] }, /a command comes before its flags/],
    [{ operands: ['test'] }, /tests are run with no command/],
    [{ operands: ['HEAD'], flags: { changed: true } }, /is joined on with =/],
    [{ operands: ['3'], flags: { bail: true } }, /is joined on with =/],
    [{ operands: ['none'] }, /no test files in none; name them/],
    [{ flags: { grep: '(' } }, /--grep takes a regular expression/],
    [{ flags: { shard: '3/2' } }, /--shard must be I\/N/],
    [{ flags: { import: ['absent.js'] } }, /--import cannot find absent.js/],
    [{ flags: { 'global-setup': ['absent.js'] } }, /--global-setup cannot find absent.js/],
  ])
    check(await rejects(namesOf(options), complaint));
});

test('lines add up, and the whole file wins over them', async () => {
  const operands = ['a.test.js:3', 'a.test.js:5:2', 'b.test.js:1', 'b.test.js', 'c.test.js', 'c.test.js:2'];
  const plan = await planOf(empty('a.test.js', 'b.test.js', 'c.test.js'), { operands });
  check(
    equal(
      plan.files.map(({ lines }) => lines),
      [[3, 5], undefined, undefined],
    ) && plan.isPartial,
  );
});

test('a folder is for output by its place, and a test there is a copy or is named', async () => {
  const found = ['lib/own.test.js', 'src/coverage/a.test.ts', 'src/dist/b.test.js', 'test/build/a.test.js'];
  const plan = await planOf({
    'tsconfig.json': { compilerOptions: { outDir: 'lib' } },
    'part/package.json': {},
    ...empty(...found, 'lib/coverage/a.test.js', 'part/build/b.test.js', 'src/._c.test.js'),
    ...empty(...[1, 2, 3, 4, 5].map((number) => `build/${number}.test.ts`)),
  });
  check(equal(plan.names, found));
  check(plan.note.includes('for output: build/1.test.ts, build/2.test.ts, build/3.test.ts and 2 more. '));
});

test('brackets in a glob are the name that exists', async () => {
  const paths = ['(shop)', '[id]', 'i', 'shop', '{i,shop}'].map((folder) => `app/${folder}/a.test.js`);
  const { project } = await planOf(empty(...paths));
  const namesOf = async (operands, exclude) =>
    (await planOf(project, { operands, flags: exclude ? { exclude } : {} })).names;
  const literal = [paths[0], paths[1], paths[4]];
  check(equal(await namesOf(['app/(shop)/*.js', 'app/[id]/**', 'app/{i,shop}/*.js']), literal));
  check(equal(await namesOf(['**/(shop)/*.js', '*/[id]/*.js', '**/{i,shop}/*.js']), literal));
  check(equal(await namesOf(['app/{shop,[h-j]}/*.js']), [paths[2], paths[3]]));
  check(equal(await namesOf([], ['(shop)', 'app/[id]', '**/{i,shop}/**']), [paths[2], paths[3]]));
});

test.each([
  ['node --test', {}, NODE, ['test/deep/suite.js', 'test/suite.js'], 'test/deep/plain.js, test/plain.js'],
  ['Mocha', { globals: true }, GLOBALS, ['test/suite.js'], 'test/deep/suite.js, test/plain.js'],
])('scripts that %s may run are run or named', async (runner, flags, suite, taken, named) => {
  const plan = await planOf(
    {
      'test/suite.js': `import './shared.js'; ${suite}`,
      'test/deep/suite.js': suite,
      'test/fixtures/input.js': suite,
      'src/test-names.js': "export const RUNNERS = ['node:test'];",
      ...empty('test/plain.js', 'test/deep/plain.js', 'test/shared.js'),
    },
    { flags },
  );
  check(equal(plan.names, taken) && plan.note.includes(`though ${runner} may run them: ${named}. `));
  const quiet = await planOf(plan.project, {
    flags: { ...flags, exclude: ['deep'] },
    operands: ['test', 'test/plain.js'],
  });
  check(equal(quiet.names, ['test/plain.js', 'test/suite.js']) && quiet.note === '');
});

test('ids, related files, shards and earlier failures narrow a plan', async () => {
  const { project, historyFile } = await planOf({
    ...empty('c.test.js', 'sum.js', 'lone.js'),
    'a.test.js': "import './b.test.js';",
    'b.test.js': "import './sum.js';",
  });
  const planWith = (flags) => planOf(project, { flags });
  const byId = await planWith({ id: ['c.test.js::x', 'a.test.js::y', 'c.test.js::w', 'c.test.js::x'] });
  check(
    equal(
      byId.files.map(({ ids }) => ids),
      [['c.test.js::x', 'c.test.js::w'], ['a.test.js::y']],
    ),
  );
  check(byId.isPartial && byId.profiles[0].keepsOrder);
  check(await rejects(planWith({ id: ['shop|a.test.js::x'] }), /no test file of this run has the id shop/));
  check(equal((await planWith({ related: ['sum.js'] })).names, ['a.test.js', 'b.test.js']));
  const unrelated = await planWith({ related: ['lone.js'] });
  check(unrelated.allowsEmpty && unrelated.files.length === 0 && unrelated.note === 'no test file imports lone.js');
  check(await rejects(planWith({ related: ['gone.js'] }), /there is no file gone.js/));
  const shards = await Promise.all(['1/2', '2/2', '4/4'].map((shard) => planWith({ shard })));
  check(
    equal(
      shards.map(({ names }) => names),
      [['a.test.js', 'c.test.js'], ['b.test.js'], []],
    ),
  );
  check(shards[2].allowsEmpty && shards[2].allFiles.length === 3 && shards[1].shard.index === 2);
  const none = await planWith({ failed: true });
  check(none.files.length === 3 && none.note.includes('no failures are on record'));
  writeFileSync(
    historyFile,
    JSON.stringify([
      ['b.test.js', { ms: 1, failed: ['bad'] }],
      ['c.test.js', { ms: 1, failed: [] }],
    ]),
  );
  check(
    equal(
      (await planWith({ failed: true })).files.map(({ file, names }) => [file, names]),
      [['b.test.js', ['bad']]],
    ),
  );
  check((await planWith({ 'no-cache': true })).historyFile === undefined);
});

test('what the parser found is used only for the same text, and a damaged cache is not', async () => {
  const { project, dialects } = await planOf({ 'a.test.js': NODE });
  check(dialects['a.test.js'] === 'node-test/');
  const cache = 'node_modules/.cache/everycheck/scripts.json';
  project.write({ [cache]: project.read(cache).replace('node:test', 'node:tost') });
  check((await planOf(project)).dialects['a.test.js'] === 'node-test/');
  project.write({ 'a.test.js': `// ${NODE}` });
  check((await planOf(project)).dialects['a.test.js'] === 'none/');
});

test("node:test's further names are taken where the file has its tests", async () => {
  const taken = [
    'a-test.js',
    'b_test.mjs',
    'lib/test-one.js',
    'lib/test.js',
    'src/test/deep.js',
    'test.cjs',
    'test/through.js',
  ];
  const support = ['fixture', '__fixtures__', 'helper', 'helpers', 'support', 'mock', '__mocks__'].map(
    (name) => `test/${name}/a.js`,
  );
  const others = [
    'contest.js',
    'latest/a.js',
    'test-a/b.js',
    'test.js.d/a.js',
    'a-test.js.d/a.js',
    'lib/tests.js',
    ...support,
  ];
  const plan = await planOf(
    {
      ...Object.fromEntries([...taken, ...others, 'test/nohelpers/a.js'].map((name) => [name, NODE])),
      'test/through.js': "import './support/a.js';",
      'test/mocks-only.js': "import { mock } from 'node:test';",
      'test/ours.js': "import { test } from 'everycheck/test';",
      ...empty('load-test.js', 'latest/plain.js', 'test/set-up.js'),
    },
    { flags: { import: ['./test/set-up.js'] } },
  );
  check(equal(plan.names, [...taken, 'test/nohelpers/a.js'].sort()));
  check(plan.note.startsWith('not run, though node --test may run them: test/mocks-only.js, test/ours.js. '));
  const scripted = await planOf(plan.project.write({ 'package.json': { scripts: { test: 'node --test x' } } }));
  check(equal(scripted.names, []));
});

test.each([
  [NODE, 'test/plain.js'],
  ["import { mock } from 'node:test';", undefined],
  ['', undefined],
])('beside a test file with %j, the script that node --test may run is %s', async (text, named) => {
  const { note } = await planOf({
    'a.test.js': `${text} import './test/one.js'; new URL(\`\${x}/test/two\`);`,
    'lib/b.test.js': "import '../test/three';",
    ...empty('test/plain.js', 'test/one.js', 'test/two.js', 'test/three/index.js'),
  });
  check(/run them: (.*?)\. /.exec(note)?.[1] === named);
});

test("--globals takes the scripts of Mocha's folder, and lets a glob's helpers have no tests", async () => {
  const flags = { globals: true };
  const plan = await planOf(
    {
      'test/a.js': 'describe.only (title, tests);',
      'test/b.js': "import './shared/c.js';",
      'test/shared/c.js': GLOBALS,
      'other/d.js': GLOBALS,
      'e.test.js': GLOBALS,
    },
    { flags },
  );
  check(
    equal(
      plan.files.map(({ file, mayBeHelper }) => [file, mayBeHelper]),
      [
        ['e.test.js', undefined],
        ['test/a.js', true],
        ['test/b.js', true],
      ],
    ),
  );
  check(plan.note === '' && plan.reasons['e.test.js'] === 'it has the name of a test, and globals are on');
  const alone = await planOf(plan.project, { flags, operands: ['other'] });
  check(equal(alone.names, ['other/d.js']) && alone.files[0].mayBeHelper === undefined);
  const packages = await planOf({
    'package.json': { workspaces: ['p/*'], everycheck: flags },
    'p/bare/package.json': {},
    'p/bare/test/a.js': GLOBALS,
    'p/keyed/package.json': { everycheck: {} },
    'p/keyed/test/a.js': GLOBALS,
  });
  check(equal(packages.names, ['p/keyed/test/a.js']));
});

test("operands choose among a configuration's files", async () => {
  const { project } = await planOf({
    'package.json': { mocha: {} },
    ...Object.fromEntries(
      ['test/a.js', 'test/b.js', 'test/deep/c.js', 'spec/d.js', 'spec/no.js', 'e.test.js'].map((name) => [
        name,
        GLOBALS,
      ]),
    ),
  });
  const configs = { mocha: { takes: /^test\//, ignores: /no\.js/, sharesRegistry: true } };
  const planWith = (operands, flags = {}, from = '.') => planOf(project, { configs, operands, flags, from });
  const namesOf = async (...given) => (await planWith(...given)).names;
  check(equal(await namesOf(['test/deep']), ['test/deep/c.js']));
  check(equal(await namesOf([], {}, 'test/deep'), ['test/deep/c.js']));
  check(equal(await namesOf(['test/b.js', 'test/a.js']), ['test/b.js', 'test/a.js']));
  check(equal(await namesOf(['spec/*.js']), ['spec/d.js']));
  check(equal(await namesOf(['spec/**']), ['spec/d.js']));
  check(equal(await namesOf(['e.test.js', '.']), ['e.test.js', 'test/a.js', 'test/b.js', 'test/deep/c.js']));
  check(equal(await namesOf(['test'], { exclude: ['deep'] }), ['test/a.js', 'test/b.js']));
  check(
    (await planWith([])).note.includes('e.test.js') &&
      !(await planWith([], { config: 'mocha.js' })).note.includes('e.test.js'),
  );
  const allOf = async (...given) => (await planWith(...given)).allFiles.map(({ file }) => file);
  check(equal(await allOf([], { id: ['test/b.js::t'] }), ['test/a.js', 'test/b.js', 'test/deep/c.js']));
  check(equal(await allOf([], { id: ['spec/d.js::t'] }), ['spec/d.js']));
  check(await rejects(allOf(['spec/d.js'], { id: ['test/b.js::t'] }), /no test file of this run has the id/));
});
