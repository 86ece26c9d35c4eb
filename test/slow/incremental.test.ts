// `--incremental` in every dialect, in a workspace, and beside the other flags.
import { cpSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { check, describe, equal, test } from 'everycheck/test';
import {
  checkRandomEdits,
  exporting,
  HELPERS,
  holding,
  IMPORTS,
  IN_MODULE,
  present,
  READS,
  REQUIRES,
  ran,
} from '../runner/incremental/input-kinds.js';
import { Project } from '../support/project.js';

const incremental = (project, flags = [], env = {}) =>
  project.report(['--incremental', '--verbose', '-j', '1', ...flags], { env });

const isOne = (expression) => `async () => { require('node:assert').equal(Number(${expression}), 1); }`;
const COMMON = {
  ...READS,
  ...REQUIRES,
  variable: ['process.env.RATE', holding('RATE')],
  home: ["require('node:os').homedir().at(-1)", (n) => ({ HOME: `/home${n}`, USERPROFILE: `/home${n}` })],
};
const snapshotOf = (file, header) =>
  holding(`__snapshots__/${file}.snap`, (n) => `${header}\n\nexports[\`is one 1\`] = \`${n}\`;\n`);

const JEST = {
  files: {
    'package.json': {
      name: 'member',
      devDependencies: { jest: '^30.0.0' },
      jest: {
        modulePaths: ['<rootDir>/first', '<rootDir>/second'],
        moduleDirectories: ['node_modules', 'shelf'],
        moduleNameMapper: { '^@/(.*)': ['<rootDir>/near/$1', '<rootDir>/far/$1'] },
      },
    },
  },
  testFile: (name, expression) => ({
    [`${name}.test.js`]: `${HELPERS} test('is one', ${isOne(expression)});`,
  }),
  kinds: {
    ...COMMON,
    modulePaths: ["require('tax')", present('first/tax.js', exporting(2), { 'second/tax.js': exporting(1) })],
    directories: ["require('fee')", present('shelf/fee.js', exporting(2), { 'second/fee.js': exporting(1) })],
    mapped: ["require('@/cost')", present('near/cost.js', exporting(2), { 'far/cost.js': exporting(1) })],
    actual: ["jest.requireActual('./own')", present('own.js', exporting(2), { 'own/index.js': exporting(1) })],
    manual: [
      "jest.mock('./lib/user') && require('./lib/user')",
      holding('lib/__mocks__/user.js', exporting, { 'lib/user.js': exporting(0) }),
    ],
    snapshot: [
      '[expect(1).toMatchSnapshot()].length',
      snapshotOf('snapshot.test.js', '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing'),
    ],
  },
};

const VITEST = {
  files: {
    'package.json': { name: 'member', type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'vitest.config.js': "export default { resolve: { alias: { '@': import.meta.dirname + '/src' } } };",
  },
  testFile: (name, expression) => ({
    [`${name}.test.js`]: `import { expect, test, vi } from 'vitest'; ${IN_MODULE} ${HELPERS}
      ${name === 'manual' ? "vi.mock('./lib/user.js');" : ''} test('is one', ${isOne(expression)});`,
  }),
  kinds: {
    ...COMMON,
    ...IMPORTS,
    meta: ['import.meta.env.FEE', holding('FEE')],
    glob: ["Object.keys(import.meta.glob('./pages/*.js')).length", present('pages/b.js', '', { 'pages/a.js': '' })],
    alias: [
      "(await import('@/cost')).default",
      present('src/cost.js', 'export default 2;', { 'src/cost/index.js': 'export default 1;' }),
    ],
    manual: [
      "(await import('./lib/user.js')).n",
      present('lib/__mocks__/user.js', 'export const n = 2;', { 'lib/user.js': 'export const n = 1;' }),
    ],
    snapshot: [
      '[expect(1).toMatchSnapshot()].length',
      snapshotOf('snapshot.test.js', '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html'),
    ],
    golden: ["await expect('1').toMatchFileSnapshot('golden.txt').then(() => 1)", holding('golden.txt')],
  },
};

const MOCHA = {
  files: {
    'package.json': { devDependencies: { mocha: '^11.0.0' }, mocha: { spec: '*.test.js', parallel: true } },
  },
  testFile: (name, expression) => ({ [`${name}.test.js`]: `${HELPERS} it('is one', ${isOne(expression)});` }),
  kinds: COMMON,
};

const NODE_TEST = {
  files: { 'package.json': { scripts: { test: 'node --test' } } },
  testFile: (name, expression) => ({
    [`${name}.test.js`]: `${HELPERS} require('node:test')('is one', ${isOne(expression)});`,
  }),
  kinds: COMMON,
};

describe('after random edits to every kind of input, the verdicts are those of a full run', () => {
  const suites = [
    ['Vitest', VITEST, ''],
    ['Mocha', MOCHA, ''],
    ['node:test', NODE_TEST, ''],
    ['Jest in a workspace', JEST, 'packages/member/'],
  ];
  for (const [seed, [name, { files, testFile, kinds }, folder]] of suites.entries())
    test(name, async () => {
      const own = Object.fromEntries(Object.entries(files).map(([path, text]) => [folder + path, text]));
      const project = new Project({ 'package.json': { workspaces: ['packages/*'] }, ...own });
      await checkRandomEdits({
        ...{ project, kinds, testFile, folder, seed: 11 + seed, rounds: 1 },
        run: (env) => incremental(project, [], env),
        runFully: (env) => project.report(['--no-cache', '-j', '1'], { env }),
      });
    });
});

test('Mocha files that share a registry run together or not at all', async () => {
  const project = new Project({
    'package.json': { devDependencies: { mocha: '^11.0.0' }, scripts: { test: 'mocha' } },
    'test/a.js': "global.n = 1; it('a', () => {});",
    'test/b.js': "it('b', () => require('node:assert').equal(n, 1));",
  });
  const run = () => project.report(['--incremental']);
  await run();
  check(equal(ran(await run()), []));
  project.write({ 'test/a.js': "global.n = 2; it('a', () => {});" });
  check(equal((await run()).statuses, { a: 'passed', b: 'failed' }));
});

test("what a project's own environment or resolver reads is an input, or the file runs", async () => {
  const manifest = (jest) => ({ 'package.json': { devDependencies: { jest: '^30.0.0' }, jest } });
  const project = new Project({
    ...manifest({ testEnvironment: './environment.js' }),
    'environment.js': `const { RATE } = process.env;
      module.exports = class extends require('jest-environment-node').TestEnvironment { async setup() { this.global.n = RATE; } };`,
    'resolver.js': 'module.exports = (name, options) => options.defaultResolver(name, options);',
    'a.test.js': "require('./package.json'); test('a', () => { expect(globalThis.n ?? '1').toBe('1'); });",
  });
  check((await incremental(project, [], { RATE: '1' })).ok);
  check(!(await incremental(project, [], { RATE: '2' })).ok);
  await incremental(project.write(manifest({ resolver: './resolver.js' })));
  check(equal(ran(await incremental(project)), ['a']));
});

test('a global set-up always runs, and what it hands to a file is an input of that file', async () => {
  const project = new Project({
    'package.json': { type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'vitest.config.js': "export default { test: { globals: true, globalSetup: 'prepare.js' } };",
    'prepare.js': `import fs from 'node:fs';
      export default ({ provide }) => {
        const [variable, file, provided] = fs.readFileSync('values.txt', 'utf8');
        Object.assign(process.env, { RATE: variable, UNREAD: Math.random() });
        fs.writeFileSync('made.txt', file);
        provide('n', provided);
        return () => fs.rmSync('made.txt');
      };`,
    'values.txt': '111',
    'variable.test.js': "test('variable', () => { expect(process.env.RATE).toBe('1'); });",
    'file.test.js':
      "import fs from 'node:fs'; test('file', () => { expect(fs.readFileSync('made.txt', 'utf8')).toBe('1'); });",
    'provided.test.js': "import { inject } from 'vitest'; test('provided', () => { expect(inject('n')).toBe('1'); });",
  });
  check(equal((await incremental(project)).problems, []));
  const rounds = { 111: [], 211: ['variable'], 221: ['file', 'variable'], 222: ['file', 'provided', 'variable'] };
  for (const [values, failing] of Object.entries(rounds)) {
    const report = await incremental(project.write({ 'values.txt': values }));
    check(equal(ran(report), failing) && report.counts.failed === failing.length, report.stderr);
  }
});

test("a file is cached while the project's Vite makes the same of its modules, also in a copy elsewhere", async () => {
  const importing = (specifier) => `import n from '${specifier}'; test('is one', () => { expect(n).toBe(1); });`;
  const files = {
    'package.json': { type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'vitest.config.js': `import fs from 'node:fs';
      const read = (name) => fs.readFileSync(name, 'utf8');
      const plugin = {
        name: 'numbers',
        resolveId: (id) => (id === 'chosen' ? process.cwd() + '/' + read('choice.txt') + '.js' : undefined),
        transform: (code, id) => (id.endsWith('rate.js') ? code.replace('RATE', read('rate.txt')) : undefined),
      };
      export default { plugins: [plugin], test: { globals: true } };`,
    ...{ 'rate.js': 'export default RATE;', 'rate.txt': '1', 'choice.txt': '1' },
    ...{ '1.js': 'export default 1;', '2.js': 'export default 2;', 'by-way.js': "export { default } from 'chosen';" },
    ...{ 'a.test.js': importing('./rate.js'), 'b.test.js': importing('./rate.js') },
    ...{ 'c.test.js': importing('./by-way.js'), 'd.test.js': importing('./by-way.js') },
  };
  const [first, copy] = [new Project(files, { links: ['vite'] }), new Project(files, { links: ['vite'] })];
  const run = (project) => incremental(project, ['--cache-dir', first.path('records')]);
  check(equal((await run(first)).problems, []));
  check(equal(ran(await run(copy)), []));
  const transformed = await run(copy.write({ 'rate.txt': '2' }));
  check(equal(ran(transformed), ['a', 'b']) && transformed.counts.failed === 2);
  const resolved = await run(copy.write({ 'rate.txt': '1', 'choice.txt': '2' }));
  check(
    equal(
      resolved.tests.filter(({ status }) => status === 'failed').map(({ file }) => file),
      ['c.test.js', 'd.test.js'],
    ),
  );
});

describe('coverage is that of a full run, also in a copy elsewhere', () => {
  const vitest = (provider) => ({
    'package.json': { type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'vitest.config.js': `export default { test: { globals: true, coverage: { provider: '${provider}', include: ['src/**'] } } };`,
  });
  const settings = {
    own: { 'package.json': { type: 'module' } },
    jest: { 'package.json': { devDependencies: { jest: '^30.0.0' }, jest: { collectCoverageFrom: ['src/**'] } } },
    v8: vitest('v8'),
    istanbul: vitest('istanbul'),
  };
  for (const [name, files] of Object.entries(settings))
    test(name, async () => {
      const head = name === 'own' ? "import { test } from 'everycheck/test';" : '';
      const calling = (n) => `${head} import { sign } from './src/sign.js'; test('sign', () => { sign(${n}); });`;
      const all = {
        ...files,
        'src/sign.js': 'export function sign(n) {\n  if (n > 0) return 1;\n  if (n < 0) return -1;\n  return 0;\n}\n',
        'src/unused.js': 'export const unused = () => 1;\n',
        'a.test.js': calling(1),
        'b.test.js': calling(-1),
      };
      const [first, copy] = [new Project(all), new Project({ ...all, 'b.test.js': calling(0) }, { folder: 'deep/er' })];
      const flags = ['--coverage', '--cache-dir', 'records'];
      check(equal((await incremental(first, flags)).problems, []));
      cpSync(first.path('records'), copy.path('records'), { recursive: true });
      const partial = await incremental(copy, flags);
      const lcov = copy.read('coverage/lcov.info');
      const full = await copy.report(['--coverage', '-j', '1']);
      check(equal(ran(partial), ['b']), partial.stderr);
      check(equal(partial.coverage, full.coverage) && lcov === copy.read('coverage/lcov.info'));
      check(lcov.includes('DA:2,') && /^DA:4,1$/m.test(lcov));
    });
});

test('a run vouches for nothing that it did not prove', async () => {
  const project = new Project({
    'grep.test.ts': "test('good', () => {}); test('bad', () => { check(false); });",
    'bail.test.ts': "test('first', () => { check(false); });",
    'later.test.ts': "test('later', () => { check(false); });",
    'only.test.ts': "test.only('chosen', () => {}); test('other', () => { check(false); });",
    'level.test.ts': "test('deep', { level: 2 }, () => { check(false); });",
    'update.test.ts':
      "import { check, snapshot, test } from 'everycheck/test'; test('new', () => { check(snapshot(Math.random())); });",
  });
  for (const flags of [['--grep', 'good'], ['--bail', '1'], ['--update']]) await incremental(project, flags);
  for (const [flags, env] of [[[]], [['--level', '2']], [[], { CI: 'true' }]]) {
    const [partial, full] = [
      await incremental(project, flags, env),
      await project.report([...flags, '--no-cache'], { env }),
    ];
    check(equal(partial.statuses, full.statuses));
    check(['bad', 'first', 'later', 'new'].every((name) => partial.statuses[name] === 'failed'));
  }
});

test('TAP and JUnit name the cached files', async () => {
  const project = new Project({ 'a.test.ts': "test('a', () => {});", 'b.test.ts': "test('b', () => {});" });
  await incremental(project, ['a.test.ts']);
  await incremental(project, ['--reporter', 'tap=out.tap', '--reporter', 'junit=out.xml']);
  check(equal(project.read('out.tap').match(/^# cached.*/gm), ['# cached: a.test.ts']));
  const suites = project.read('out.xml').split('<testsuite ').slice(1);
  check(
    equal(
      suites.map((suite) => suite.includes('<property name="cached" value="true"/>')),
      [true, false],
    ),
  );
});

test('a failure in a run without the flag is not hidden by an earlier pass', async () => {
  const project = new Project({
    'a.test.ts': "import fs from 'node:fs'; test('a', () => { check(fs.statSync('n').mtimeMs > 5000); });",
  });
  check((await incremental(project.write({ n: '' }))).ok);
  // A file's time is no input.
  utimesSync(project.path('n'), 1, 1);
  check(!(await project.report()).ok);
  check(!(await incremental(project)).ok);
});

test('two runs at once, merged shards, and records of another version give the right verdicts', async () => {
  const project = new Project({
    'a.test.ts': "test('a', () => {});",
    'b.test.ts': "test('b', () => {});",
    'c.test.ts': "test('c', () => { check(false); });",
  });
  const expected = { a: 'passed', b: 'passed', c: 'failed' };
  const into = (folder, ...flags) => incremental(project, ['--cache-dir', folder, ...flags]);
  for (const { statuses } of await Promise.all([into('both'), into('both')])) check(equal(statuses, expected));
  check(equal(ran(await into('both')), ['c']));
  for (const shard of [1, 2]) {
    await into(`shard${shard}`, '--shard', `${shard}/2`);
    cpSync(project.path(`shard${shard}`), project.path('merged'), { recursive: true });
  }
  check(equal(ran(await into('merged')), ['c']));
  for (const name of readdirSync(project.path('merged')))
    writeFileSync(project.path(`merged/${name}`), gzipSync('{"versions":2,"outcomes":[]}'));
  const report = await into('merged');
  check(equal(ran(report), ['a', 'b', 'c']) && equal(report.statuses, expected));
});

test('what Node loads before the runner is an input, or the file runs', async () => {
  const project = new Project({
    'a.test.ts': "test('a', () => { check((globalThis.n ?? process.env.N) === '1'); });",
    'before.cjs': "globalThis.n = '1';",
  });
  const env = { NODE_OPTIONS: '--require ./before.cjs' };
  check((await incremental(project, [], env)).ok);
  check(!(await incremental(project.write({ 'before.cjs': "globalThis.n = '2';" }), [], env)).ok);
  const withEnvFile = new Project({
    'package.json': { scripts: { test: 'node --env-file=.env --test' } },
    'a.test.js': "require('node:test')('a', () => require('node:assert').equal(process.env.N, '1'));",
    '.env': 'N=1',
  });
  check((await incremental(withEnvFile)).ok);
  check(!(await incremental(withEnvFile.write({ '.env': 'N=2' }))).ok);
});

test('a file above the root counts where the project now lies', async () => {
  const files = {
    'a.test.ts': "import fs from 'node:fs'; test('a', () => { check(fs.readFileSync('../n.txt', 'utf8') === '1'); });",
  };
  const [first, copy] = [new Project({ ...files, '../n.txt': '1' }), new Project({ ...files, '../n.txt': '2' })];
  check((await incremental(first, ['--cache-dir', first.path('records')])).ok);
  check(!(await incremental(copy, ['--cache-dir', first.path('records')])).ok);
});
