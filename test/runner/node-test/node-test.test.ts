// Node's own runner is the judge: each file must get the same verdict for each test under both.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const HEAD =
  "import test, { after, afterEach, before, beforeEach, describe, it, mock, suite } from 'node:test'; import assert from 'node:assert'; const wait = (ms) => new Promise((r) => setTimeout(r, ms));\n";

const VERDICTS = `export default async function* (events) {
  for await (const { type, data } of events) {
    if (!/^test:(pass|fail)$/.test(type) || data.details.type === 'suite') continue;
    yield data.name + ': ' + (data.skip || data.todo ? 'skipped' : type === 'test:pass' ? 'passed' : 'failed') + '\\n';
  }
}`;

const SUITES = {
  'forms and options': `
    test('plain', () => {}); test(function named() {}); test('no function'); test({ skip: true }, function optionsFirst() { throw 1; });
    it.skip('skip', () => { throw 1; }); it.todo('todo', () => { throw 1; }); test('todo option', { todo: 'later' }, () => {});
    test('t.skip', (t) => { t.skip('why'); }); test('t.todo', (t) => { t.todo(); throw 1; }); test.only('only', () => {});
    test('slow', { timeout: 10 }, () => wait(100)); describe.skip('s', () => { it('unseen', () => {}); });
    test('aborted', { signal: AbortSignal.abort() }, () => {}); test('diagnostic', (t) => { t.diagnostic('note'); });`,
  'odd options, and hooks that end early': `
    test({ name: 'named by an option', fn() { throw 1; } }); let ran = 0; const stop = new AbortController();
    test('first after fails', (t) => { t.after(() => { throw 1; }); t.after(() => ran++); }); test('second after is left out', () => assert.equal(ran, 0));
    describe('s', () => { beforeEach(() => stop.abort(), { signal: stop.signal }); it('hook aborts', () => {}); });`,
  callbacks: `
    test('done', (t, done) => { setTimeout(done, 5); }); test('done with an error', (t, done) => done(new Error()));
    test('done and a promise', async (t, done) => { done(); }); test('throws in a callback', (t, done) => { setTimeout(() => assert.fail(), 1); });
    test('rejects aside', (t, done) => { Promise.reject(new Error()); setTimeout(done, 30); }); test('this', function (t) { assert.equal(this.name, t.name); });`,
  plans: `
    test('met', async (t) => { t.plan(3); t.assert.ok(1); t.assert.deepStrictEqual([], []); await t.test('counted', () => {}); });
    test('short', (t) => { t.plan(2); t.assert.ok(1); }); test('over', { plan: 1 }, (t) => { t.assert.ok(1); t.assert.ok(1); });
    test('a few turns on', (t) => { t.plan(1); Promise.resolve().then().then(() => t.assert.ok(1)); });
    test('fails', (t) => { t.assert.strictEqual(1, 2); }); test('async', async (t) => { t.plan(1); await t.assert.rejects(Promise.reject(1)); });`,
  subtests: `
    test('parent', async (t) => { await t.test('good', () => {}); await t.test('middle', async (t) => { await t.test('bad', () => { throw 1; }); }); });
    test('ambient', async () => { await test('inner', () => {}); await describe('s', () => { it('in a suite', () => {}); }); });
    test('cancels', { timeout: 20 }, async (t) => { await t.test('outlives', { timeout: 1000 }, () => wait(100)); });
    await test('awaited at the top', () => wait(5)); test('after it', () => {});
    test('together', { concurrency: true }, async (t) => { let open; const gate = new Promise((r) => { open = r; });
      await Promise.all([t.test('waits', () => gate), t.test('opens', () => open())]); });
    setTimeout(() => test('registered late', () => {}), 300);`,
  hooks: `
    const log = []; const note = (text) => () => { log.push(text); };
    before(async () => { await wait(5); log.push('root'); });
    describe('s', async () => { await wait(1); before(note('up')); after(note('down')); beforeEach((t) => { log.push(t.name); }); afterEach(note('1')); afterEach(note('2'));
      it('a', async (t) => { t.before(note('tb')); t.after(note('ta')); t.after(note('tz')); t.beforeEach(note('te')); await t.test('b', () => {}); }); });
    test('order', () => { assert.equal(log.join(' '), 'root up a tb b te 1 2 1 2 ta tz down'); });
    suite('broken', () => { beforeEach(() => { throw new Error(); }); it('c', () => {}); });
    test('slow before', async (t) => { t.before(() => wait(50), { timeout: 5 }); await wait(20); });
    test('after throws', (t) => { t.after(() => { throw new Error(); }); });`,
  mocks: `
    const target = { get: () => 1 };
    test('t.mock', (t) => { t.mock.method(target, 'get', () => 2); t.mock.timers.enable({ apis: ['setTimeout'] }); assert.equal(target.get(), 2); });
    test('restored', async () => { assert.equal(target.get(), 1); await wait(1); mock.method(target, 'get', () => 3); });
    let signal; test('kept', (t) => { assert.equal(target.get(), 3); signal = t.signal; }); test('signal', () => { assert.ok(signal.aborted); });`,
};

test.each(Object.entries(SUITES))('%s get the verdicts that node --test gives', async (_, text) => {
  const project = new Project({ 'a.test.js': HEAD + text, 'verdicts.js': VERDICTS });
  const [theirs, ours] = await Promise.all([
    project.node(['--test', '--test-reporter', './verdicts.js', 'a.test.js']),
    project.report(),
  ]);
  const verdicts = ours.tests.map(({ name, status }) => `${name.split(' > ').pop()}: ${status}`);
  check(equal(verdicts.sort(), theirs.stdout.trim().split('\n').sort()), ours.problems);
  check(ours.status === theirs.status);
});

test('what CommonJS suites do to the process works', async () => {
  const project = new Project({
    'package.json': {},
    'lib.js': "exports.id = Math.random(); exports.load = () => require('./dep');",
    'dep.js': "module.exports = 'real';",
    'child.js': 'process.send(process.execArgv);',
    'test/things.js': `const { test } = require('node:test'); const { check } = require('everycheck'); const { once } = require('node:events');
      test('cache', () => { const { id } = require('../lib'); delete require.cache[require.resolve('../lib')]; check(require('../lib').id !== id);
        require.cache[require.resolve('../dep')] = { exports: 'stub', loaded: true }; check(require('../lib').load() === 'stub'); });
      test('fork', async () => { const [flags] = await once(require('node:child_process').fork('child.js'), 'message'); check(flags.length === 0 && !process.send); });
      test('warning', async () => { process.emitWarning('careful'); check((await once(process, 'warning'))[0].message === 'careful'); });
      test('check', () => { check(1 > 2); check(2 > 3); });
      test('unsupported', () => { test.run(); });
      test('newer API', async (t) => { t.plan(1, { wait: true }); let n = 0; await t.waitFor(() => { if (n++ < 1) throw n; }, { interval: 1 }); setTimeout(() => t.assert.ok(t.filePath), 1); });`,
  });
  const report = await project.report();
  check(
    equal(report.statuses, {
      cache: 'passed',
      fork: 'passed',
      warning: 'passed',
      check: 'failed',
      unsupported: 'failed',
      'newer API': 'passed',
    }),
  );
  check(report.test('check').failures.length === 2);
  check(/run\(\) of node:test is not supported/.test(report.messages('unsupported')[0]));
});

test('a crash in a file that awaits its tests loses none of the later ones', async () => {
  const report = await new Project({
    'a.test.js': `${HEAD} await test('first', () => {}); await test('dies', (t) => t.test('inner', () => process.abort())); await test('last', () => {});`,
  }).report();
  check(equal(report.statuses, { first: 'passed', dies: 'failed', 'dies > inner': 'failed', last: 'passed' }));
});
