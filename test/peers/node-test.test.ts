// Holds the node:test dialect to the runner of the Node that runs this.
import { check, test } from 'everycheck/test';
import { faultySuite } from './support/faulty-suite.js';
import { compare, peerProject } from './support/peers.js';

const projectOf = (flags, files) =>
  peerProject({ 'package.json': { type: 'module', scripts: { test: `node --test ${flags}` } }, ...files });

test('random faulty suites', { timeout: 300_000 }, async () => {
  const files = Array.from({ length: 20 }, (_, seed) => [`test/${seed}.js`, faultySuite(seed, 'node-test')]);
  const { status, text } = await compare(projectOf('', Object.fromEntries(files)));
  check(status === 0 && /[1-9]\d* passed, [1-9]\d* failed/.test(text), text);
});

const MARKED = `import { before, describe, it, test } from 'node:test';
  test('plain', () => {}); test.only('marked', async (t) => { await t.test('free', () => {}); t.runOnly(true);
    await t.test('held', () => {}); await t.test('let in', { only: true }, () => {}); });
  describe('holder', () => { it.only('deep', () => {}); it('beside', () => {}); });
  describe.only('whole', () => { it('one', () => {}); describe('inner', () => { it('two', () => {}); }); });
  describe('other', () => { before(() => { throw new Error('it ran'); }); it('three', () => {}); });`;

test.each([
  ['--test-only'],
  ['--test-name-pattern=/MARK/i --test-name-pattern=inner'],
  ["--test-name-pattern='whole one'"],
])('node --test %s', async (flags) => {
  const { status, text } = await compare(projectOf(flags, { 'a.test.js': MARKED }));
  check(status === 0, text);
});

test('subtests that nobody awaits, limits of suites and hooks, late errors and expected failures', async () => {
  const { status, text } = await compare(
    projectOf('', {
      'a.test.js': `import { beforeEach, describe, it, test } from 'node:test';
        const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
        test('one', (t) => { t.test('a', () => {}); }); test('two', (t) => { t.test('a', () => {}); t.test('b', () => {}); });
        test('slow', (t) => { t.test('a', () => wait(200)); });
        describe('limited', { timeout: 50 }, () => { it('own limit', { timeout: 5000 }, () => wait(1000)); it('next', () => {}); });
        describe('hooked', () => { beforeEach(() => wait(300)); it('quick', { timeout: 200 }, () => {}); });
        test('blocks', { timeout: 5 }, () => { for (const end = Date.now() + 30; Date.now() < end; ); });
        describe.todo('later', () => { it('inherits', () => {}); });
        test('expected', { expectFailure: /no/ }, () => { throw new Error('no'); }); test('unexpected', { expectFailure: true }, () => {});`,
      'b.test.js': "import test from 'node:test'; test('leaves', () => { Promise.reject(new Error('late')); });",
    }),
  );
  check(status === 0, text);
});

test("the script's flags decide on module mocks and imports, and timers are waited for as Node does", async () => {
  const { status, text } = await compare(
    projectOf('', {
      'a.test.js': `import assert from 'node:assert'; import { mock, test } from 'node:test';
        test('no module mocks', (t) => assert.deepEqual([mock.module, t.mock.module], [undefined, undefined]));
        test('no ending', () => import('./part')); test('context', () => assert(process.env.NODE_TEST_CONTEXT));`,
      'part.js': '',
      'b.test.js':
        "import test from 'node:test'; test('leaves', () => { setTimeout(() => { throw new Error(); }, 1500); });",
      'c.test.js':
        "import test from 'node:test'; test('unreferenced', (t, done) => { setTimeout(done, 300).unref(); });",
    }),
  );
  check(status === 0, text);
});

test('hooks for the loader are refused by name', async () => {
  const { status, stdout } = await projectOf('--import ./register.js', {
    'register.js': "import { register } from 'node:module'; register('./hooks.js', import.meta.url);",
    'hooks.js': '',
    'a.test.js': "import test from 'node:test'; test('passes', () => {});",
  }).run();
  check(status === 1 && stdout.includes('module.register() of ./hooks.js is not supported'), stdout);
});
