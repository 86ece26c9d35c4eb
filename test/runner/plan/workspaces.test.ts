// Which project a file belongs to, where it runs, and with which settings.
import { check, equal, rejects, test } from 'everycheck/test';
import { UsageError } from '../../../dist/compiler/project/usage-error.js';
import { GLOBALS, OURS, planOf, VITEST } from './support.js';

const ROOT = { name: 'top', workspaces: ['packages/*'] };
const places = ({ files }) => files.map(({ project, file, cwd }) => `${project} ${file} ${cwd}`);
const reading = (call) => `${OURS} import fs from 'node:fs'; import { join } from 'node:path'; ${call};`;

test('a package runs in its own folder, unless cwd says otherwise', async () => {
  const plan = await planOf({
    'package.json': ROOT,
    'root.test.js': OURS,
    'packages/a/package.json': { name: 'a' },
    'packages/a/a.test.js': OURS,
    'packages/b/package.json': { everycheck: { cwd: 'root' } },
    'packages/b/b.test.js': OURS,
  });
  check(
    equal(places(plan), [
      'a packages/a/a.test.js packages/a',
      'packages/b packages/b/b.test.js .',
      'top root.test.js .',
    ]),
  );
  check(plan.reasons['packages/b/b.test.js'].endsWith('; cwd is root'));
  const cwdsWith = async (options) => Object.values((await planOf(plan.project, options)).cwds);
  check(equal(await cwdsWith({ flags: { cwd: 'root' } }), ['.', '.', '.']));
  check(equal(await cwdsWith({ flags: { cwd: 'package' } }), ['packages/a', 'packages/b', '.']));
  check(equal(await cwdsWith({ from: 'packages/b' }), ['../..']));
  check(equal(await cwdsWith({ from: 'packages/a' }), ['.']));
});

test.each([
  ["fs.readFileSync('config/app.json')", {}, '.'],
  ["fs.promises.readdir('./config')", {}, '.'],
  ["fs.statSync(join(process.cwd(), 'config', 'app.json'))", {}, '.'],
  ['fs.existsSync(`${process.cwd()}/config`)', {}, '.'],
  ["!fs.existsSync('config')", {}, 'packages/a'],
  ["fs.rmSync('config')", {}, 'packages/a'],
  ["const path = 'config'; fs.readdirSync(path)", {}, 'packages/a'],
  ["fs.readFileSync('package.json')", {}, 'packages/a'],
  ["fs.readFileSync('absent')", {}, 'packages/a'],
  ["fs.readdirSync('../project')", {}, 'packages/a'],
  ["// fs.readdirSync('config')", {}, 'packages/a'],
  ["fs.readdirSync('config')", { everycheck: {} }, 'packages/a'],
  ["fs.readdirSync('config')", { scripts: { test: 'everycheck' } }, 'packages/a'],
])('a package that has %s and %j runs in %s', async (call, manifest, cwd) => {
  const plan = await planOf({
    'package.json': ROOT,
    'config/app.json': '',
    'packages/a/package.json': { name: 'a', ...manifest },
    'packages/a/a.test.js': reading(call),
  });
  const [{ reason, writesOnlyIn }] = plan.files;
  check(plan.files[0].cwd === cwd);
  check(writesOnlyIn === (cwd === '.' ? plan.project.path('packages/a') : undefined));
  for (const text of [reason, plan.note])
    check(/runs from the root, since its tests read config/.test(text) === (cwd === '.'));
});

test("the root's configuration runs the packages that have none, from the root", async () => {
  const plan = await planOf(
    {
      'package.json': { ...ROOT, devDependencies: { vitest: '^4' } },
      'vitest.config.js': '',
      'packages/bare/package.json': {},
      'packages/bare/theirs.test.js': VITEST,
      'packages/bare/ours.test.js': OURS,
      'packages/own/package.json': { jest: {} },
      'packages/own/taken.test.js': GLOBALS,
      'packages/own/left.test.js': GLOBALS,
      'packages/out/package.json': {},
      'packages/out/a.test.js': VITEST,
      'packages/unseen/package.json': { devDependencies: { vitest: '^4' } },
      'packages/unseen/a.test.js': VITEST,
    },
    { configs: { vitest: { takes: /(bare|own)\/.*test/ }, 'packages/own jest': { takes: /taken/ } } },
  );
  check(equal(Object.values(plan.dialects), ['none/', 'vitest/vitest', 'jest/jest', 'vitest/vitest']));
  check(equal(Object.values(plan.cwds), ['packages/bare', '.', 'packages/own', 'packages/unseen']));
  check(plan.note.includes('packages/own: running as jest would') && plan.note.includes('packages/own/left.test.js'));
});

test('listed projects stay where their runner stays, and may share a file', async () => {
  const projects = [
    { name: 'one', takes: /^both/ },
    { name: 'two', takes: /^both/, cwd: undefined },
    { folder: 'inner' },
  ];
  const configs = { jest: { projects, env: { A: '1' }, flags: { jobs: 3 } } };
  const plan = await planOf(
    {
      'package.json': { jest: {} },
      'both.js': GLOBALS,
      'own.test.js': OURS,
      'unlisted.test.js': GLOBALS,
      'inner/package.json': { name: 'inner' },
      'inner/theirs.test.js': GLOBALS,
      'inner/ours.test.js': OURS,
    },
    { configs },
  );
  const all = [
    'one both.js .',
    'two both.js .',
    'inner inner/ours.test.js inner',
    'inner inner/theirs.test.js .',
    '. own.test.js .',
  ];
  check(equal(places(plan), all));
  check(plan.jobs === 3 && plan.profileOf('both.js').env.A === '1');
  const chosen = async (...project) => places(await planOf(plan.project, { configs, flags: { project } }));
  check(equal(await chosen('t*'), [all[1]]));
  check(equal(await chosen('./inner', '.'), all.slice(2)));
  check(await rejects(chosen('tow'), /no project is called tow; did you mean two/));
  check(
    await rejects(
      planOf(plan.project, { configs, flags: { project: ['one'] }, operands: ['own.test.js'] }),
      /own.test.js belongs to \./,
    ),
  );
  check(await rejects(planOf({ 'a.test.js': '' }, { flags: { project: ['a'] } }), /--project needs a workspace/));
});

test("a package inherits the root's keys, but for those of the run and its own limit", async () => {
  const plan = await planOf({
    'package.json': {
      ...ROOT,
      everycheck: {
        timeout: 9,
        level: 2,
        jobs: 4,
        import: './common.js',
        globalSetup: './up.js',
        exclude: 'packages/out',
      },
    },
    'common.js': '',
    'up.js': '',
    'packages/a/package.json': {
      name: 'a',
      everycheck: { level: 3, bail: 1, jobs: 1, import: './own.js', globalSetup: './own.js', exclude: 'old' },
    },
    'packages/a/own.js': '',
    'packages/a/a.test.js': OURS,
    'packages/a/old/old.test.js': OURS,
    'packages/b/package.json': {},
    'packages/b/b.test.js': OURS,
    'packages/out/package.json': { everycheck: { nonsense: 1 } },
    'packages/out/c.test.js': OURS,
  });
  const [a, b] = plan.profiles;
  const path = (name) => plan.project.path(name);
  check(equal(plan.names, ['packages/a/a.test.js', 'packages/b/b.test.js']));
  check(a.options.timeout === 9 && a.options.level === 3 && b.options.level === 2);
  check(equal(a.options.imports, [path('common.js'), path('packages/a/own.js')]));
  check(plan.jobs === 4 && a.limit.workers === 1 && b.limit === undefined && plan.bail === undefined);
  check(equal(plan.notes, ['a: not applied, since the root decides for a run: bail']));
  check(equal([a.setups, b.setups], [[0, 1], [0]]));
  check(
    equal(
      plan.setups.map(({ name, cwd, timeout }) => [name, cwd, timeout]),
      [
        ['--global-setup up.js', plan.project.root, 3000],
        ['a: --global-setup own.js', path('packages/a'), 3000],
      ],
    ),
  );
  check(await rejects(planOf(plan.project, { operands: ['packages/out/c.test.js'] }), /unknown setting "nonsense"/));
});

test('a broken configuration stops the run, unless its package has no tests or is not asked for', async () => {
  const options = () => ({ configs: { 'packages/a jest': new UsageError('it is broken') } });
  const files = { 'package.json': ROOT, 'root.test.js': OURS, 'packages/a/package.json': { name: 'a', jest: {} } };
  const { project, notes } = await planOf(files, options());
  check(equal(notes, ['a: it is broken', 'a: passed over, since it has no tests']));
  project.write({ 'packages/a/__tests__/a.js': '' });
  check(await rejects(planOf(project, options()), /^a: it is broken/));
  check(equal((await planOf(project, { ...options(), operands: ['root.test.js'] })).read, []));
});

test('packages in a dot folder or outside the root are searched too', async () => {
  const plan = await planOf(
    {
      'top/package.json': { workspaces: ['.tools/*', '../beside'] },
      'top/.tools/a/package.json': {},
      'top/.tools/a/a.test.js': OURS,
      'beside/package.json': {},
      'beside/b.test.js': OURS,
    },
    { from: 'top' },
  );
  check(equal(plan.names, ['../beside/b.test.js', '.tools/a/a.test.js']));
});

test('a test file outside the package runs if the configuration names it', async () => {
  const { project } = await planOf({ 'app/package.json': { jest: {} }, 'specs/far.js': GLOBALS });
  const configs = { 'app jest': { testsIn: () => [project.path('specs/far.js')] } };
  check(equal((await planOf(project, { configs, from: 'app' })).dialects, { '../specs/far.js': 'jest/jest' }));
});

test('coverage learns of each package and listed project', async () => {
  const files = {
    'package.json': { ...ROOT, everycheck: { coverageMin: 50, coverageExclude: 'gen' } },
    'packages/a/package.json': { name: 'a', everycheck: { coverageMin: 80, coverageInclude: 'src' } },
    'packages/a/a.test.js': OURS,
    'packages/b/package.json': { name: 'b', jest: {} },
  };
  const configs = { 'packages/b jest': { coverage: { root: 'there' }, projects: [{ name: 'unit' }] } };
  const { coverage, project } = await planOf(files, { configs, flags: { shard: '1/2' } });
  check(
    equal(
      coverage.projects.map(({ name, min, listedBy }) => [name, min, listedBy]),
      [
        ['unit', undefined, 'there'],
        ['a', 80, undefined],
        ['b', undefined, undefined],
      ],
    ),
  );
  check(coverage.root.min === 50 && coverage.isShard);
  check(equal(coverage.root.coverageExclude, [{ patterns: ['gen'], folder: project.root }]));
  check(equal(coverage.projects[1].coverageInclude, { patterns: ['src'], folder: project.path('packages/a') }));
  check(equal(coverage.tests, [{ file: project.path('packages/a/a.test.js'), project: 'a', dialect: 'none' }]));
  const chosen = await planOf(project, { configs, flags: { project: ['a'], 'coverage-min': 1 } });
  check(
    equal(
      chosen.coverage.projects.map(({ isLeftOut, min }) => [isLeftOut, min]),
      [
        [false, undefined],
        [true, undefined],
      ],
    ),
  );
  for (const flags of [{ coverage: false }, { list: true }])
    check(!(await planOf(project, { configs, flags })).coverage);
});

test('every project has a name of its own, and --project takes in those that a chosen one lists', async () => {
  const files = {
    'package.json': ROOT,
    ...Object.fromEntries(
      ['a', 'b'].flatMap((folder) => [
        [`packages/${folder}/package.json`, { name: 'same', jest: {} }],
        [`packages/${folder}/t.test.js`, GLOBALS],
      ]),
    ),
    'packages/b/sub/s.test.js': GLOBALS,
  };
  const takes = /^t\./;
  const projects = [
    { name: 'twice', takes },
    { name: 'twice', takes },
    { name: 'twice', takes },
    { name: 'outer', folder: 'sub', projects: [{ name: 'inner' }] },
  ];
  const configs = { 'packages/b jest': { projects } };
  const { project, files: planned } = await planOf(files, { configs });
  const names = planned.map((entry) => entry.project);
  check(equal(names.slice(0, 4), ['same', 'inner', 'twice', 'packages/b']) && /^packages\/b \(\d\)$/.test(names[4]));
  const chosen = async (word) =>
    (await planOf(project, { configs, flags: { project: [word] } })).files.map((entry) => entry.project);
  check(equal(await chosen('packages/b'), names.slice(1)));
  check(equal(await chosen('same'), ['same']));
  check(await rejects(chosen('zzz'), /no project is called zzz; there are same, packages\/b, top$/));
});

test("a package's configuration is read only if the run can reach it", async () => {
  const { project } = await planOf({
    'package.json': ROOT,
    'root.test.js': OURS,
    ...Object.fromEntries(
      ['a', 'b'].flatMap((name) => [
        [`packages/${name}/package.json`, { name, jest: {} }],
        [`packages/${name}/src/t.test.js`, GLOBALS],
      ]),
    ),
  });
  const readOf = async (options) => (await planOf(project, options)).read.map((key) => key[9]).join('');
  for (const operand of ['packages/a', 'packages/a/src', 'packages/a/src/t.test.js:1'])
    check((await readOf({ operands: [operand, 'root.test.js'] })) === 'a');
  for (const operand of ['packages', '**/t.test.js']) check((await readOf({ operands: [operand] })) === 'ab');
  check((await readOf({ flags: { project: ['b'] } })) === 'b');
  check((await readOf({ flags: { exclude: ['packages/a'] } })) === 'b');
  check(equal((await planOf(project, { operands: ['packages/b'] })).names, ['packages/b/src/t.test.js']));
  project.write({ 'jest.config.js': '' });
  const lists = async (...projects) => (await planOf(project, { configs: { jest: { projects } } })).read.length;
  check((await lists({}, { folder: 'packages/a' })) === 1 && (await lists({})) === 3);
  const excluded = await planOf(project, {
    configs: { jest: { projects: [{ name: 'x', folder: 'packages/a' }] } },
    flags: { exclude: ['packages/a'] },
  });
  check(excluded.files.every((entry) => entry.project !== 'x'));
});

test("a package that depends on the root's runner is the root's if that takes any of its files", async () => {
  const manifest = { dependencies: { vitest: '^4' } };
  const plan = await planOf({
    'package.json': ROOT,
    'vitest.config.js': '',
    'packages/a/package.json': manifest,
    'packages/a/a.test.js': VITEST,
    'packages/b/package.json': { scripts: { test: 'vitest' } },
    'packages/b/b.test.js': VITEST,
    'packages/c/package.json': { devDependencies: { jest: '^30' } },
    'packages/c/c.test.js': GLOBALS,
  });
  check(equal(Object.values(plan.cwds), ['.', 'packages/b', 'packages/c']));
  check(
    equal(Object.values((await planOf(plan.project, { flags: { cwd: 'package' } })).cwds), [
      'packages/a',
      'packages/b',
      'packages/c',
    ]),
  );
});

test("a package's configuration may take a file that lies in another", async () => {
  const { project } = await planOf({
    'package.json': ROOT,
    'packages/a/package.json': { name: 'a', jest: {} },
    'specs/far.js': GLOBALS,
  });
  const plan = await planOf(project, {
    configs: { 'packages/a jest': { testsIn: () => [project.path('specs/far.js')] } },
  });
  check(equal([plan.dialects, plan.cwds], [{ 'specs/far.js': 'jest/jest' }, { 'specs/far.js': 'packages/a' }]));
});

test('the old rule sees set-up files, and not a package with a configuration', async () => {
  const files = {
    'package.json': { ...ROOT, everycheck: { import: './up.cjs' } },
    'up.cjs': 'require("graceful-fs").statSync("up.cjs");',
    'packages/a/package.json': {},
    'packages/a/a.test.js': OURS,
    'packages/b/package.json': { devDependencies: { jest: '^30' } },
    'packages/b/b.test.js': GLOBALS,
  };
  const plan = await planOf(files, { configs: { 'packages/b jest': { source: 'jest.config.js' } } });
  check(equal(Object.values(plan.cwds), ['.', 'packages/b']));
});

test('from inside a package, the root is that of the workspace which lists it', async () => {
  const keys = { everycheck: { cwd: 'root' } };
  const { project } = await planOf({
    'package.json': { workspaces: ['other'] },
    'lone/package.json': keys,
    'lone/deep/a.test.js': OURS,
    'pnpm/pnpm-workspace.yaml': 'packages: [a]',
    'pnpm/a/package.json': keys,
    'pnpm/a/a.test.js': OURS,
  });
  const cwdFrom = async (from, flags = {}) => (await planOf(project, { from, flags })).files[0];
  check((await cwdFrom('lone/deep')).cwd === '.' && (await cwdFrom('pnpm/a')).cwd === '..');
  check((await cwdFrom('lone/deep', { cwd: 'package' })).reason.endsWith('; cwd is package'));
  project.write({ 'lone/package.json': {} });
  check((await cwdFrom('lone/deep')).cwd === 'deep');
});
