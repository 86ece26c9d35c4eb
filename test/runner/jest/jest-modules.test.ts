import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { REPOSITORY } from '../../support/project.js';
import { jestProject, surprises } from './project.js';

test('ES modules stay so under the flag for them', async () => {
  const manifest = { type: 'module', scripts: { test: 'NODE_OPTIONS=--experimental-vm-modules jest' } };
  const report = await jestProject(
    {
      'a.js': 'export const a = 1;',
      'b.js': `export { a } from './a.js'; export const kind = typeof jest;`,
      'a.test.js': `import { jest } from '@jest/globals';
        jest.unstable_mockModule('./a.js', async () => ({ a: 2 }));
        const { a, kind } = await import('./b.js');
        test('mocked', () => expect([a, kind, typeof require, typeof import.meta.jest.fn]).toEqual([2, 'undefined', 'undefined', 'function']));`,
    },
    { manifest, transform: {} },
  ).report();
  check(equal(report.statuses, { mocked: 'passed' }), report.problems);
});

test("projects, each with its compiler, run in Jest's folder with the root's timeout", async () => {
  const report = await jestProject(
    {
      'ts/tsconfig.json': {
        compilerOptions: { target: 'es2021', experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      'ts/parts.ts': `export interface Shape { n: number } export class Store {}
        export const limit = () => 1; export const usesLimit = () => limit();`,
      'ts/a.spec.ts': `const seen: unknown[] = [];
        (Reflect as any).metadata = (key: string, value: unknown) => () => void seen.push(value);
        import { Shape, Store } from './parts';
        import * as parts from './parts';
        const Injectable = (): ClassDecorator => () => {};
        @Injectable() class Service { unset?: string; constructor(readonly store: Store, shape: Shape, n: number) {} }
        test('metadata', () => expect(seen).toEqual([[Store, Object, Number]]));
        test('fields', () => expect(Object.keys(new Service(new Store(), { n: 1 }, 1))).toEqual(['store']));
        test('a spy reaches inside', () => { jest.spyOn(parts, 'limit').mockReturnValue(2); expect(parts.usesLimit()).toBe(2); });`,
      'flow/.babelrc': { presets: ['@babel/preset-env', '@babel/preset-flow'] },
      'flow/jest.config.json': {},
      'flow/a.js': `// @flow\nexport type T = {| +n: ?number |};\nexport default (t: T): %checks => !!(t: any);`,
      'flow/a.test.js': `import is, { type T } from './a';\nopaque type U = T;\ntest('Flow', () => expect(is({})).toBe(true));`,
      'plain/pick.js': `module.exports = (name, options) => options.defaultResolver(name, { ...options, packageFilter: (found) => ({ main: found.source }) });`,
      'plain/node_modules/kit/package.json': { main: 'dist.js', source: 'source.js' },
      'plain/node_modules/kit/source.js': 'module.exports = 1;',
      'plain/a.test.js': `const kit = require('kit'); jest.mock('kit', () => 2);
        test('by its resolver, and not hoisted', () => expect([kit, process.cwd()]).toEqual([1, require('path').dirname(__dirname)]));
        test('fails in time', (done) => void setTimeout(done, 3000));`,
    },
    {
      version: 29,
      testTimeout: 300,
      projects: [
        { rootDir: 'ts', preset: 'ts-jest' },
        '<rootDir>/fl*',
        { rootDir: 'plain', transform: {}, resolver: './pick.js', testTimeout: 9000 },
        { rootDir: 'flow', testMatch: ['**/none'], transform: { ts$: ['ts-jest', { tsconfig: 'gone.json' }] } },
      ],
    },
  ).report();
  check(equal(surprises(report), []) && report.tests.length === 6);
  check(report.stderr.split('TypeScript is not installed').length === 2);
});

test("a transformer's output is kept until something that it read has changed", async () => {
  const project = jestProject(
    {
      'limit.json': 1,
      'shared.js': `exports.read = () => require('fs').readFileSync(__dirname + '/limit.json') + (process.env.EXTRA ?? '');`,
      'fill.js': `const fs = require('graceful-fs'); const limit = require('./shared').read();
        fs.appendFileSync(__dirname + '/loads', 'x');
        exports.createTransformer = async () => ({ process: (text) => ({ code: text.replace('LIMIT', limit) }) });`,
      'a.test.js': `test('a ' + LIMIT, () => {});`,
      'b.test.js': `test('b ' + LIMIT, () => {});`,
    },
    { links: ['graceful-fs'], transform: { '\\.js$': './fill.js' } },
  );
  const run = async (env) => [
    ...Object.keys((await project.report(['-i'], { env })).statuses).sort(),
    project.read('loads'),
  ];
  check(equal(await run(), ['a 1', 'b 1', 'x']));
  check(equal(await run(), ['a 1', 'b 1', 'x']));
  project.write({ 'limit.json': 2 });
  check(equal(await run(), ['a 2', 'b 2', 'xx']));
  check(equal(await run({ EXTRA: '0' }), ['a 20', 'b 20', 'xxx']));
});

test("jsdom is found where only Jest's own folder leads to it, as under pnpm", async () => {
  const store = 'node_modules/.store/node_modules';
  const project = jestProject(
    {
      [`${store}/jest/package.json`]: { version: '27.5.1' },
      [`${store}/jest-environment-jsdom/index.js`]: '',
      'a.test.js': "test('has a page', () => expect(document.nodeType).toBe(9));",
    },
    { version: 27, testEnvironment: 'jsdom' },
  );
  symlinkSync(project.path(`${store}/jest`), project.path('node_modules/jest'), 'junction');
  symlinkSync(join(REPOSITORY, 'node_modules/jsdom'), project.path(`${store}/jsdom`), 'junction');
  const report = await project.report();
  check(report.status === 0, report.problems);
});
