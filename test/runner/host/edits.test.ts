import { check, equal, test } from 'everycheck/test';
import { WarmProject } from './warm-project.js';

const warm = new WarmProject();
const exporting = (value) => `module.exports = ${value};`;
const aliasTo = (name) => ({ compilerOptions: { paths: { alias: [`./${name}.cjs`] } } });
const TWO_FILES = { 'one.cjs': exporting(1), 'two.cjs': exporting(2) };
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

// A specifier, the files with which it gives 1, and the edit after which it gives 2.
const EDITS = [
  ['./source.cjs', { 'source.cjs': exporting(1) }, { 'source.cjs': exporting(2) }],
  ['./shadowed', { 'shadowed/index.cjs': exporting(1) }, { 'shadowed.cjs': exporting(2) }],
  [
    'alias',
    { ...TWO_FILES, 'tsconfig.json': { extends: './base.json' }, 'base.json': aliasTo('one') },
    { 'base.json': aliasTo('two') },
  ],
  ['edited', { 'node_modules/edited/index.js': exporting(1) }, { 'node_modules/edited/index.js': exporting(2) }],
  [
    'moved',
    inFolder('node_modules/moved', { ...TWO_FILES, 'package.json': { main: 'one.cjs' } }),
    { 'node_modules/moved/package.json': { main: 'two.cjs' } },
  ],
  [
    'optional',
    { 'node_modules/optional/index.js': `try { module.exports = require('late'); } catch { ${exporting(1)} }` },
    inFolder('node_modules/late', { ...TWO_FILES, 'package.json': { main: 'two.cjs' } }),
  ],
  [
    './typed/kind.cjs',
    inFolder('typed', {
      'kind.cjs': "require('./kind.js'); module.exports = globalThis.kind;",
      'kind.js': 'globalThis.kind = this ? 1 : 2;',
      'package.json': {},
    }),
    { 'typed/package.json': { type: 'module' } },
  ],
];

test('a worker that is kept between runs sees every kind of edit', async () => {
  const print = 'console.log(process.pid, ...values);';
  warm.replace({
    'imports.test.js': `${EDITS.map(([name], index) => `import v${index} from '${name}';`).join('')}
      const values = [${EDITS.map((_, index) => `v${index}`)}]; ${print}`,
    'requires.test.cjs': `const values = [${EDITS.map(([name]) => `require('${name}')`)}]; ${print}`,
    ...Object.assign({}, ...EDITS.map(([, files]) => files)),
  });
  const outputs = async () => (await warm.report()).tests.map(({ output, failures }) => output ?? failures[0].message);
  const before = await outputs();
  const pid = Number.parseInt(before[0], 10);
  check(equal(before, Array(2).fill(`${pid}${' 1'.repeat(EDITS.length)}\n`)));
  warm.write(Object.assign({}, ...EDITS.map(([, , edit]) => edit)));
  check(equal(await outputs(), Array(2).fill(`${pid}${' 2'.repeat(EDITS.length)}\n`)));
});

test('a project that one file writes is not remembered in the next', async () => {
  const file = (type, text) => `import fs from 'node:fs'; test('${type}', async () => {
    fs.mkdirSync('scratch', { recursive: true }); fs.writeFileSync('scratch/package.json', '{ "type": "${type}" }');
    fs.writeFileSync('scratch/config.js', '${text}'); check((await import('./scratch/config.js')).default === 1); });`;
  const report = await warm
    .replace({ 'a.test.ts': file('module', 'export default 1'), 'b.test.ts': file('commonjs', 'module.exports = 1') })
    .report();
  check(equal(report.statuses, { module: 'passed', commonjs: 'passed' }), report.problems);
});
