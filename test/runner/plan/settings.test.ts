// What a plan holds for the run and for its workers.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { check, equal, test } from 'everycheck/test';
import { GLOBALS, NODE, OURS, planOf } from './support.js';

const asData = (value) => JSON.parse(JSON.stringify(value));
const JEST = { 'package.json': { jest: {} }, 'a.test.js': GLOBALS };
const WORKSPACE = {
  'package.json': { name: 'top', workspaces: ['p/*'], jest: {} },
  'a.test.js': GLOBALS,
  'p/a/package.json': { name: 'a', mocha: {} },
  'p/a/a.test.js': GLOBALS,
};

test('a plain plan has the defaults', async () => {
  delete process.env.CI;
  const { project, profiles, jobs, settings, ...plan } = await planOf({ 'a.test.js': OURS });
  const { root } = project;
  const cacheFolder = project.path('node_modules/.cache/everycheck');
  const modes = {
    forbidsOnly: false,
    isCi: false,
    isBenchmarking: false,
    isolatesProcess: false,
    listsLoadedFiles: false,
  };
  const options = { root, folder: root, imports: [], cacheFolder, ...modes };
  const rest = { failsOnWarning: false, failsOnFlaky: false, repeat: 1, setups: [], group: 0, sources: [] };
  check(equal(asData(profiles), [{ cwd: root, env: {}, nodeFlags: [], options, ...rest }]));
  check(jobs === availableParallelism() && equal(settings, {}));
  check(equal([plan.sources, plan.notes, plan.reporters, plan.obsoleteFiles, plan.setups], [[], [], [], [], []]));
  check(
    !plan.isPartial && !plan.allowsEmpty && [plan.seed, plan.bail, plan.coverage].every((value) => value === undefined),
  );
  check(plan.files[0].mayBeHelper === undefined && plan.files[0].typecheck === undefined);
});

test.each([
  [
    { share: ['x'], seed: 4, update: true },
    { shared: ['x'], propertySeed: 4, updatesSnapshots: true },
  ],
  [
    { strict: true, 'no-capture': true, 'inspect-brk': true },
    { isStrict: true, showsOutput: true, breaksAtStart: true },
  ],
  [
    { isolate: 'process', ci: true, 'allow-only': false },
    { isolatesProcess: true, isCi: true, forbidsOnly: true },
  ],
  [
    { isolate: 'modules', 'no-cache': true, shuffle: false },
    { isolatesProcess: false, cacheFolder: undefined, seed: undefined },
  ],
  [
    { grep: 'a', 'test-name-pattern': 'b', incremental: true },
    { grep: 'a', recordsInputs: true },
  ],
])('the flags %j give the workers %j', async (flags, wanted) => {
  const { profiles, settings } = await planOf({ 'a.test.js': OURS }, { flags });
  for (const [name, value] of Object.entries(wanted)) check(equal(profiles[0].options[name], value), name);
  check(equal(settings, { ...flags }));
});

test('in CI .only is forbidden, unless it is allowed', async () => {
  process.env.CI = '1';
  const plans = await Promise.all([{}, { 'allow-only': true }].map((flags) => planOf({ 'a.test.js': '' }, { flags })));
  check(
    equal(
      plans.map(({ profiles }) => profiles[0].options.forbidsOnly),
      [true, false],
    ),
  );
});

test('benchmarks run one at a time, each in its own process, and leave no history', async () => {
  const plan = await planOf(
    { 'package.json': { workspaces: ['p'] }, 'p/package.json': {}, 'p/a.bench.js': '' },
    { command: 'bench' },
  );
  const { isBenchmarking, isolatesProcess } = plan.profiles[0].options;
  check(
    plan.jobs === 1 &&
      isBenchmarking &&
      isolatesProcess &&
      plan.historyFile === undefined &&
      plan.files[0].project === null,
  );
});

test('a shuffle without a seed gets one, a list is not repeated, and --no-cache writes nothing', async () => {
  const flags = { shuffle: true, list: true, repeat: 3, 'fail-on-flaky': true, 'no-cache': true };
  const { seed, profiles, project } = await planOf({ 'a.test.js': NODE }, { flags });
  check(Number.isInteger(seed) && profiles[0].repeat === 1 && profiles[0].failsOnFlaky);
  check(!existsSync(project.path('node_modules/.cache')));
});

test.each([
  [{}, { 'allow-empty': true }, true],
  [{}, { shard: '1/2' }, false],
  [{ 'a.test.js': '' }, { shard: '1/2' }, true],
  [{ ...JEST, 'lone.js': '' }, { related: ['lone.js'] }, false],
])('with %j and %j, whether no tests is a pass: %j', async (files, flags, wanted) => {
  check((await planOf(files, { flags })).allowsEmpty === wanted);
});

test("a configuration's number of workers is the pool's only if it has all the files", async () => {
  const configs = { jest: { flags: { jobs: 77 }, takes: /^a\.test/ }, 'p/a mocha': { flags: { jobs: 1, grep: 'x' } } };
  const { jobs, profiles, project, isPartial } = await planOf(WORKSPACE, { configs });
  check(jobs === availableParallelism() && isPartial);
  check(
    equal(
      profiles.map(({ limit }) => limit.workers),
      [77, 1],
    ) && profiles[0].limit.key !== profiles[1].limit.key,
  );
  check((await planOf(project, { configs, operands: ['a.test.js'] })).jobs === 77);
  const typed = await planOf(project, { configs, flags: { jobs: 3 } });
  check(equal([typed.jobs, ...typed.profiles.map(({ limit }) => limit.workers)], [3, 3, 1]));
  const shared = { ...configs, 'p/a mocha': { flags: { jobs: 1 }, sharesRegistry: true } };
  check((await planOf(project, { configs: shared, flags: { jobs: 3 } })).profiles[1].limit === undefined);
});

test("the packages that the root's configuration runs share its limit", async () => {
  const files = {
    ...WORKSPACE,
    'p/a/package.json': {},
    'p/b/package.json': { everycheck: { jobs: 2 } },
    'p/b/b.test.js': GLOBALS,
  };
  const { profiles } = await planOf(files, { configs: { jest: { flags: { jobs: 1 } } } });
  const [root, a, b] = profiles.map(({ limit }) => limit);
  check(equal(root, a) && b.workers === 2 && b.key !== root.key);
});

test('configurations hand over their reporters, sources, obsolete files and exit status', async () => {
  const listing = { list: [{ name: 'junit' }] };
  const configs = {
    jest: {
      takes: /^a\.test/,
      reporters: listing,
      env: { A: '1' },
      sources: ['/one', '/two'],
      obsoleteFiles: ['/gone.snap'],
      failureStatus: 7,
    },
    'p/a mocha': {
      reporters: { list: [], resultsProcessor: 'x' },
      source: 'rc',
      projects: [{ name: 'unit', source: 'unit.rc', notes: ['hello'] }],
    },
  };
  const plan = await planOf(WORKSPACE, { configs });
  const path = (name) => plan.project.path(name);
  check(
    equal(asData(plan.reporters), [
      { reporters: listing, cwd: plan.project.root, env: { A: '1' } },
      { reporters: configs['p/a mocha'].reporters, projects: ['unit'], cwd: path('p/a') },
    ]),
  );
  check(equal(plan.sources.toSorted(), ['/one', '/two', path('p/a/rc'), path('p/a/unit.rc')].sort()));
  check(equal(plan.profiles[1].sources, [path('p/a/rc'), path('p/a/unit.rc')]));
  check(equal(plan.obsoleteFiles, ['/gone.snap']) && plan.failureStatus === 7);
  check(/^running as jest would, by \S*one and \S*two$/.test(plan.notes[0]));
  check(equal(plan.notes.slice(1), ['a: running as mocha would, by rc', 'unit: hello']));
  check(equal((await planOf(JEST, { configs: { jest: { reporters: { list: [] } } } })).reporters, []));
});

test("the root's set-ups come before a package's, and another runner's before ours", async () => {
  const setupOf = (name, timeout) => ({ globalSetups: [{ name, steps: [{ file: `/${name}` }], timeout }] });
  const configs = {
    jest: { ...setupOf('theirs'), takes: /^a\.test/, env: { A: '1' }, flags: { timeout: 10 } },
    'p/a mocha': {
      ...setupOf('outer', 0),
      projects: [{ name: 'unit', ...setupOf('inner'), cwd: '/there', flags: { timeout: 0 } }],
    },
  };
  const files = {
    ...WORKSPACE,
    'up.js': '',
    'package.json': { ...WORKSPACE['package.json'], everycheck: { globalSetup: './up.js' } },
  };
  const { setups, profiles, project, sources } = await planOf(files, { configs });
  check(
    equal(
      setups.map(({ name, timeout, cwd, env }) => [name, timeout, cwd, env]),
      [
        ['theirs', 30_000, project.root, { A: '1' }],
        ['--global-setup up.js', 30_000, project.root, { A: '1' }],
        ['a: outer', 0, '/there', {}],
        ['unit: inner', 0, '/there', {}],
      ],
    ),
  );
  check(
    equal(
      profiles.map((profile) => profile.setups),
      [
        [0, 1],
        [1, 2, 3],
      ],
    ),
  );
  check(
    sources.includes('/inner') && profiles[1].sources.includes(project.path('up.js')) && profiles[1].cwd === '/there',
  );
  for (const [timeout, wanted] of [
    [1000, 6000],
    [2 ** 30, 2 ** 31 - 1],
  ])
    check((await planOf(project, { configs, flags: { timeout } })).setups[1].timeout === wanted);
});

test("what exists once for a run is the root's, and a package is told of what it loses", async () => {
  const keys = { shuffle: 1, verbose: true, quiet: false, coverageMin: 5, reporter: 'tap' };
  const files = {
    'package.json': { workspaces: ['p'], everycheck: { reporter: 'tap' } },
    'p/package.json': { name: 'p', everycheck: keys },
    'p/a.test.js': '',
  };
  const plan = await planOf(files);
  check(equal(plan.notes, ['p: not applied, since the root decides for a run: shuffle, verbose, coverage-min']));
  check(plan.profiles[0].options.verbose === undefined);
  for (const coverage of [{ coverage: true }, { 'coverage-min': 1 }])
    check((await planOf(plan.project, { flags: { shuffle: 2, ...coverage } })).note.endsWith('for a run: verbose'));
});

test('type tests are planned where types are checked, and run only if their runner takes them too', async () => {
  const files = {
    'tsconfig.json': {},
    'deep/tsconfig.json': {},
    'deep/a.test-d.ts': OURS,
    'b.spec-d.mts': OURS,
    'c.test.ts': OURS,
  };
  const own = await planOf(files, { flags: { typecheck: true } });
  const rolesOf = ({ files }) => Object.fromEntries(files.map(({ file, typecheck }) => [file, typecheck]));
  check(equal(rolesOf(own), { 'b.spec-d.mts': 'only', 'c.test.ts': undefined, 'deep/a.test-d.ts': 'only' }));
  const path = (name) => own.project.path(name);
  check(equal(own.profiles[0].typecheck.tsconfigs, [path('tsconfig.json'), path('deep/tsconfig.json')]));
  check(own.reasons['b.spec-d.mts'].endsWith('; it is a type test, which is not run'));
  check(equal((await planOf(own.project)).names, ['c.test.ts']));
  const typecheck = { rules: { kind: 'type-tests' }, typeTests: [path('deep/a.test-d.ts'), path('c.test.ts')] };
  const options = { configs: { vitest: { typecheck } } };
  const theirs = await planOf(own.project.write({ 'vitest.config.js': '' }), options);
  check(
    equal(rolesOf(theirs), { 'c.test.ts': 'also', 'deep/a.test-d.ts': 'only' }) &&
      theirs.reasons['c.test.ts'].endsWith('which also runs'),
  );
  check(equal((await planOf(own.project, { ...options, operands: ['deep'] })).names, ['deep/a.test-d.ts']));
  check(
    equal(rolesOf(await planOf(own.project, { ...options, flags: { typecheck: false } })), { 'c.test.ts': undefined }),
  );
  const loaded = await planOf(own.project, { configs: { vitest: { typecheck: { rules: { kind: 'loaded-files' } } } } });
  check(loaded.profiles[0].options.listsLoadedFiles && !theirs.profiles[0].options.listsLoadedFiles);
});

test('under --typecheck a type test is ours in a package whose runner has none', async () => {
  const plan = await planOf({ ...JEST, 'x.test-d.ts': '' }, { flags: { typecheck: true } });
  check(plan.dialects['x.test-d.ts'] === 'none/' && plan.files[1].typecheck === 'only');
});
