import { check, equal, test } from 'everycheck/test';
import { jestProject, surprises } from './project.js';

const BABEL = {
  'babel.config.json': {
    presets: [
      ['@babel/preset-env', { targets: { node: 'current' } }],
      '@babel/preset-react',
      '@babel/preset-typescript',
    ],
  },
};

const SOURCES = {
  'src/sum.js': `export const sum = (a, b) => a + b; export default class Adder { add() { return 1; } }
    export const list = [1]; export let count = 0; export function bump() { count++; }`,
  'src/uses.js': `import { sum } from './sum'; export const twice = (n) => sum(n, n);`,
  'src/all.js': `export * from './sum'; export { twice as double } from './uses';`,
  'src/plain.js': 'module.exports = function plain() {}; module.exports.extra = 1;',
  'src/state.js': 'module.exports = {};',
  'src/user.js': `export const name = 'real';`,
  'src/__mocks__/user.js': `export const name = 'manual';`,
  'src/ping.js': `import { pong } from './pong'; export function ping() { return 'ping'; } export const both = pong;`,
  'src/pong.js': `import { ping, both } from './ping'; export const pong = ping() + both;`,
  'node_modules/left/index.js': `exports.side = 'real';`,
  '__mocks__/left.js': `module.exports = { side: 'manual ' + jest.requireActual('left').side };`,
  '__mocks__/os.js': `module.exports = { ...jest.createMockFromModule('os'), EOL: 'manual' };`,
};

const FILES = {
  'interop.test.js': `
    import plain, { extra } from './src/plain';
    import * as sums from './src/sum';
    import * as all from './src/all';
    import { twice } from './src/uses';
    import { both } from './src/ping';
    const path = require('path');
    const React = { createElement: (...given) => given };
    test('mixes', () => expect([plain.name, extra, path.dirname(__filename), typeof module]).toEqual(['plain', 1, __dirname, 'object']));
    test('require of an ES module', () => expect(require('./src/sum')).toMatchObject({ __esModule: true, default: sums.default }));
    test('live', () => { sums.bump(); expect([sums.count, all.count, all.double]).toEqual([1, 1, twice]); });
    test('a spy on a namespace', () => { jest.spyOn(sums, 'sum').mockReturnValue(9); expect(twice(1)).toBe(9); });
    test('the order of exports', () => expect(Object.keys(sums)).toEqual(['bump', 'count', 'default', 'list', 'sum']));
    test('a cycle', () => expect(both).toBe('pingundefined'));
    test('import()', async () => expect((await import('./src/plain')).default).toBe(plain));
    test('JSX as Babel is set to', () => expect(<b>x</b>).toEqual(['b', null, 'x']));
    test('the environment', () => expect([process.env.NODE_ENV, process.env.JEST_WORKER_ID > 0]).toEqual(['test', true]));`,
  'factories.test.js': `
    import { twice } from './src/uses';
    import ghost from 'ghost';
    import { name } from './src/user';
    const mockSum = jest.fn(() => 7);
    const label = 'constant';
    jest.mock('./src/sum', () => ({ ...jest.requireActual('./src/sum'), sum: (...given) => mockSum(...given) }));
    jest.mock('ghost', () => 'boo', { virtual: true }).mock('./src/user', () => ({ name: label }));
    test('hoisted', () => expect([twice(1), ghost, require('./src/sum').list]).toEqual([7, 'boo', [1]]));
    test('with the constants that they use', () => expect(name).toBe('constant'));
    test('import() is mocked', async () => expect((await import('./src/user')).name).toBe('constant'));
    test('hoisted in a block', () => { const state = require('./src/state'); jest.mock('./src/state', () => 5); expect(state).toBe(5); });
    test('a missing module', () => expect(() => jest.doMock('./nowhere', () => 1)).toThrow(/Cannot find module/));`,
  'automatic.test.js': `
    import Adder, { sum, list } from './src/sum';
    import { name } from './src/user';
    import { side } from 'left';
    import os from 'os';
    jest.mock('./src/sum'); jest.mock('./src/user'); jest.mock('os');
    test('generated', () => { expect([sum(1, 1), list, new Adder().add()]).toEqual([undefined, [], undefined]); expect(Adder).toHaveBeenCalled(); });
    test('manual', () => expect([name, side, os.EOL, os.arch()]).toEqual(['manual', 'manual real', 'manual', undefined]));
    test('requireMock', () => expect(jest.requireMock('./src/sum').sum).toBe(sum));`,
  'registry.test.js': `
    import { side } from 'left';
    jest.unmock('left');
    test('unmock, and no mock of Node without a call', () => expect([side, require('os').EOL.length < 3]).toEqual(['real', true]));
    test('resetModules', () => { const first = require('./src/state'); jest.resetModules(); expect(require('./src/state')).not.toBe(first); });
    test('isolateModules', async () => {
      const outer = require('./src/state');
      jest.isolateModules(() => expect(require('./src/state')).not.toBe(outer));
      await jest.isolateModulesAsync(async () => expect((await import('./src/state')).default).not.toBe(outer));
      expect(require('./src/state')).toBe(outer);
    });
    test('doMock', () => {
      for (const value of [1, 2]) { jest.resetModules(); jest.doMock('./src/state', () => value); expect(require('./src/state')).toBe(value); }
      jest.dontMock('./src/state');
      expect(require('./src/state')).toEqual({});
    });`,
  'everything.test.js': `
    import { twice } from './src/uses';
    import { name } from './src/user';
    import path from 'path';
    jest.enableAutomock(); jest.unmock('./src/uses');
    test('all but what is unmocked', () => expect([jest.isMockFunction(twice), twice(1), name, path.basename('a/b')]).toEqual([false, undefined, 'manual', 'b']));
    test('until it is turned off', () => { jest.autoMockOff(); expect(require('./src/plain')._isMockFunction).toBe(undefined); });`,
};

test('modules are compiled to CommonJS, and mocked', async () => {
  const report = await jestProject({ ...BABEL, ...SOURCES, ...FILES }).report();
  check(equal(surprises(report), []) && report.tests.length === 23);
});

test('ES modules stay so under the flag for them', async () => {
  const manifest = { type: 'module', scripts: { test: 'NODE_OPTIONS=--experimental-vm-modules jest' } };
  const report = await jestProject(
    {
      'a.js': 'export const a = 1;',
      'b.js': `export { a } from './a.js';`,
      'a.test.js': `import { jest } from '@jest/globals';
        jest.unstable_mockModule('./a.js', async () => ({ a: 2 }));
        const { a } = await import('./b.js');
        test('mocked', () => expect([a, typeof require, typeof import.meta.jest.fn]).toEqual([2, 'undefined', 'function']));`,
    },
    { manifest, transform: {} },
  ).report();
  check(equal(report.statuses, { mocked: 'passed' }), report.problems);
});

test('TypeScript is compiled as by ts-jest, with the metadata of decorators', async () => {
  const report = await jestProject(
    {
      'tsconfig.json': {
        compilerOptions: { target: 'es2021', experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      'parts.ts': `export interface Shape { n: number } export class Store {}
        export const limit = () => 1; export const usesLimit = () => limit();`,
      'a.spec.ts': `const seen: unknown[] = [];
        (Reflect as any).metadata = (key: string, value: unknown) => () => void seen.push(value);
        import { Shape, Store } from './parts';
        import * as parts from './parts';
        const Injectable = (): ClassDecorator => () => {};
        @Injectable() class Service { unset?: string; constructor(readonly store: Store, shape: Shape, n: number) {} }
        test('metadata', () => expect(seen).toEqual([[Store, Object, Number]]));
        test('fields', () => expect(Object.keys(new Service(new Store(), { n: 1 }, 1))).toEqual(['store']));
        test('a spy reaches inside', () => { jest.spyOn(parts, 'limit').mockReturnValue(2); expect(parts.usesLimit()).toBe(2); });`,
    },
    { preset: 'ts-jest' },
  ).report();
  check(equal(surprises(report), []) && report.tests.length === 3);
  check(report.stderr.split('tsc --noEmit').length === 2);
});

test('Flow needs no Babel', async () => {
  const report = await jestProject(
    {
      '.babelrc': { presets: ['@babel/preset-env', '@babel/preset-flow'] },
      'tsconfig.json': { extends: '../unread.json' },
      'a.js': `// @flow\nexport type T = {| +n: ?number |};\nexport default (t: T): %checks => !!(t: any);`,
      'a.test.js': `import is, { type T } from './a';\nopaque type U = T;\ntest('fails', () => expect(is({})).toBe(false));`,
    },
    { version: 29 },
  ).report();
  check(equal(surprises(report), []) && report.messages('fails')[0].includes('Received: true'));
});

test('where modules are found, and transformers of the project', async () => {
  const report = await jestProject(
    {
      'lib/a.js': `module.exports = 'a';`,
      'shared/b.js': `module.exports = 'b';`,
      'vendor/c.js': `module.exports = 'c';`,
      'd.web.js': `module.exports = 'web';`,
      'd.js': `module.exports = 'plain';`,
      'style.js': `module.exports = 'style';`,
      'note.txt': 'hello',
      'node_modules/modern/index.js': `import one from 'compiled'; export default one;`,
      'node_modules/compiled/index.js': 'exports.__esModule = true; exports.default = 1;',
      'node_modules/loose/package.json': { type: 'module', exports: { './part': 'part.js' } },
      'node_modules/loose/part.js': 'exports.a = 1;',
      'text.js': `exports.process = (text, file, { transformerConfig }) => ({ code: 'module.exports = ' + JSON.stringify(text + transformerConfig.end) });`,
      ...BABEL,
      'a.test.js': `import note from './note.txt'; import modern from 'modern'; import 'loose/part';
        test('found', () => expect([require('@/a'), require('b'), require('c'), require('./d'), require('./gone.css'), note, modern])
          .toEqual(['a', 'b', 'c', 'web', 'style', 'hello!', 1]));
        test('a mock by another name', () => { jest.resetModules(); jest.doMock('@/a', () => 1); expect(require('./lib/a')).toBe(1); });`,
    },
    {
      moduleNameMapper: { '^@/(.*)$': ['<rootDir>/none/$1', '<rootDir>/lib/$1'], '\\.css$': '<rootDir>/style.js' },
      modulePaths: ['<rootDir>/shared'],
      moduleDirectories: ['node_modules', 'vendor'],
      moduleFileExtensions: ['web.js', 'js'],
      transform: { '\\.txt$': ['./text.js', { end: '!' }], '\\.js$': 'babel-jest' },
      transformIgnorePatterns: ['/node_modules/(?!modern)'],
    },
  ).report();
  check(equal(surprises(report), []) && report.tests.length === 2);
});

test('a window is as in jest-environment-jsdom', async () => {
  const project = jestProject(
    {
      'node_modules/sided/package.json': { exports: { browser: './browser.js', default: './node.js' } },
      'node_modules/sided/browser.js': `module.exports = 'browser';`,
      'node_modules/sided/node.js': `module.exports = 'node';`,
      'a.test.js': `
        test('options', () => expect([location.href, navigator.userAgent]).toEqual(['http://localhost/a', 'agent']));
        test('exports for browsers', () => expect(require('sided')).toBe('browser'));
        test('timers are numbers', () => { const id = setTimeout(() => { throw 1; }); clearTimeout(id); expect(typeof id).toBe('number'); });
        test('what only Node has is left to polyfills', () => expect([typeof fetch, typeof setImmediate]).toEqual(['undefined', 'undefined']));
        test('the global object is the window', () => {
          const seen = (window.scrollTo = jest.fn(({ target, view }) => target === window && view === window));
          addEventListener('click', scrollTo); dispatchEvent(new MouseEvent('click', { view: window }));
          expect([scrollTo === seen, seen.mock.results[0].value, window instanceof Window]).toEqual([true, true, true]);
        });
        test('fake time spares the window', async () => {
          jest.useFakeTimers();
          expect(typeof setTimeout(() => {})).toBe('number');
          await new Promise((onload) => Object.assign(new FileReader(), { onload }).readAsText(new Blob(['x'])));
        });`,
      'b.test.js': `/** @jest-environment node */
        test('no window', () => expect([typeof document, require('sided'), typeof fetch]).toEqual(['undefined', 'node', 'function']));`,
      'c.test.js': `/**\n * @jest-environment-options {"url": "http://localhost/c", "customExportConditions": [""]}\n */
        test('own options', () => expect([location.pathname, require('sided')]).toEqual(['/c', 'node']));`,
    },
    {
      links: ['jsdom'],
      testEnvironment: 'jsdom',
      testEnvironmentOptions: { url: 'http://localhost/a', userAgent: 'agent' },
    },
  );
  const { stdout } = await project.run(['-i', '--verbose']);
  check(stdout.includes('Tests: 8 passed, 0 failed') && !stdout.includes('Workers replaced'), stdout);
});
