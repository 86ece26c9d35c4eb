// `everycheck-core` is a second copy of the library under another name.
import { cpSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { withCore } from './core-project.js';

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

test('a check of a package that was built for debugging is placed in that package', async () => {
  const project = withCore({
    'node_modules/@acme/lu/package.json': { type: 'module', exports: './dist/lu.js' },
    'node_modules/@acme/lu/src/lu.ts':
      "import { check } from 'everycheck-core';\nexport const lu = (n) => check(n > 0);",
    'a.test.ts': "import { lu } from '@acme/lu'; test('factors', () => { lu(0); });",
  });
  await project.run(['build', 'src', '--out-dir', 'dist'], { cwd: 'node_modules/@acme/lu' });
  // A package of the workspace is the project's own code, and must not be explained a second time.
  cpSync(project.path('node_modules/@acme/lu'), project.path('packages/lu'), { recursive: true });
  project.write({ 'b.test.ts': "import { lu } from './packages/lu/dist/lu.js'; test('near', () => { lu(0); });" });
  const report = await project.report();
  check(report.test('near').failures[0].file === 'packages/lu/src/lu.ts');
  const [{ file, line, stack }] = report.test('factors').failures;
  check(equal([file, line], ['node_modules/@acme/lu/src/lu.ts', 2]) && stack[0].includes('a.test.ts:1:'));
});
