// How a dialect shapes the run of its groups and tests.
import { check, equal, test } from 'everycheck/test';
import {
  currentScope,
  openGroup,
  pauseStep,
  runGroupHook,
  tryStep,
  tryTestBody,
} from '../../../runner/engine/index.js';
import { createLog, thrower } from './simulate.js';
import { withRules } from './with-rules.js';

test('the rules that are data', async () => {
  const { log, note } = createLog();
  const rules = {
    defaultTimeout: 20,
    overrunMs: 100,
    runsTestsFirst: true,
    failsBlockedTests: true,
    stopsOnRejection: true,
    runsHooksWithoutTests: true,
  };
  const { lines, messages } = await withRules(
    rules,
    ({ it, group, beforeAll, afterAll, afterEach, never, block, reject }) => {
      group('g', () => {
        beforeAll(thrower('no'));
        it('blocked', note('never'));
        it('skipped', note('never'), { skip: '' });
      });
      group('broken', () => {
        it('t', note('never'));
        throw new Error('no');
      });
      group('empty', () => {
        beforeAll(note('up'));
        afterAll(note('down1'));
        afterAll(note('down2'));
      });
      group('idle', () => afterAll(note('never')), { skip: '' });
      group('unreached', () => {
        openGroup(currentScope(), 'hook').addHook('beforeEach', { label: 'hook', action: thrower('no') });
        group('inner', () => {
          afterEach(note('left'));
          it('t', note('never'));
        });
      });
      it('waits', never);
      it('overruns', () => block(50));
      it('rejects', () => {
        reject(new Error('lost'));
        return never();
      });
      it('to do', thrower('no'), { todo: 'later' });
    },
  );
  check(
    equal(lines, [
      'broken: failed (no)',
      'waits: failed (Timed out after 20 ms: it never settled.)',
      'overruns: passed',
      'rejects: failed (lost)',
      'to do: skipped (later)',
      'g > blocked: failed (Not run: beforeAll hook failed.)',
      'g > skipped: skipped',
      'broken > t: failed (Not run: its describe body failed.)',
      'unreached > inner > t: failed (no)',
      'g > beforeAll hook: failed (no)',
    ]),
  );
  check(
    log.join(' ') === 'up down1 down2 left' &&
      messages.some((message) => equal(message, { type: 'grant', id: '6', ms: 100 })),
  );
});

test('a dialect may choose, leave out and order tests, and a hook may skip one', async () => {
  const rules = {
    skipReasonOf: (_, { title }) => (title === 'b' ? 'not b' : undefined),
    leavesOut: (_, { title }) => title === 'c',
    order: (_, __, children) => children.toReversed(),
  };
  const { lines } = await withRules(rules, ({ it, beforeAll, run }) => {
    beforeAll(() => run.root.children[0].setOption('skip', 'by the hook'));
    for (const title of 'abcd') it(title, () => {}, { only: title === 'b' });
  });
  check(equal(lines, ['d: passed', 'b: skipped (not b)', 'a: skipped (by the hook)']));
});

test('a dialect may run groups itself, and every child still gets a result', async () => {
  const { log, note } = createLog();
  const runGroup = async ({ run, node, children, runs, runChild, runChildren: runRest, isConcurrent }) => {
    log.push(`${node.title}:${runs}`);
    if (node.title === 'lazy') return;
    if (node.title === 'faulty') throw new Error('bug');
    for (const hook of node.hooks?.beforeAll ?? []) await runGroupHook(run, node, hook, 'up');
    for (const child of children.filter(isConcurrent)) await runChild(child).then(() => runChild(child));
    await runRest();
  };
  const define = ({ it, group, beforeAll, afterAll, sleep }) => {
    beforeAll(({ cleanup }) => {
      cleanup(note('cleanup'));
      log.push('up');
    });
    afterAll(note('never'));
    it('a', note('a'));
    it('b', note('b'), { concurrent: true });
    group('lazy', () => sleep(5).then(() => it('t', note('never'))));
    group('faulty', () => {});
  };
  const { lines } = await withRules({ runGroup }, define);
  check(log.splice(0).join(' ') === 'a.test.ts:true up b a lazy:true faulty:false cleanup');
  check(
    equal(lines, [
      'a: passed',
      'b: passed',
      'lazy > t: skipped (not run: its group ended first)',
      'faulty: failed (bug)',
    ]),
  );
  check((await withRules({ runGroup }, define, { list: true })).tests.length === 3 && log.length === 0);
});

test('a dialect may run attempts itself, and learns how each step ended', async () => {
  const [ends, errors] = [[], []];
  const { log, note } = createLog();
  const rules = {
    beginAttempt: note('('),
    endAttempt: ({ attempt }) => log.push(')') && attempt.node.title === 'skips' && thrower('at the end')(),
    onFailure: (_, error) => errors.push(error.message),
    async runAttempt(scope) {
      scope.attempt.addCleanup({ label: 'last', action: note('2') }, true);
      scope.attempt.addCleanup({ label: 'first', action: note('1') });
      ends.push(await tryTestBody(scope), await tryStep(scope, 'hook', 10, () => {}));
      if (scope.attempt.node.title === 'faulty') throw new Error('bug');
    },
  };
  const { lines } = await withRules(rules, ({ it, sleep, skip, fail }) => {
    it('checks', () => void fail());
    it('throws', thrower('no'));
    it('late', () => sleep(20).then(thrower('dropped')), { timeout: 10 });
    it('skips', () => skip());
    it('faulty', () => {});
  });
  check(
    equal(ends, [true, true, false, true, false, true, false, true, true, true]) && log.join('') === '(12)'.repeat(5),
  );
  const late = 'Timed out after 10 ms: it never settled.';
  check(equal(errors, ['no', late, 'at the end', 'bug']));
  check(
    equal(lines, [
      'checks: failed (failed)',
      'throws: failed (no)',
      `late: failed (${late})`,
      'skips: failed (at the end)',
      'faulty: failed (bug)',
    ]),
  );
});

test('a hook that wraps a test or group is not timed meanwhile, nor blamed for a crash', async () => {
  const tools = {};
  const wrap = (inner, afterMs) => (attempt) => pauseStep(attempt, inner).then(() => tools.sleep(afterMs));
  const rules = {
    runAttempt: (scope) =>
      tryStep(
        scope,
        'around',
        10,
        wrap(() => tryTestBody(scope), Number(scope.attempt.node.title)),
      ),
    runGroup: ({ run, node, runChildren: runAll }) =>
      runGroupHook(run, node, { label: 'around', timeout: 10, action: wrap(runAll, 9) }, 'around'),
  };
  const { lines, watched, tests } = await withRules(rules, (given) => {
    Object.assign(tools, given);
    for (const title of ['9', '11']) tools.it(title, () => tools.sleep(500));
    tools.it('1', tools.crash);
    tools.it('2', () => {});
  });
  check(
    equal(lines, [
      '9: passed',
      '11: failed (Timed out after 10 ms: it never settled.)',
      '1: failed (crashed)',
      '2: passed',
    ]),
  );
  check(tests[1].failures[0].during === 'around' && watched.every((steps) => steps.length <= 1));
});

test("a hook that is an entry of its own stops its test's watchdog", async () => {
  const runAttempt = async (scope) => {
    await tryTestBody(scope);
    await runGroupHook(scope.run, scope.run.root, { label: 'afterEach hook', action: thrower('no') }, 'each');
  };
  const { lines, watched } = await withRules({ runAttempt }, ({ it }) => it('t', () => {}));
  check(equal(lines, ['t: passed', 'afterEach hook: failed (no)']) && watched.every((steps) => steps.length <= 1));
});
