// Holds the Mocha dialect to Mocha itself.
import { beforeAll, check, describe, test } from 'everycheck/test';
import { PROJECTS } from '../runner/mocha/mocha-projects.js';
import { faultySuite } from './support/faulty-suite.js';
import { compare, installPeers, peerProject } from './support/peers.js';

describe.each([['10.8.2'], ['11.7.5'], ['12.0.3']])('Mocha %s', { timeout: 300_000 }, (version) => {
  let modules = '';
  beforeAll(async () => {
    modules = await installPeers([`mocha@${version}`]);
  });

  const examples = Object.entries(PROJECTS).filter(([, { since = 0 }]) => Number.parseInt(version, 10) >= since);
  test.each(examples)('%s', async (_, { files }) => {
    const { status, text } = await compare(peerProject({ 'package.json': {}, ...files }, modules));
    check(status === 0, text);
  });

  test('random faulty suites', async () => {
    const first = Number.parseInt(version, 10) * 100;
    const files = Array.from({ length: 40 }, (_, index) => [`test/${index}.js`, faultySuite(first + index, 'mocha')]);
    const project = peerProject({ 'package.json': { mocha: {} }, ...Object.fromEntries(files) }, modules);
    const { status, text } = await compare(project);
    check(status === 0 && /[1-9]\d* passed, [1-9]\d* failed/.test(text), text);
  });
});

describe("the project's own tools", { timeout: 300_000 }, () => {
  const TOOLS = ['mocha@11.7.5', 'ts-node@10.9.2', 'typescript@5.6.3', '@babel/core@7.26.0', '@babel/register@7.25.9'];

  test('a type error fails under ts-node, unless it only transpiles', async () => {
    const project = peerProject(
      {
        'package.json': { mocha: { require: 'ts-node/register', spec: 'test/*.ts' } },
        'tsconfig.json': { compilerOptions: { module: 'commonjs', strict: true, types: [] } },
        'size.ts': "export const size: number = 'large';",
        'test/a.ts': "import { size } from '../size'; declare const it: Function; it('loads', () => size);",
      },
      await installPeers(TOOLS),
    );
    const checked = await project.run();
    check(checked.status === 1 && checked.stdout.includes('2322'), checked.stdout);
    check((await compare(project, [], { env: { TS_NODE_TRANSPILE_ONLY: 'true' } })).status === 0);
  });

  const OLD_CLASS = `declare const it: Function; class Refused extends Error {} it('passes', () => {});
    it('fails as ES5', () => { if (!(new Refused() instanceof Refused)) throw new Error(); });`;
  const BY_TS_NODE = { require: 'ts-node/register', spec: 'test/*.ts' };
  const SET_UPS = {
    'a target that we lack': {
      'package.json': { mocha: BY_TS_NODE },
      'tsconfig.json': { compilerOptions: { target: 'es5', types: [] } },
      'test/a.ts': OLD_CLASS,
    },
    'paths without tsconfig-paths, and no esModuleInterop': {
      'package.json': { mocha: { ...BY_TS_NODE, require: 'ts-node/register/transpile-only' } },
      'tsconfig.json': { compilerOptions: { target: 'es2020', module: 'commonjs', paths: { '@/*': ['./*'] } } },
      'lib.ts': 'export {};',
      'test/a.ts':
        "import ok from 'assert'; it('passes', () => {}); it('path', () => require('@/lib')); it('default', () => ok(1));",
    },
    'a module that calls ts-node itself': {
      'package.json': { mocha: { ...BY_TS_NODE, require: './compile.js' } },
      'compile.js': "require('ts-node').register({ transpileOnly: true, compilerOptions: { target: 'es5' } });",
      'tsconfig.json': { compilerOptions: { target: 'es2022' } },
      'test/a.ts': `${OLD_CLASS} export {};`,
    },
    'a module that calls Babel itself': {
      'package.json': { mocha: { require: './compile.js' } },
      'compile.js': `const flip = () => ({ visitor: { BooleanLiteral({ node }) { node.value = false; } } });
        require('@babel/register')({ cache: false, plugins: [flip] });`,
      'test/a.js': "it('passes', () => {}); it('fails when flipped', () => require('assert').ok(true));",
    },
  };

  test.each(Object.entries(SET_UPS))('%s', async (_, files) => {
    const { status, text } = await compare(peerProject(files, await installPeers(TOOLS)));
    check(status === 0 && /everycheck: +1 passed, [12] failed/.test(text), text);
  });

  test("Babel's plugins are applied, and xunit writes what it does under Mocha", async () => {
    const modules = await installPeers(TOOLS);
    const project = peerProject(
      {
        'package.json': {
          mocha: { require: '@babel/register', reporter: 'xunit', 'reporter-option': 'output=out.xml' },
        },
        '.babelrc': { plugins: ['./double.js'] },
        'double.js': 'module.exports = () => ({ visitor: { NumericLiteral({ node }) { node.value *= 2; } } });',
        'test/a.js': "describe('g', () => { it('doubles', () => require('assert').equal(21, '42')); it('later'); });",
      },
      modules,
    );
    const written = () => project.read('out.xml').replace(/ time(stamp)?="[^"]*"/g, '');
    check((await project.run()).status === 0);
    const ours = written();
    await project.node([`${modules}/mocha/bin/mocha.js`], { env: { BABEL_DISABLE_CACHE: '1' } });
    check(ours === written());
  });
});
