import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

test("--globals gives Mocha's interface", async () => {
  const report = await new Project({
    'package.json': {},
    'hooks.js': 'exports.mochaHooks = { beforeEach(done) { this.root = true; done(); } };',
    'test/helper.js': 'throw new Error("not a test");',
    'test/suite.js': `const assert = require('node:assert'); const { check } = require('everycheck'); const log = []; let tries = 0;
      describe('outer', function () {
        this.timeout('2s'); this.slow(1);
        before('named', function (done) { this.shared = 1; setTimeout(done, 1); });
        this.beforeEach(function () { this.currentTest.mark = true; }); before(() => { describe('made late', () => it('dynamic', () => {})); });
        afterEach(function () { log.push(this.currentTest.title + ' ' + this.currentTest.state); });
        context('inner', function () {
          it('shares this', function () { assert(this.shared === 1 && this.root && this.timeout() === 2000); assert.equal(this.test.fullTitle(), 'outer inner shares this'); });
        });
        it('done', (done) => setTimeout(done, 1)); it('done with an error', (done) => done(new Error()));
        it('saw states', () => assert.deepEqual(log, ['done passed', 'done with an error failed']));
        it('done twice', (done) => { done(); done(); });
        it('shortens', function (done) { this.timeout(5); }); it('chained', (done) => {}).timeout(5);
        it('retries', function () { this.retries(2); assert(this.test.currentRetry() === tries++ && tries === 3 && this.test.mark && this.test.parent.tests.length > 3); });
        it('skips', function () { this.skip(); throw 1; }); it('pending'); xit('crossed', () => {});
        specify('check', () => { check(false); check(false); });
      });
      describe('skipped by a hook', () => { before(function () { this.skip(); }); it('a', () => { throw 1; }); });
      describe('served', () => { let timer, call;
        before(() => { timer = setInterval(() => { const f = call; call = undefined; f?.(); }, 1); }); after(() => clearInterval(timer));
        it('throws in a callback', (done) => { call = () => assert.fail('here'); }); });`,
  }).report(['--globals', '--import', 'hooks.js']);
  const by = (wanted) =>
    report.tests.filter(({ status }) => status === wanted).map(({ name }) => name.split(' > ').pop());
  check(equal(by('passed'), ['done', 'saw states', 'retries', 'shares this', 'dynamic']), report.problems);
  check(
    equal(by('failed'), ['done with an error', 'done twice', 'shortens', 'chained', 'check', 'throws in a callback']),
  );
  check(equal(by('skipped'), ['skips', 'pending', 'crossed', 'a']));
  check(equal(report.messages('served > throws in a callback'), ['here']));
});

test("a group's own tests run before the groups in it, as in Mocha", async () => {
  const report = await new Project({
    'a.test.js':
      "import { describe, it } from 'mocha'; let ready; describe('g', () => { describe('inner', () => it('second', () => ready.length)); it('first', () => { ready = []; }); });",
  }).report();
  check(equal(report.problems, []) && report.counts.passed === 2);
});

test("other runners' files get a pointer", async () => {
  const report = await new Project({
    'a.test.js': "describe('x', () => {});",
    'b.test.js': "import { expect } from 'vitest';",
    'c.test.cjs': "require('@jest/globals');",
    'd.test.js': 'expect(1).toBe(1);',
  }).report();
  const [globals, ...others] = report.tests.map(({ failures: [{ message, detail }] }) => `${message} ${detail}`);
  check(/describe is not defined.*--globals/.test(globals));
  check(others.length === 3 && others.every((text) => text.includes('docs/migrating.md')));
});

test('a beforeEach that skips or fails keeps the hooks of inner groups from running', async () => {
  const suite = (stop) => `describe('outer', () => {
    beforeEach(function () { ${stop} }); afterEach(() => console.log('outer'));
    describe('inner', () => { afterEach(() => console.log('inner')); it('t', () => {}); }); });`;
  const { tests } = await new Project({
    'a.test.js': suite('this.skip();'),
    'b.test.js': suite('throw 1;'),
    'c.test.js': suite(''),
  }).report(['--globals']);
  check(
    equal(
      tests.map(({ output }) => output),
      ['outer\n', 'outer\n', 'inner\nouter\n'],
    ),
  );
});
