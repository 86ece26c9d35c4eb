import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { packagesOf } from '../../../dist/runner/parent/plan/list-packages.js';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, until } from '../../support/project.js';

const ROOT = { name: 'top', type: 'module', workspaces: ['packages/*'] };
const manifest = (name, everycheck) => ({ name, type: 'module', everycheck });
const isIn = (folder) => `check(process.cwd().endsWith('${folder}'));`;
const places = (report) => report.tests.map(({ project, file, status }) => `${project} ${file} ${status}`);

test('each package has its own settings, dialect and directory, and no other sees them', async () => {
  const pid = 'console.log(process.pid);';
  const project = new Project({
    'package.json': { ...ROOT, everycheck: { import: './common.ts', exclude: 'packages/*/left.test.ts' } },
    'common.ts': 'globalThis.marks = ["common"];',
    'root.test.ts': `test('root', () => { ${isIn('project')} check(equal(marks, ['common'])); });`,
    'packages/a/package.json': manifest('a', { import: './own.ts', exclude: 'old', retries: 1, bail: 1 }),
    'packages/a/own.ts': 'marks.push("a");',
    'packages/a/a.test.ts': `let tries = 0;
      test('a', () => { ${pid} ${isIn('a')} check(equal(marks, ['common', 'a'])); check(tries++ === 1); });`,
    'packages/a/old/old.test.ts': 'check(false);',
    'packages/a/left.test.ts': 'check(false);',
    'packages/deep/package.json': manifest('deep', { level: 2, 'fail-on-warn': true }),
    'packages/deep/deep.test.ts': `test('deep', () => { check(level === 2); });`,
    'packages/mocha/package.json': { name: 'legacy', mocha: { spec: 'checks/*.js' } },
    'packages/mocha/checks/one.js': `it('mocha', function () {
      require('assert').equal(this.timeout(), 2000); require('fs').statSync('checks'); });`,
    'packages/jest/package.json': { name: 'jest' },
    'packages/jest/jest.config.js': "process.env.FROM_CONFIGURATION = 'jest'; module.exports = {};",
    'packages/jest/jest.test.js': "test('jest', () => { expect(process.env.FROM_CONFIGURATION).toBe('jest'); });",
    'packages/plain/package.json': { type: 'module' },
    'packages/plain/plain.test.ts': `test('plain', () => { ${pid} ${isIn('plain')}
      check(equal(marks, ['common']) && level === 1 && !('it' in globalThis) && !process.env.FROM_CONFIGURATION); });`,
  });
  const report = await project.report(['-j', '1']);
  check(equal(report.problems, []));
  check(
    equal(places(report), [
      'a packages/a/a.test.ts passed',
      'deep packages/deep/deep.test.ts passed',
      'jest packages/jest/jest.test.js passed',
      'legacy packages/mocha/checks/one.js passed',
      'packages/plain packages/plain/plain.test.ts passed',
      'top root.test.ts passed',
    ]),
  );
  check(report.test('a').output.startsWith(report.test('plain').output));
  check(/legacy: running as mocha/.test(report.stderr) && /a: not applied.*: bail/.test(report.stderr));

  const named = await project.report(['packages/mocha/checks/one.js', 'packages/a/**/*.test.ts']);
  check(equal(named.statuses, { a: 'passed', mocha: 'passed' }));
});

test('lists of packages are read as people write them', () => {
  const folders = ['apps/web', 'apps/old', 'libs/x/y', 'libs/x/test/z', 'libs/x/node_modules/n', 'tool (1)'];
  const files = Object.fromEntries(folders.map((folder) => [`${folder}/package.json`, {}]));
  const read = (more) => {
    const { root } = new Project({ ...files, 'apps/notes/a.md': '', ...more });
    return packagesOf(root).map((folder) => folder.slice(root.length + 1).replaceAll('\\', '/'));
  };
  const npm = (workspaces) => read({ 'package.json': { workspaces } });
  check(equal(npm(['./apps/*/', '!apps/old', 'tool (1)', 'gone/*', '.']), ['apps/web', 'tool (1)']));
  check(equal(npm({ packages: ['{apps/w*,libs/x/y}'], nohoist: ['**'] }), ['apps/web', 'libs/x/y']));
  const yaml = `# all\rshared: &apps "apps/{web,none}"\r\npackages: [*apps, libs/**,\r\n  '!**/test/**'] # not those\r\n`;
  check(equal(read({ 'pnpm-workspace.yaml': yaml }), ['apps/web', 'libs/x/y']));
  check(equal(read({ 'pnpm-workspace.yaml': 'onlyBuiltDependencies: [esbuild]' }), []));
  check(/pnpm-workspace.yaml cannot be read/.test(messageOf(() => read({ 'pnpm-workspace.yaml': 'packages: [a' }))));
  check(/"workspaces" in .* must be a list/.test(messageOf(() => npm('apps/*'))));
});

function messageOf(work) {
  try {
    return `no error, but ${work()}`;
  } catch (error) {
    return error.message;
  }
}

test('a package that runs from the root by the old rule cannot write there, and no other is moved', async () => {
  const project = new Project({
    'package.json': ROOT,
    'config/app.json': '{}',
    'data/kept.txt': 'mine',
    'packages/a/package.json': manifest('a'),
    'packages/a/a.test.ts': `import fs from 'node:fs';
      test('reads', () => { fs.readFileSync('config/app.json'); fs.writeFileSync('packages/a/out.txt', ''); });
      test('removes', () => { try { fs.rmSync('data', { recursive: true }); } catch {} });`,
    'packages/b/package.json': manifest('b'),
    'packages/b/b.test.ts': `import fs from 'node:fs'; const [folder, path] = ['data', 'config/app.json'];
      test('computes', () => { fs.rmSync(folder, { recursive: true, force: true }); fs.readFileSync(path); });`,
  });
  const [report, plan] = await Promise.all([project.report(), project.run(['--plan'])]);
  check(equal(report.statuses, { reads: 'passed', removes: 'failed', computes: 'failed' }));
  check(project.read('data/kept.txt') === 'mine' && report.messages('removes')[0].includes('"cwd"'));
  check(/app\.json exists from the root.*"cwd": "root"/s.test(report.test('computes').failures[0].detail));
  check(plan.stdout.startsWith('packages/a/a.test.ts\n  project a, cwd ., dialect none, environment node\n'));
  check(plan.stdout.includes('its tests read config/app.json there') && plan.stdout.endsWith('2 files would run\n'));
});

test("a package's global set-up and its limit on workers hold for it alone", async () => {
  const setUp = (name) =>
    `export default () => { process.env.${name} = process.cwd().slice(-1) + (process.env.${name} ?? ''); };`;
  const alone = `import { mkdirSync, rmdirSync } from 'node:fs'; test('alone', async () => {
    mkdirSync('lock'); await new Promise((done) => setTimeout(done, 150)); rmdirSync('lock');
    check(process.env.OWN === 'a' && process.env.COMMON === 't'); });`;
  const project = new Project({
    'package.json': { ...ROOT, everycheck: { globalSetup: './up.js' } },
    'up.js': setUp('COMMON'),
    'packages/a/package.json': manifest('a', { globalSetup: './up.js', jobs: 1 }),
    'packages/a/up.js': setUp('OWN'),
    'packages/a/1.test.ts': alone,
    'packages/a/2.test.ts': alone,
    'packages/b/package.json': manifest('b'),
    'packages/b/b.test.ts': `test('b', () => { check(!process.env.OWN && process.env.COMMON === 't'); });`,
    'packages/c/package.json': manifest('c', { globalSetup: './up.js' }),
    'packages/c/up.js': 'export default () => { throw new Error("no database"); };',
    'packages/c/c.test.ts': `test('c', () => {});`,
  });
  const report = await project.report(['-j', '3']);
  check(equal(report.statuses, { 'c: --global-setup up.js': 'failed', alone: 'passed', b: 'passed' }));
  check(report.counts.passed === 3 && report.status === 1);
  check(equal(report.stopped, { reason: 'set-up', files: ['packages/c/c.test.ts'] }));
});

const LISTS = {
  jest: `export default { projects: ['inner', ...['one', 'two'].map((name) => (
    { displayName: name, testMatch: ['<rootDir>/both.js'], setupFiles: ['./' + name + '.js'] }))] };`,
  vitest: `export default { test: { projects: ['inner', ...['one', 'two'].map((name) => (
    { test: { name, globals: true, include: ['both.js'], setupFiles: ['./' + name + '.js'] } }))] } };`,
};

test.each(['jest', 'vitest'])('the projects of %s may share a folder and a file', async (runner) => {
  const project = new Project({
    [`${runner}.config.js`]: LISTS[runner],
    'one.js': 'globalThis.one = 1;',
    'two.js': 'globalThis.two = 2;',
    'both.js': `it(typeof one + ' ' + typeof two, () => { expect(globalThis.one).toBe(1); });`,
    'own.test.ts': `test('own', () => {});`,
    'unlisted.test.js': 'expect(1).toBe(2);',
    'inner/package.json': { name: 'inner', jest: {} },
    'inner/vitest.config.mjs': 'export default { test: { globals: true } };',
    'inner/inner.test.js': `test('inner', () => { expect(process.cwd()).toMatch(/project$/); });`,
  });
  const all = await project.report([
    '-j',
    '1',
    ...['junit', 'tap', 'github', 'dot'].map((name) => `--reporter=${name}=${name}.out`),
  ]);
  const failed = await project.report(['--failed']);
  const named = await project.report(['both.js']);
  const both = ['one both.js passed', 'two both.js failed'];
  check(equal(places(all), [...both, 'inner inner/inner.test.js passed', '. own.test.ts passed']));
  check(equal(places(named), both) && equal(places(failed), ['two both.js failed']));
  check(project.read('junit.out').includes('<testcase name="undefined number" classname="[two] both.js"'));
  check(project.read('tap.out').includes('not ok 2 - [two] both.js > undefined number'));
  check(project.read('github.out').includes('title=[two] undefined number'));
  check(project.read('dot.out').includes('FAIL [two] both.js > undefined number'));
  check(all.tests[0].name === 'number undefined' && all.tests[1].name === 'undefined number');
});

test('--changed, --failed, shards and watch mode reach across packages', {
  skip: lacks('git', 'symbolic links'),
}, async () => {
  const project = new Project({
    'package.json': ROOT,
    '.gitignore': 'node_modules\n*.out\n',
    'packages/lib/package.json': { ...manifest('lib'), exports: './index.ts' },
    'packages/lib/index.ts': 'export const value = 1;',
    'packages/app/package.json': manifest('app'),
    'packages/app/app.test.ts': `import { value } from 'lib'; test('app', () => { check(value === 1); });`,
    'packages/b/package.json': manifest('b', { import: './up.ts' }),
    'packages/b/up.ts': '',
    'packages/b/b.test.ts': `test('b', () => { ${isIn('b')} });`,
  });
  symlinkSync(project.path('packages/lib'), project.path('node_modules/lib'), 'junction');
  const git = (...words) => execFileSync('git', words, { cwd: project.root, stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Start');
  project.write({ 'packages/b/up.ts': '1;' });
  check(equal((await project.report(['--changed'])).statuses, { b: 'passed' }));
  project.write({ 'packages/b/up.ts': '', 'packages/lib/index.ts': 'export const value = 2;' });
  check((await project.run(['--changed'])).stdout.includes('npx everycheck packages/app/app.test.ts'));
  check(equal((await project.report(['--failed'])).statuses, { app: 'failed' }));

  await Promise.all([1, 2].map((index) => project.run([`--shard=${index}/2`, `--reporter=json=${index}.out`])));
  const merged = await project.report(['merge', '1.out', '2.out']);
  check(equal(places(merged), ['app packages/app/app.test.ts failed', 'b packages/b/b.test.ts passed']));

  const { child, output, ended } = project.start(process.execPath, [CLI, '--watch']);
  const rounds = () => output.stdout.split('Watching for changes').slice(0, -1);
  try {
    await until(() => rounds().length === 1);
    project.write({ 'packages/lib/index.ts': 'export const value = 1;' });
    await until(() => rounds().length === 2);
    check(/Tests: +1 passed/.test(rounds()[1]));
  } finally {
    child.kill();
    await ended;
  }
});
