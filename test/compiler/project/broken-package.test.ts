import { check, equal, test } from 'everycheck/test';
import { WarmProject } from '../../runner/host/warm-project.js';

const warm = new WarmProject();

const UTF16 = Buffer.from('\ufeff{ "type": "module" }', 'utf16le');
const INSTALLED = {
  'node_modules/base/package.json': {},
  'node_modules/base/index.js': '',
  'node_modules/base/tsconfig.json': {},
};
const IMPORTS = { 'a.test.ts': "import 'base';" };
const EXTENDS = { 'a.test.ts': '', 'tsconfig.json': { extends: 'base' } };
const BROKEN = { 'node_modules/base/package.json': '{ "main": }' };

test.each([
  ['UTF-16, at an import', { ...IMPORTS, 'package.json': UTF16 }, /package\.json must be saved as UTF-8/],
  ['UTF-16, at extends', { ...EXTENDS, 'package.json': UTF16 }, /package\.json must be saved as UTF-8/],
  ['bad JSON, at an import', { ...IMPORTS, ...BROKEN }, /base.package\.json is not valid JSON/],
  ['bad JSON, at extends', { ...EXTENDS, ...BROKEN }, /base.package\.json is not valid JSON/],
])('a package.json that hides an installed package is named: %s', async (_, files, message) => {
  const { problems } = await warm.replace({ ...INSTALLED, ...files }).report();
  check(message.test(problems[0]), problems);
});

test('a byte order mark in a UTF-8 package.json hides nothing', async () => {
  const marked = { 'package.json': '\ufeff{ "type": "module" }', 'node_modules/base/package.json': '\ufeff{}' };
  const { problems } = await warm.replace({ ...INSTALLED, ...EXTENDS, ...IMPORTS, ...marked }).report();
  check(equal(problems, []));
});
