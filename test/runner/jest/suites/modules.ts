// Test files for how Jest finds, compiles and mocks modules, and for its window.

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
  'src/deep.js': `exports.f = () => require('./deeper').f();`,
  'src/deeper.js': 'exports.f = () => 1;',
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
    test('a mock from outside is used inside', () => {
      jest.doMock('./src/plain', () => ({}));
      const outer = require('./src/plain');
      jest.isolateModules(() => expect(require('./src/plain')).toBe(outer));
    });
    test('require.cache cannot be changed', () => {
      const first = require('./src/state');
      delete require.cache[require.resolve('./src/state')];
      expect([require('./src/state') === first, module.parent]).toEqual([true, null]);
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
    test('deepUnmock', () => { jest.dontMock('./src/state').deepUnmock('./src/deep'); expect(require('./src/deep').f()).toBe(1); });
    test('until it is turned off', () => { jest.autoMockOff(); expect(require('./src/plain')._isMockFunction).toBe(undefined); });`,
};

const RESOLUTION = {
  'lib/a.js': `module.exports = 'a';`,
  'shared/b.js': `module.exports = 'b';`,
  'shared/api.js': `module.exports = 'real';`,
  'shared/__mocks__/api.js': `module.exports = 'manual';`,
  'vendor/c.js': `module.exports = 'c';`,
  'd.ios.js': `module.exports = 'ios';`,
  'd.js': `module.exports = 'plain';`,
  'rate.js': 'exports.rate = 1;',
  'rate.ts': 'export const rate: number = 2;',
  'kit/package.json': { name: 'named-kit', main: 'main.js' },
  'kit/main.js': `module.exports = 'kit';`,
  'style.js': `module.exports = 'style';`,
  'meta.js': 'export const here = import.meta.url;',
  'sloppy.js': 'module.exports = () => { Object.freeze({}).a = 1; };',
  'factory.js': `const made = Date.now(); jest.mock('./rate', () => made);`,
  'sheet.less': '.a { color: red }',
  'note.txt': 'hello',
  'tsconfig.json': { compilerOptions: { paths: { '~/*': ['./lib/*'] } } },
  'node_modules/modern/index.js': `import one from 'compiled'; export default one;`,
  'node_modules/compiled/index.js': 'exports.__esModule = true; exports.default = 1;',
  'node_modules/uncompiled/index.js': 'export default 1;',
  'text.js': `exports.process = (text, file, { transformerConfig }) => ({ code: 'module.exports = ' + JSON.stringify(text + transformerConfig.end) });`,
  'found.spec.ts': `import note from './note.txt'; import modern from 'modern'; import { rate } from './rate';
    test('found', () => expect([require('@/a'), require('b'), require('c'), require('./d'), require('./gone.css'), require('named-kit'), note, modern, rate])
      .toEqual(['a', 'b', 'c', 'ios', 'style', 'kit', 'hello!', 1, 1]));
    test('a manual mock goes by the name', () => expect([require('api'), require('./shared/api')]).toEqual(['manual', 'real']));
    test('a mock by another name', () => { jest.resetModules(); jest.doMock('@/a', () => 1); expect(require('./lib/a')).toBe(1); });
    test('fields are defined, or dropped', () => {
      class Base { set size(n: number) { throw n; } }
      class Child extends Base { size = 3; unset: string; }
      expect(Object.keys(new Child())).toEqual(['size']);
    });
    test('fails for an alias of tsconfig.json', () => void require('~/a'));
    test('fails for a package that is not compiled', () => void require('uncompiled'));
    test('CommonJS is strict too', () => expect(require('./sloppy')).toThrow());
    test('fails for a spy on a re-export', () => void jest.spyOn(require('./src/all'), 'double'));
    test('fails for a variable in a factory', () => void require('./factory'));
    test('fails for import.meta', () => void require('./meta'));
    test('fails for a style sheet', () => void require('./sheet.less'));`,
};

const WINDOW = {
  'node_modules/sided/package.json': { exports: { browser: './browser.js', default: './node.js' } },
  'node_modules/sided/browser.js': `module.exports = 'browser';`,
  'node_modules/sided/node.js': `module.exports = 'node';`,
  'window.test.js': `/** @jest-environment jsdom */
        test('options', () => expect([location.href, navigator.userAgent]).toEqual(['http://localhost/a', 'agent']));
        test('exports for browsers', () => expect(require('sided')).toBe('browser'));
        test('timers are numbers', () => { const id = setTimeout(() => { throw 1; }); clearTimeout(id); expect(typeof id).toBe('number'); });
        test('what only Node has is left to polyfills', () => expect([typeof fetch, typeof setImmediate, typeof TextEncoder].join()).toBe('undefined,undefined,undefined'));
        test('the global object is the window', () => {
          const seen = (window.scrollTo = jest.fn(({ target, view }) => target === window && view === window));
          addEventListener('click', scrollTo); dispatchEvent(new MouseEvent('click', { view: window }));
          expect([scrollTo === seen, seen.mock.results[0].value, window instanceof Window]).toEqual([true, true, true]);
        });
        test('scripts share the globals', () => {
          window.save = jest.fn();
          document.body.innerHTML = '<b onclick="window.ran = save(1) ?? true"></b>';
          document.querySelector('b').click();
          expect([window.ran, save.mock.calls, 'Deno' in window]).toEqual([true, [[1]], false]);
          expect(() => undeclared).toThrow(ReferenceError);
        });
        test('document cannot be replaced', () => { Reflect.set(global, 'document', {}); expect(document.nodeType).toBe(9); });
        test('jsdom complains with an error', () => {
          const spy = jest.spyOn(console, 'error').mockImplementation(() => {});
          alert();
          expect(spy.mock.calls[0][0].message).toMatch(/not implemented/i);
        });
        test('fails for the error of a listener', () => {
          Object.assign(document.createElement('b'), { onclick() { throw new Error('in a listener'); } }).click();
        });
        test('the window hears the error of a timer', async () => {
          const heard = new Promise((resolve) => addEventListener('error', function hear(event) { removeEventListener('error', hear); resolve(event.error); }));
          const spy = jest.spyOn(window, 'setTimeout');
          setTimeout(() => { throw new Error('in a timer'); });
          expect([(await heard).message, spy.mock.calls.length]).toEqual(['in a timer', 1]);
          spy.mockRestore();
        });
        test('location cannot be replaced', () => {
          Reflect.deleteProperty(window, 'location'); window.location = { pathname: '/b' };
          expect(location.pathname).toBe('/a');
        });
        test('fake time spares the window', async () => {
          jest.useFakeTimers();
          expect(typeof setTimeout(() => {})).toBe('number');
          await new Promise((onload) => Object.assign(new FileReader(), { onload }).readAsText(new Blob(['x'])));
          jest.useRealTimers();
          setTimeout(() => { throw new Error('dropped with the window'); }, 100);
        });`,
  'server.test.js': `// @jest-environment jsdom
        test('no window', () => expect([typeof document, require('sided'), typeof fetch]).toEqual(['undefined', 'node', 'function']));`,
  'own-options.test.js': `/**\n * @jest-environment jsdom\n * @jest-environment-options {"url": "http://localhost/c", "customExportConditions": [""]}\n */
        test('own options', () => expect([location.pathname, require('sided')]).toEqual(['/c', 'node']));`,
};

export const MODULES = { ...BABEL, ...SOURCES, ...FILES, ...RESOLUTION, ...WINDOW };

export const MODULE_OPTIONS = {
  haste: { defaultPlatform: 'ios' },
  moduleNameMapper: { '^@/(.*)$': ['<rootDir>/none/$1', '<rootDir>/lib/$1'], '\\.css$': '<rootDir>/style.js' },
  modulePaths: ['<rootDir>/shared'],
  moduleDirectories: ['node_modules', 'vendor'],
  transform: { '\\.txt$': ['./text.js', { end: '!' }], '\\.[jt]s$': 'babel-jest' },
  transformIgnorePatterns: ['/node_modules/(?!modern)'],
  testEnvironmentOptions: { url: 'http://localhost/a', userAgent: 'agent' },
};
