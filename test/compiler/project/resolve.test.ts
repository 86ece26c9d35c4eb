import { symlinkSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

function workspace(exports, files) {
  const project = new Project({
    'libs/units/package.json': { name: 'units', type: 'module', exports },
    'libs/units/src/metre.ts': "export default 'source' as string;",
    ...files,
  });
  symlinkSync(project.path('libs/units'), project.path('node_modules/units'), 'junction');
  return project;
}

const outcomes = (project, main) => Promise.all([project.report([main]), project.run(['run', main])]);

test('customConditions apply, and an export in outDir that is not built means its source', {
  skip: lacks('symbolic links'),
}, async () => {
  const project = workspace(
    { './*': { own: './src/*.ts', default: './built.js' } },
    {
      'libs/units/built.js': "export default 'built';",
      'node_modules/published/package.json': { exports: { own: './src/absent.ts', default: './index.js' } },
      'node_modules/published/index.js': "module.exports = 'published';",
      'package.json': {
        name: 'app',
        type: 'module',
        exports: './lib/self.js',
        imports: { '#*': { node: './lib/*.js' } },
      },
      'tsconfig.json': { compilerOptions: { customConditions: ['own'], outDir: 'lib' } },
      'code/self.ts': "export default 'self';",
      'code/main.ts': `import a from 'units/metre'; import b from 'published'; import c from 'app'; import d from '#self';
        console.log(a, b, c, d);`,
    },
  );
  const [report, ran] = await outcomes(project, 'code/main.ts');
  check(equal([report.tests[0].output, ran.stdout], Array(2).fill('source published self self\n')), [
    report.problems,
    ran,
  ]);
});

test('a linked package that lacks its entry is called unbuilt', { skip: lacks('symbolic links') }, async () => {
  const project = workspace(
    { './*': { types: './types/*.d.ts', import: './out/*.js' } },
    { 'main.ts': "import 'units/metre';" },
  );
  const [report, ran] = await outcomes(project, 'main.ts');
  for (const text of [report.problems[0], ran.stderr])
    check(text.includes('units is not built: its package.json names out/metre.js'));
});

test('the projects of one folder keep their own aliases', async () => {
  const aliased = (name, lists) => ({ compilerOptions: { paths: { which: [`./${name}.ts`] } }, ...lists });
  const report = await new Project({
    'tsconfig.json': aliased('root', { include: ['src'], references: [{ path: '.\\nested' }, { path: 'absent' }] }),
    'nested/tsconfig.json': aliased('nested', {
      include: ['../src/b*', '../src/c*'],
      references: [{ path: '../base.json' }],
    }),
    'base.json': aliased('base', { files: ['src/c.test.ts'] }),
    ...Object.fromEntries(['root', 'nested/nested', 'base'].map((name) => [`${name}.ts`, `console.log('${name}');`])),
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`src/${name}.test.ts`, "import 'which';"])),
  }).report(['-j', '1']);
  check(
    equal(
      report.tests.map(({ output }) => output),
      ['root\n', 'nested/nested\n', 'base\n'],
    ),
    report.problems,
  );
});
