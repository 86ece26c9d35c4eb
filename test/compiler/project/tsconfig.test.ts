import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

/** Prints whether a field without a value is defined, which `target` and `useDefineForClassFields` decide. */
const PROBE = "class Box { field?: number } console.log('field' in new Box());";
const ASSIGNS = { compilerOptions: { useDefineForClassFields: false } };

const PACKAGES = {
  'node_modules/@bases/plain/package.json': {},
  'node_modules/@bases/plain/tsconfig.json': ASSIGNS,
  'node_modules/named/package.json': { tsconfig: './base.json' },
  'node_modules/named/base.json': ASSIGNS,
  'node_modules/exported/package.json': { exports: { './strict': './configs/strict.json' } },
  'node_modules/exported/configs/strict.json': ASSIGNS,
};

test.each([
  [{ extends: '@bases/plain/tsconfig.json' }, false],
  [{ extends: '@bases/plain' }, false],
  [{ extends: ['named'] }, false],
  [{ extends: 'exported/strict' }, false],
  [{ extends: 'named', compilerOptions: { useDefineForClassFields: null } }, true],
  [{ compilerOptions: { target: 'ES2020' } }, false],
])('%j holds for the runner and for require', async (tsconfig, isDefined) => {
  const project = new Project({ ...PACKAGES, 'tsconfig.json': tsconfig, 'main.cts': PROBE });
  const [report, ran] = await Promise.all([project.report(['main.cts']), project.run(['run', 'main.cts'])]);
  check(report.tests[0].output === `${isDefined}\n`, report.problems);
  check(ran.stdout === `${isDefined}\n`, ran.stderr);
});

test('a base that is not installed is named', async () => {
  const report = await new Project({ 'tsconfig.json': { extends: 'absent' }, 'a.test.ts': '' }).report();
  check(report.problems[0].endsWith('extends "absent", which cannot be found'));
});

test('among references, a file has the options of the project that includes it', async () => {
  const main = `import { one } from '@/one'; ${PROBE} one;`;
  const report = await new Project({
    'tsconfig.json': { files: [], include: [], references: [{ path: './old.json' }, { path: './app.json' }] },
    'old.json': { compilerOptions: { target: 'es2020' }, include: ['old'] },
    'app.json': { compilerOptions: { target: 'es2022', paths: { '@/*': ['./app/*'] } }, include: ['app'] },
    'app/one.ts': 'export const one = 1;',
    'app/a.test.ts': main,
    'old/b.test.ts': main,
    'unlisted.test.ts': main,
  }).report();
  check(equal(report.problems, []));
  check(
    equal(
      report.tests.map(({ output }) => output),
      ['true\n', 'false\n', 'false\n'],
    ),
  );
});
