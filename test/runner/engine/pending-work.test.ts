import { check, equal, test } from 'everycheck/test';
import { simulate } from './simulate.js';

const stepsOf = ({ messages }) =>
  messages.flatMap(({ type, id, during, timeout }) =>
    type === 'begin' ? `${id}/${during}/${timeout}` : type === 'end' ? `${id}/end` : [],
  );

test('the watchdog hears of loading, of each wait for pending work, and of nothing else', async () => {
  const define = ({ it, later }) => {
    it('leaves a timer', () => later(300, () => {}));
    it('leaves none', () => {});
    it('sets one that fires', () => new Promise((resolve) => later(1, resolve)));
    later(400, () => it('late', () => {}));
  };
  const pending = '/work left pending/1000';
  check(
    equal(stepsOf(await simulate(define)), [
      ...['/loading/10000', '/end', '0/undefined/5000', '0/work left pending/5500', '0/end'],
      ...[
        '1/undefined/5000',
        '1/end',
        '2/undefined/5000',
        '2/end',
        pending,
        '/end',
        '3/undefined/5000',
        '3/end',
        pending,
        '/end',
      ],
    ]),
  );
  check(stepsOf(await simulate(define, { isDebugging: true })).at(-2) === '/work left pending/0');
  check(stepsOf(await simulate(define, { timeout: 0 }))[2] === '0/undefined/0');
});

test('a file that leaves work running says what, and needs a new process', async () => {
  const outcomeOf = async (names, ms) => {
    const { file, messages } = await simulate(({ it, later, host }) => {
      host.describePending = () => names;
      it('t', () => later(ms, () => {}));
    });
    const warnings = file.warnings.map(
      ({ kind, severity, message }) => `${kind} ${severity} ${/left (.*) running/.exec(message)[1]}`,
    );
    return [messages.at(-1).mustRestart, file.passedChecks, ...warnings];
  };
  check(equal(await outcomeOf([], 1), [false, 0]));
  check(equal(await outcomeOf([], 9000), [true, 0, 'leftover warning work']));
  check(equal(await outcomeOf(['a timer', 'a socket'], 9000), [true, 0, 'leftover warning a timer and a socket']));
});

test('intervals and idle ports are dropped after tests, and never in a program', async () => {
  const outcomeOf = async (hasTest, rules) => {
    const log = [];
    const define = ({ it, host, pass }) => {
      host.dropTimers = () => true;
      host.releasePorts = () => log.push('ports');
      if (hasTest) it('t', () => {});
      else pass();
    };
    const { file, tests } = await simulate(define, { rules });
    return [
      ...log,
      ...[...file.warnings, ...tests[0].warnings].map(({ kind, message, line }) => `${kind} ${message} ${line}`),
    ];
  };
  const rules = { timersAwaitedMs: 0 };
  check(
    equal(await outcomeOf(true, rules), [
      'ports',
      'leftover a.test.ts left an interval running, which was stopped. null',
    ]),
  );
  check(equal(await outcomeOf(true, {}), ['ports']) && equal(await outcomeOf(false, rules), []));
});

test.each([
  ['whose tests are skipped', {}, ({ it }) => it.skip('t', () => {}), 20],
  ['that is no program', { isNeverProgram: true }, () => {}, 20],
  ['whose rules drop it', { dropsPendingWork: true }, ({ it }) => it.skip('t', () => {}), 0],
])('pending work is hardly waited for in a file %s', async (_, rules, define, ms) => {
  const { file } = await simulate(
    (tools) => {
      tools.later(9000, () => {});
      define(tools);
    },
    { rules },
  );
  check(file.durationMs === ms && file.warnings.length === 0);
});

test('a file is loaded once its step has ended, and its exit code does not reach the next', async () => {
  const seen = [];
  const finish = (run) => seen.push(run.isLoaded, run.activity.exitCode);
  const { tests } = await simulate(
    ({ host, run }) => {
      host.exitCode = 3;
      seen.push(run.isLoaded);
    },
    { finish, rules: { groupsCountAsTests: true } },
  );
  check(equal(seen, [false, true, undefined]) && tests[0].failures[0].kind === 'exit' && tests[0].id === 'a.test.ts');
});

test('overlapping tests count their own checks, so under --strict one cannot stand in for another', async () => {
  const define = ({ it, sleep, pass }) => {
    it.concurrent('idle', () => sleep(5));
    it.concurrent('checks', () => sleep(1).then(() => pass()));
  };
  const { tests } = await simulate(define, { isStrict: true });
  check(
    equal(
      tests.map(({ failures }) => failures.map(({ kind }) => kind)),
      [['policy'], []],
    ),
  );
});
