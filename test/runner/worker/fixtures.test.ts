import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const LOG = `const log = []; process.on('exit', () => console.log(log.join(' ')));
  const made = (name, value) => async (use) => { log.push('+' + name); await use(value); log.push('-' + name); };`;
const run = (text, ...flags) => new Project({ 'a.test.ts': LOG + text }).report(flags);

test('fixtures are made for the tests that name them, and torn down in reverse whatever failed', async () => {
  const report = await run(`
    const it = test.extend({
      outer: ({ inner }, use) => made('outer', inner + 1)(use),
      inner: ({ base, name }, use) => made(name, base + 1)(use),
      base: 1,
      unused: ({}, use) => made('unused')(use),
      server: [({ base }, use) => made('server' + base, { base })(use), { scope: 'file' }],
      watch: [({}, use) => made('watch')(use), { auto: true }],
    });
    afterAll(() => log.push('afterAll'));
    describe('hooked', () => { beforeEach(() => log.push('(')); afterEach(() => log.push(')'));
      it('a', ({ outer, cleanup }) => { cleanup(() => log.push('cleanup')); check(outer === 3); throw new Error('no'); }); });
    it('b', { timeout: 20 }, ({ inner }) => new Promise(() => {}));
    it.skip('c', ({ unused }) => {});
    const quiet = it.extend({ watch: 0 });
    quiet.concurrent.each([[1], [2, 3]])('row %d', (first, second, { server }) => { check(server.base === 1 && second !== 2); });
    quiet.extend({ base: 5 }).extend({ inner: ({ inner }, use) => use(inner * 10) })('d', ({ outer, server }) => { check(outer === 61 && server.base === 5); });`);
  check(equal(Object.values(report.statuses), ['failed', 'failed', 'skipped', 'passed', 'passed', 'passed']));
  const log = [
    '+watch ( +a +outer ) cleanup -outer -a -watch',
    '+watch +b -b -watch',
    '+server1 +d +outer +server5 -outer -d afterAll -server5 -server1\n',
  ];
  check(report.files[0].output === log.join(' '));
  check(report.counts.checks - report.counts.failedChecks === 4);
});

test('a fixture that goes wrong fails its tests by name', async () => {
  const report = await run(`
    const it = test.extend({
      hen: ({ egg }, use) => use(), egg: ({ hen }, use) => use(), self: ({ self }, use) => use(),
      good: ({}, use) => made('good')(use),
      idle: async ({ good }) => {}, stuck: () => new Promise(() => {}),
      late: async ({}, use) => { await use(); throw new Error('late'); },
      twice: async ({}, use) => { await use(); await use(); },
      wide: [({ good }, use) => use(), { scope: 'file' }],
      broken: [() => { log.push('broken'); throw new Error('down'); }, { scope: 'file' }],
      absent: [() => skip('no database'), { scope: 'file' }],
      exiting: [() => process.exit(0), { scope: 'file' }],
      leaky: [async ({}, use) => { await use(); check(false); }, { scope: 'file' }],
    });
    it('cycle', ({ hen }) => {}); it('self', ({ self }) => {}); it('idle', ({ idle }) => { log.push('never'); });
    it('stuck', { timeout: 20 }, ({ stuck }) => {}); it('late', ({ late }) => {}); it('twice', ({ twice }) => {});
    it('wide', ({ wide }) => {}); it('broken', ({ broken }) => {}); it('still broken', ({ broken }) => {});
    it('absent', ({ absent }) => {}); it('exiting', ({ exiting }) => {}); it('leaky', ({ leaky }) => {});
    it('unnamed', (context) => context.good); it('whole', (context) => { check(context.name === 'whole'); });
    test('misuse', () => {
      check(throws(() => test.extend({ a: [() => {}, { scop: 'file' }] }), /fixture a: unknown option scop/));
      check(throws(() => test.extend({ a: [() => {}, { scope: 'worker' }] }), /scope must be/));
      check(throws(() => test.extend({ a: ({ ...all }, use) => use() }), /fixture a must name each/));
      check(throws(() => test.extend(null), /object of fixtures/)); });`);
  const wanted = {
    cycle: 'hen -> egg -> hen',
    self: 'self -> self',
    idle: 'The fixture idle ended without calling use',
    late: 'late',
    twice: 'twice called use twice',
    wide: 'wide lasts for the file, so it cannot use good',
    broken: 'broken could not be made',
    'still broken': 'broken could not be made',
    exiting: 'exiting could not be made',
    unnamed: 'The fixture good was not made',
    'fixture leaky': 'Check failed',
  };
  for (const [name, text] of Object.entries(wanted)) check(report.messages(name)[0].includes(text), name);
  check(report.test('stuck').failures[0].during === 'fixture stuck');
  check(report.test('late').failures[0].during === 'teardown of fixture late');
  check(report.test('absent').skipReason === 'no database');
  check(report.statuses.whole === 'passed' && report.statuses.misuse === 'passed', report.problems);
  check(report.files[0].output === '+good -good broken\n');
});

test('names are read from any form of parameter, with or without the command', async () => {
  const project = new Project({
    'a.test.js': `import { afterEach, beforeEach, check, describe, test } from 'everycheck/test';
      const count = (value) => ({}, use) => use(value);
      const it = test.extend({ a: count(1), 'b-c': count(2), é: count({ d: 3 }), pair: [1, {}], promise: count(Promise.resolve()),
        async method({ a }, use) { await use(a); }, x: () => { throw new Error('not named'); } });
      it('renamed', async function named({ /* x, */ a: x, // x,
        'b-c': y = '}, x', é: { d }, }) { check(x + y + d === 6); });
      it('defaults', ({ other = [1, { x: 1 }], text = /[,}]x/, a } = {}) => { check(a === 1); });
      it('values', ({ pair, promise, method }) => { check(pair.length === 2 && promise instanceof Promise && method === 1); });
      describe('hooks', () => { beforeEach(({ a }) => check(a === 1)); afterEach(({ é }) => check(é.d === 3)); it('none', () => {}); });
      it('bare', context => String({ x: 1 }));
      it.each([{ x: 1 }])('row', ({ x }, { a }) => { check(x === a); });`,
  });
  const [served, alone] = await Promise.all([project.run(), project.node(['a.test.js'])]);
  for (const { stdout } of [served, alone]) check(stdout.includes('Tests: 6 passed, 0 failed'), stdout);
});
