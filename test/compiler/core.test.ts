// `everycheck-core` is a second copy of the library under another name.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { esbuild } from 'everycheck/plugin';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../support/lacks.js';
import { Project, REPOSITORY } from '../support/project.js';

function withCore(files) {
  const exports = { '.': './src/index.js', './internal/explain': './src/explain.js' };
  const project = new Project({ 'node_modules/everycheck-core/package.json': { type: 'module', exports }, ...files });
  cpSync(join(REPOSITORY, 'dist/src'), project.path('node_modules/everycheck-core/src'), { recursive: true });
  return project;
}

const PROGRAM = `import { assert, DEBUG } from 'everycheck-core';
const size: number = 1; console.log(DEBUG);
assert(size > 1, 'secret');`;
const EXPLAINED = 'CheckError: secret\n  at src/main.ts:3:1\n  size > 1\n    size  1\n';

test('a program is explained and stripped, and its debug build needs only the core', {
  skip: lacks('symbolic links'),
}, async () => {
  const project = withCore({ 'src/main.ts': PROGRAM });
  const [debug, release] = await Promise.all([
    project.run(['run', 'src/main.ts']),
    project.run(['run', '--release', 'src/main.ts']),
    project.run(['build', 'src', '--out-dir', 'debug']),
    project.run(['build', 'src', '--out-dir', 'release', '--release']),
  ]);
  check(debug.stderr === EXPLAINED && debug.stdout === 'true\n');
  check(release.status === 0 && release.stdout === 'false\n');
  check(!/everycheck|secret/.test(project.read('release/main.js')));
  rmSync(project.path('node_modules/everycheck'), { recursive: true });
  check((await project.node(['debug/main.js'])).stderr === EXPLAINED);
});

test("a plugin explains and strips what a project's own module has from the core", async () => {
  const project = withCore({
    'src/main.ts': PROGRAM.replace('everycheck-core', './verbs.js'),
    'src/verbs.ts': "export * from 'everycheck-core';",
  });
  for (const release of [false, true]) {
    const plugins = [esbuild({ release, modules: ['src/verbs.ts'] })];
    const outfile = `${release}.js`;
    await build({ absWorkingDir: project.root, entryPoints: ['src/main.ts'], bundle: true, outfile, plugins });
  }
  // The bundle's own wrapper is a caller.
  check((await project.node(['false.js'])).stderr.startsWith(EXPLAINED));
  check(!project.read('true.js').includes('secret'));
});

test('two copies share their errors and the details of predicates', async () => {
  const project = withCore({
    'main.js': `import * as core from 'everycheck-core'; import * as whole from 'everycheck';
      const list = [1];
      for (const attempt of [() => core.check(whole.equal(list, [2])), () => whole.check(core.equal(list, [2]))]) {
        try { attempt(); } catch (error) {
          console.log(error instanceof core.CheckError, error instanceof whole.CheckError, error.detail, error.values.length);
        }
      }`,
  });
  const [plain, explained] = await Promise.all([project.node(['main.js']), project.run(['run', 'main.js'])]);
  check(plain.stdout === 'true true [0]  1, expected 2 0\n'.repeat(2), plain.stderr);
  check(explained.stdout === 'true true [0]  1, expected 2 1\n'.repeat(2), explained.stderr);
});

test("the core's checks are recorded in test code, with the runner and without", async () => {
  const project = withCore({
    'a.test.js': `import { check } from 'everycheck-core'; import { test } from 'everycheck/test';
      test('goes on', () => { const size = 1; check(size > 1); check(size > 2); });`,
  });
  const [report, alone] = await Promise.all([project.report(), project.node(['a.test.js'])]);
  const values = report.test('goes on').failures.map(({ values }) => values[0]?.value);
  check(equal(values, ['1', '1']));
  check(alone.status === 1 && alone.stdout.includes('0 passed, 2 failed'), alone.stdout);
});
