import { check, equal, test, throws } from 'everycheck/test';
import { createLog, simulate, thrower } from './simulate.js';

/** A log, and `made`, which sets a value up and tears it down in it. */
function logOfFixtures() {
  const { log, note } = createLog();
  const made = async (name, use, value) => {
    log.push(`+${name}`);
    await use(value);
    log.push(`-${name}`);
  };
  return { log, note, made };
}

test('fixtures are made for the tests that name them, and torn down in reverse whatever failed', async () => {
  const { log, note, made } = logOfFixtures();
  const { tests } = await simulate(({ it: plain, group, afterAll, beforeEach, afterEach, never }) => {
    const it = plain.extend({
      outer: ({ inner }, use) => made('outer', use, inner + 1),
      inner: ({ base, name }, use) => made(name, use, base + 1),
      base: 1,
      unused: (_, use) => made('unused', use),
      server: [({ base }, use) => made(`server${base}`, use, { base }), { scope: 'file' }],
      watch: [(_, use) => made('watch', use), { auto: true }],
    });
    afterAll(note('afterAll'));
    group('hooked', () => {
      beforeEach(note('('));
      afterEach(note(')'));
      it('a', ({ outer, cleanup }) => {
        cleanup(note(`cleanup${outer}`));
        throw new Error('no');
      });
    });
    it('b', ({ inner }) => inner && never());
    it.skip('c', ({ unused }) => unused);
    const quiet = it.extend({ watch: 0 });
    quiet.concurrent.each([[1], [2, 3]])(
      'row',
      (_, second, { server }) => void check(server.base === 1 && second !== 2),
    );
    const overridden = quiet.extend({ base: 5 }).extend({ inner: ({ inner }, use) => use(inner * 10) });
    overridden('d', ({ outer, server }) => void check(outer === 61 && server.base === 5));
  });
  check(
    equal(
      tests.map(({ status }) => status),
      ['failed', 'failed', 'skipped', 'passed', 'passed', 'passed'],
    ),
  );
  const wanted = [
    '+watch ( +a +outer ) cleanup3 -outer -a -watch',
    '+watch +b -b -watch',
    '+server1 +d +outer +server5 -outer -d afterAll -server5 -server1',
  ];
  check(log.join(' ') === wanted.join(' '));
});

test('a fixture that goes wrong fails its tests by name', async () => {
  const { log, made } = logOfFixtures();
  const { test: named } = await simulate(({ it: plain, never, skip, exit, fail }) => {
    const it = plain.extend({
      hen: ({ egg }, use) => use(egg),
      egg: ({ hen }, use) => use(hen),
      self: ({ self }, use) => use(self),
      good: (_, use) => made('good', use),
      idle: async ({ good }) => good,
      stuck: never,
      late: (_, use) => use().then(thrower('late')),
      twice: (_, use) => use().then(use),
      wide: [({ good }, use) => use(good), { scope: 'file' }],
      broken: [
        () => {
          log.push('broken');
          throw new Error('down');
        },
        { scope: 'file' },
      ],
      absent: [() => skip('no database'), { scope: 'file' }],
      exiting: [() => exit(0), { scope: 'file' }],
      leaky: [(_, use) => use().then(() => fail('leak')), { scope: 'file' }],
    });
    it('cycle', ({ hen }) => hen);
    it('self', ({ self }) => self);
    it('idle', ({ idle }) => log.push(idle));
    it('stuck', ({ stuck }) => stuck);
    it('late', ({ late }) => late);
    it('twice', ({ twice }) => twice);
    it('wide', ({ wide }) => wide);
    it('broken', ({ broken }) => broken);
    it('still broken', ({ broken }) => broken);
    it('absent', ({ absent }) => absent);
    it('exiting', ({ exiting }) => exiting);
    it('leaky', ({ leaky }) => leaky);
    it('unnamed', (context) => context.good);
    it('whole', (context) => context.name);
  });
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
    'fixture leaky': 'leak',
  };
  for (const [name, text] of Object.entries(wanted)) check(named(name).failures[0].message.includes(text), name);
  check(
    named('stuck').failures[0].during === 'fixture stuck' &&
      named('late').failures[0].during === 'teardown of fixture late',
  );
  check(named('absent').skipReason === 'no database' && named('whole').status === 'passed');
  check(log.join(' ') === '+good -good broken');
});

test('a wrong definition is refused', () => {
  check(throws(() => test.extend({ a: [() => {}, { scop: 'file' }] }), /fixture a: unknown option scop/));
  check(throws(() => test.extend({ a: [() => {}, { scope: 'worker' }] }), /scope must be/));
  check(throws(() => test.extend({ a: ({ ...all }, use) => use(all) }), /fixture a must name each/));
  check(throws(() => test.extend(null), /object of fixtures/));
});
