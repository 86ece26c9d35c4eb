// A third suite for Vitest, on what Vite loads and what is left to Node. Every test passes.

const packageOf = (name, manifest, files) =>
  Object.fromEntries(
    Object.entries({ 'package.json': { name, ...manifest }, ...files }).map(([path, text]) => [
      `node_modules/${name}/${path}`,
      text,
    ]),
  );

const moduleOf = (name, text, others = {}) =>
  packageOf(name, { type: 'module', main: 'index.js' }, { 'index.js': text, ...others });

const IN_NODE = `import { afterEach, expect, inject, test, vi } from 'vitest';
import fs, { existsSync } from 'node:fs';
import * as wholeFs from 'node:fs';
import * as external from 'external';
import common, { found, hidden } from 'common';
import * as marked from 'marked';
import * as own from './own.js';

test('a namespace that Node made cannot be spied on', () => {
  expect(() => vi.spyOn(wholeFs, 'statSync')).toThrow();
  expect(() => vi.spyOn(external, 'one')).toThrow();
  expect({ ...external }).toEqual({ one: external.one });
});
test('compiled CommonJS and the modules of the project can', () => {
  vi.spyOn(marked, 'one').mockReturnValue(2);
  vi.spyOn(own, 'one').mockReturnValue(2);
  expect([marked.one(), own.one()]).toEqual([2, 2]);
});
test('an export cannot be assigned', async () => {
  const loaded = await import('./own.js');
  expect(() => { loaded.fixed = 2; }).toThrow(TypeError);
});
test('a spy on a built-in module does not reach a named import', () => {
  const spy = vi.spyOn(fs, 'existsSync').mockReturnValue(true);
  const seen = existsSync('nowhere');
  spy.mockRestore();
  expect(seen).toBe(false);
});
test('a change to CommonJS reaches only the names that Node did not find', () => {
  Object.assign(common, { found: 2, hidden: 2 });
  expect([found, hidden]).toEqual([1, 2]);
});
test.each(['no-extension', 'no-file-name', 'with-image', 'no-export'])('Node cannot load %s', (name) => expect(import(name)).rejects.toThrow());
test('a package that a test imports may add a hook', async () => {
  globalThis.addHook = afterEach;
  await import('with-hook');
});
test('require finds no TypeScript', () => {
  expect(() => require('./typed')).toThrow(/Cannot find module/);
  expect(require('./data').port).toBe(8);
});
test('a file may assign its exports', async () => expect((await import('./assigns.js')).default.one).toBe(1));
test('a URL counts from the file', () => expect(new URL('./a.png', import.meta.url).protocol).toBe('file:'));
test('a global set-up has what other modules have', () => expect(inject('seen')).toEqual(['test', 8, 'string', 'function']));
`;

const IN_WINDOW = `// @vitest-environment jsdom
import { expect, test } from 'vitest';
import Counter from './never-run.js?worker';

test('a URL is that of an asset', () => expect(new URL('./a.png', import.meta.url).href).toBe('http://localhost:3000/a.png'));
test('a worker is started only when asked', () => expect(Counter.name).toBe('WorkerWrapper'));
test('require gives the path of an asset', () => expect(require('./a.txt')).toBe(require.resolve('./a.txt')));
`;

export function modulesSuiteFor(major) {
  return {
    'package.json': { type: 'module', devDependencies: { vitest: `^${major}.1.0` } },
    'vitest.config.js': "export default { test: { globalSetup: './up.ts' } };",
    'up.ts': `import { port } from './data.json';
      export default (project: any) => project.provide('seen', [import.meta.env.MODE, port, typeof __dirname, typeof require]);`,
    'node.test.js': IN_NODE,
    'window.test.js': IN_WINDOW,
    'own.js': 'export const one = () => 1, fixed = 1;',
    'assigns.js': 'module.exports = { one: 1 };',
    'typed.ts': 'export const one: number = 1;',
    'data.json': { port: 8 },
    'never-run.js': "throw new Error('run');",
    'a.png': '',
    'a.txt': '',
    ...moduleOf('external', 'export const one = () => 1;', { 'lib/index.js': '' }),
    ...moduleOf('no-extension', "import './other';", { 'other.js': '' }),
    ...moduleOf('no-file-name', "import 'external/lib';"),
    ...moduleOf('no-export', "import { two } from 'external'; two;"),
    ...moduleOf('with-hook', "globalThis.addHook(() => { throw new Error('run'); });"),
    ...moduleOf('with-image', "import './a.png';", { 'a.png': '' }),
    ...packageOf('common', {}, { 'index.js': "exports.found = 1; exports['hid' + 'den'] = 1;" }),
    ...packageOf('marked', {}, { 'index.js': 'exports.__esModule = true; exports.one = () => 1;' }),
  };
}
