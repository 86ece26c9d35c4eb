// The scheduler in this process, over executors that only act out what a worker would say.
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { ProjectRunner } from '../../../dist/runner/api.js';
import { Project } from '../../support/project.js';

/**
 * Runs a project whose files are named in `scripts`. A script lists what each test of its file does: `pass`, `fail`,
 * `crash`, `flaky` (fails in every second run) or `unfit` (passes, and spoils the worker).
 */
async function run(scripts, { flags = {}, files = {}, runs = 1, change = (plan) => plan } = {}) {
  const project = new Project({ ...Object.fromEntries(Object.keys(scripts).map((name) => [name, ''])), ...files });
  const seen = { started: 0, dismissed: 0, order: [], mostAtOnce: 0, options: 0 };
  let [running, turn] = [0, 0];

  function startExecutor() {
    seen.started++;
    const [commands, said] = [[], []];
    let listener = null;
    const deliver = () => {
      while (listener && said.length > 0) said.shift()(listener);
    };
    const say = (message) => said.push((to) => to.onMessage(message));
    const executor = {
      hasEnded: false,
      send(...given) {
        seen.options += given.filter((command) => 'root' in command).length;
        for (const command of given.filter((each) => 'file' in each)) commands.push(command);
      },
      listen(next) {
        listener = next;
        if (!next) return;
        seen.mostAtOnce = Math.max(seen.mostAtOnce, ++running);
        setTimeout(() => {
          running--;
          act(commands.shift());
          deliver();
        }, 1);
      },
      read() {},
      setIdle() {},
      kill() {},
      findSpin: async () => undefined,
      async dismiss() {
        seen.dismissed++;
      },
    };
    function act({ file, settled = [] }) {
      const name = Object.keys(scripts).find((known) => file === join(project.root, known));
      const steps = scripts[name].split(' ');
      seen.order.push(name);
      say({ type: 'plan', tests: steps.map((step, index) => [`${index}`, step, `${name}::${index}`]) });
      for (const [index, step] of steps.entries()) {
        const id = `${index}`;
        if (settled.includes(id)) continue;
        say({ type: 'begin', id, timeout: 0 });
        if (step === 'crash') {
          executor.hasEnded = true;
          return said.push((to) => to.onExit('was killed by SIGKILL', ''));
        }
        const failure = { kind: 'check', severity: 'error', message: step, file: name, values: [] };
        if (step === 'fail' || (step === 'flaky' && turn++ % 2))
          say({ type: 'failure', id, serial: index, failure, passed: 0 });
        say({ type: 'end', id, ms: 1, passed: 0 });
      }
      const isUnfit = steps.includes('unfit');
      say({
        type: 'done',
        passed: 0,
        isProgram: false,
        mustRestart: isUnfit,
        unfitFor: isUnfit ? 'froze Array' : undefined,
      });
    }
    return executor;
  }

  const request = { command: 'test', flags: { jobs: 1, ...flags }, operands: [], workingFolder: project.root };
  const runner = new ProjectRunner(request, { startExecutor, keepsWorkers: runs > 1 });
  let report = null;
  for (let count = 0; count < runs; count++) ({ report } = await runner.run(change(await runner.plan())));
  await runner.close();
  return { ...seen, ...report, statuses: report.tests.map(({ status }) => status).join(' ') };
}

test('one worker serves file after file, and no failure runs a file again', async () => {
  const { statuses, order, started, dismissed, ok } = await run({ 'a.test.js': 'pass fail', 'b.test.js': 'pass' });
  check(statuses === 'passed failed passed' && !ok);
  check(equal(order, ['a.test.js', 'b.test.js']) && started === 1 && dismissed === 1);
});

test('after a crash the rest of the file goes to a new worker, and an unfit worker is replaced', async () => {
  const { statuses, files, started } = await run({
    'a.test.js': 'pass crash crash pass',
    'b.test.js': 'unfit',
    'c.test.js': 'pass',
  });
  check(statuses === 'passed failed failed passed passed passed' && started === 4);
  const crashed = 'crashed its process';
  check(
    equal(
      files.map(({ replacedWorkers }) => replacedWorkers),
      [[crashed, crashed], ['froze Array'], undefined],
    ),
  );
});

test('bail counts failed tests, and names the files that never began', async () => {
  const { stopped, ok } = await run(
    { 'a.test.js': 'fail', 'b.test.js': 'crash', 'c.test.js': 'pass' },
    { flags: { bail: 2 } },
  );
  check(equal(stopped, { reason: 'bail', files: ['c.test.js'] }) && !ok);
});

test('a second run finds its workers warm, tells them its options, and hands out quick files in batches', async () => {
  const scripts = Object.fromEntries(
    [...'abcdefghijkl'].map((name) => [`${name}.test.js`, name === 'b' ? 'unfit' : 'pass']),
  );
  const { counts, started, options, order } = await run(scripts, { runs: 2 });
  check(counts.passed === 12 && started === 3 && options === 1);
  check(equal(order.slice(12), Object.keys(scripts)));
});

test("a package's limit holds within the pool, and groups run one after another", async () => {
  const files = {
    'package.json': { workspaces: ['one', 'two'] },
    'one/package.json': { everycheck: { jobs: 1 } },
    'two/package.json': {},
  };
  const scripts = {
    'one/a.test.js': 'pass',
    'one/b.test.js': 'pass',
    'one/c.test.js': 'pass',
    'two/d.test.js': 'pass',
  };
  const options = { files, flags: { jobs: 4 } };
  const free = await run(scripts, options);
  check(free.counts.passed === 4 && free.mostAtOnce === 2);
  const change = (plan) => ({
    ...plan,
    profiles: plan.profiles.map((profile, index) => ({ ...profile, group: -index })),
  });
  const grouped = await run(scripts, { ...options, change });
  check(grouped.mostAtOnce === 1 && grouped.order[0] === 'two/d.test.js');
});

test('under --repeat a test that both passes and fails is flaky, and fails', async () => {
  const { tests, order, counts } = await run({ 'a.test.js': 'pass flaky fail' }, { flags: { repeat: 4 } });
  check(
    equal(
      tests.map(({ status, flaky }) => [status, flaky]),
      [
        ['passed', undefined],
        ['failed', true],
        ['failed', undefined],
      ],
    ),
  );
  check(
    tests[1].failures.at(-1).message === 'It is flaky: it failed in 2 of 4 runs.' &&
      tests[1].earlierFailures.length === 1,
  );
  check(order.length === 4 && counts.flaky === 1 && tests[2].failures.length === 1);
});
