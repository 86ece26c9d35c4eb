import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

test('JavaScript may mix import with require, module.exports and __dirname', async () => {
  const project = new Project({
    'package.json': { name: 'mixed' },
    'reads.js':
      "import { basename } from 'node:path'; export const folder = basename(__dirname); export default require('./package.json').name;",
    'assigns.js': "import { sep } from 'node:path';\nconst size = sep.length; module.exports = { size };",
    'adds.js': 'export const first = 1; exports.second = 2;',
    'node_modules/strict/index.js': 'let kind = 0; try { require; } catch { kind = 1; } export default kind;',
    'asks.js': 'export const kind = typeof require;',
    'main.js': `import name, { folder } from './reads.js'; import { size } from './assigns.js'; import { kind } from './asks.js';
      console.log(name, folder, size, kind, { ...require('./adds.js') });`,
    'main.mjs':
      "import { size } from './assigns.js'; import { second } from './adds.js'; import kind from 'strict'; console.log(size * kind, second, typeof module);",
  });
  const [report, ran, ranModule] = await Promise.all([
    project.report(['main.js', 'main.mjs']),
    project.run(['run', 'main.js']),
    project.run(['run', 'main.mjs']),
  ]);
  const wanted = ['mixed project 1 undefined { first: 1, second: 2 }\n', '1 2 undefined\n'];
  check(
    equal(
      report.tests.map(({ output }) => output),
      wanted,
    ),
    report.problems,
  );
  check(equal([ran.stdout, ranModule.stdout], wanted), ran.stderr + ranModule.stderr);
});
