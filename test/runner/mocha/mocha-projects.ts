// Mocha projects, with what each test and failed hook comes to. test/peers/mocha.test.ts holds Mocha itself to these.
// A title ends in its test's status, in `unreached` if a hook stops it, or in `absent`. `entries` are the failed hooks.

const HEAD = "const assert = require('node:assert'); const log = (global.log ??= []);\n";

export const PROJECTS = {
  'one registry and one root suite': {
    files: {
      '.mocharc.json': { recursive: true, require: './hooks.js', file: 'first.js', timeout: '1.5s' },
      'hooks.js': `${HEAD} assert.equal(typeof describe, 'undefined');
        exports.mochaHooks = async () => ({ beforeEach: [function () { this.hooked = true; }] });
        exports.mochaGlobalSetup = function () { this.port = 81; global.server = new Map(); };
        exports.mochaGlobalTeardown = function () { require('fs').writeFileSync('closed', String(this.port)); };`,
      'first.js': `${HEAD} log.push('first');`,
      'test/a.js': `${HEAD} log.push('a'); exports.contract = (name) => it(name, () => {});
        describe('a', () => { exports.contract('once passed');
          it('sees all files passed', function () {
            assert.deepEqual(log, ['first', 'a', 'b', 'root before', 'root test']); assert(this.hooked && server.size === 0);
            assert.deepEqual([this.timeout(), this.test.file, this.test.fullTitle()], [1500, __filename, 'a ' + this.test.title]); }); });`,
      'test/deep/b.js': `${HEAD} log.push('b'); describe('b', () => require('../a').contract('twice passed'));
        if (log) { before(() => { log.push('root before'); }); } it('root test passed', () => { log.push('root test'); });`,
      'test/helper.js': 'exports.answer = 42;',
    },
    entries: [],
    written: { closed: '81' },
  },
  'hooks, retries and callbacks': {
    files: {
      '.mocharc.json': { retries: 1 },
      'test/a.js': `${HEAD} let n = 0;
        describe('each', () => { beforeEach(() => { if (n++ === 0) throw new Error('once'); }); afterEach(() => { log.push('outer'); });
          describe('inner', () => { afterEach(() => { log.push('inner'); }); it('a unreached', () => {}); }); describe('next', () => it('b unreached', () => {})); });
        describe('left', () => it('by the outer hook alone passed', () => assert.deepEqual(log.splice(0), ['outer'])));
        describe('after each', () => { afterEach(() => { throw new Error(); }); afterEach(() => log.push(1)); it('c passed', () => {}); it('d unreached', () => {}); });
        describe('limit', function () { this.timeout(20); afterEach(() => new Promise(() => setTimeout(() => {}, 200)));
          describe('none', function () { this.timeout(0); it('e passed', () => assert.equal(log.length, 0)); }); });
        describe('pending only', () => { after(function () { this.skip(); }); it('f skipped'); });
        describe('skips', () => { before(function () { this.skip(); }); after(() => { log.push('after'); }); describe('in', () => it('g skipped', () => {})); });
        describe('tests', function () { this.retries(0); let tries = 0, flaky = 0;
          before(function () { this.retries(5); describe('late', () => it('defined in a hook passed', () => {})); });
          afterEach(function () { if (/told/.test(this.currentTest.title)) this.test.error(new Error()); log.push(this.currentTest.state); });
          it('not retried failed', () => assert(flaky++)); it('told by a hook failed', () => {});
          it('retried passed', function () { this.retries(2); assert(this.test.currentRetry() === tries++ && tries === 3); });
          it('states passed', () => assert.deepEqual(log, ['after', 'failed', 'passed', undefined, undefined, 'passed']));
          it('done at once in an async function passed', async (done) => done());
          it('done later in an async function failed', async (done) => { await 1; done(); });
          it('done twice failed', (done) => { done(); done(); }); it('done with text failed', (done) => done('no'));
          it('skip in a timer skipped', function (done) { setTimeout(() => this.skip()); });
          it('thrown in a timer failed', (done) => { setTimeout(() => assert.fail()); });
          it('unhandled rejection passed', (done) => { Promise.reject(new Error()); setTimeout(done, 5); });
          it('chained limit failed', (done) => {}).timeout(5); });`,
    },
    entries: [
      'each > beforeEach hook for "a unreached"',
      'after each > afterEach hook for "c passed"',
      'limit > afterEach hook for "e passed"',
      'pending only > after hook',
    ],
  },
  'only across files, tdd, delay, grep and leaks': {
    files: {
      '.mocharc.yaml':
        'ui: tdd\ndelay: true\ngrep: /^JAR s[k-l]ow/i\ninvert: "true"\ncheck-leaks: true\nglobal: ok*\nforbid-only: false',
      'test/c.js': `setTimeout(() => { suite.only('jar', () => { test('slow absent', () => { throw 1; }); test('allowed passed', () => { global.okay = 1; });
        test('leaks failed', () => { global.spill = 1; });
        suite('own', () => { test('all inside passed', () => {}); }); }); run(); }, 5);`,
      'test/b.js': `suite('b', () => { test('unmarked absent', () => {}); test.only('marked passed', () => {}); suite.only('c', () => test('below absent', () => {})); });`,
    },
    entries: [],
  },
  'tests that a hook adds, whole durations, imports and late timers': {
    files: {
      'test/a.js': `${HEAD} const { Suite, Test } = require('mocha'); const wait = (ms) => new Promise((done) => setTimeout(done, ms));
        describe('grows', function () { const add = (suite, title) => suite.addTest(new Test(title, () => { log.push(title[0]); }));
          before(() => { add(Suite.create(this, 'new'), 'd passed'); add(this, 'b passed'); });
          it('a passed', () => { log.push('a'); }); describe('old', () => it('c passed', () => { log.push('c'); })); });
        describe('then', () => { it('in order passed', () => assert.equal(log.join(''), 'abcd'));
          it('limit set late failed', async function () { await wait(60); this.timeout(30); });
          it('import without an ending failed', () => import('../part.mjs'));
          it('a late timer is awaited passed', () => { setTimeout(() => require('fs').writeFileSync('late', 'yes'), 1300); }); });`,
      '.mocharc.json': {},
      'part.mjs': "import './other';",
      'other.js': '',
    },
    entries: [],
    written: { late: 'yes' },
  },
  'exports, with affected tests': {
    files: {
      'package.json': { mocha: { ui: 'exports', 'fail-hook-affected-tests': true } },
      'test/a.js':
        "module.exports = { list: { before() { this.n = 1; }, 'has this passed'() { require('assert').equal(this.n, 1); } }, broken: { before() { throw new Error(); }, 'h failed'() {} } };",
    },
    entries: ['broken > before "before" hook'],
    since: 12,
  },
};

/** The statuses that a project's titles announce, and those that a report has. */
export function statusesOf({ files }, { tests }) {
  const titles = JSON.stringify(files).match(/(?<=')[\w ]+ (passed|failed|skipped|unreached)(?=')/g);
  const announced = [...new Set(titles)];
  return {
    wanted: announced.map((title) => `${title}: ${title.split(' ').pop().replace('unreached', 'skipped')}`).sort(),
    got: tests.flatMap(({ id, name, status }) => (id ? `${name.split(' > ').pop()}: ${status}` : [])).sort(),
  };
}
