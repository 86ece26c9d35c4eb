import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';
import { mutate, sourceOf, testsOf } from './run.js';

test.concurrent('a mutant that would never end is stopped, without waiting for any timeout, and the run goes on', async () => {
  const harms = {
    loops: 'for (;;);',
    catches: 'for (;;) try { while (isOn); } catch {}',
    recurses: 'recurses(true);',
    allocates: 'const all = []; for (;;) all.push(new Array(1000).fill(0));',
    exits: 'process.exit(0);',
    dies: "process.kill(process.pid, 'SIGKILL');",
    hangs: 'return new Promise(() => {});',
    harmless: '',
  };
  const project = new Project({ 'code.js': sourceOf(harms), 'code.test.ts': testsOf(harms) });
  const { mutants } = await mutate(project, ['code.js', '--timeout', '600000']);
  const statuses = ['Timeout', 'Timeout', 'Killed', 'Timeout', 'Killed', 'Killed', 'Timeout', 'Survived'];
  check(
    equal(
      mutants.map(({ status }) => status),
      statuses,
    ),
  );
  // The watchdog and the last limit of all have other words.
  for (const { status, statusReason } of mutants)
    if (status === 'Timeout') check(/on and on|nothing is left/.test(statusReason));
});

test.concurrent('what a mutant leaves behind is not held against the next', async () => {
  const harms = {
    deletes: 'delete Array.prototype.at;',
    first: '',
    freezes: 'Object.freeze(Math);',
    second: '',
    throwsLate: "setTimeout(() => { throw new Error('late'); }, 5);",
    third: '',
    rejectsLate: "Promise.reject(new Error('late'));",
    fourth: '',
  };
  const victim = "test('victim', () => { Math.extra = [1].at(0); delete Math.extra; code.last(); });";
  const project = new Project({
    'code.js': sourceOf({ ...harms, last: '' }),
    'code.test.ts': testsOf(harms) + victim,
  });
  const { mutants, report } = await mutate(project, ['code.js', '-j', '1']);
  const statuses = [...Object.values(harms), ''].map((harm) => (harm ? 'Killed' : 'Survived'));
  check(
    equal(
      mutants.map(({ status }) => status),
      statuses,
    ),
  );
  check(equal(report.config.unsteady, []));
});

test.concurrent.each([
  ['every other time', 'count % 2 === 1'],
  ['twice in three times', 'count % 3 > 0'],
  ['at first', 'count === 0'],
])('a test that fails %s kills nothing, and its namesake still does', async (_, fails) => {
  const project = new Project({
    'code.js': 'export const loose = [() => 1, () => 2];\nexport const tight = () => 3;',
    '../count': '0',
    'code.test.ts': `import { readFileSync, writeFileSync } from 'node:fs';
      import { loose, tight } from './code.js';
      test('same', () => {
        for (const call of loose) call();
        const count = Number(readFileSync(process.env.NOTES + '/count', 'utf8'));
        writeFileSync(process.env.NOTES + '/count', String(count + 1));
        check(!(${fails}));
      });
      test('same', () => { check(tight() === 3); });`,
  });
  const { mutants, report } = await mutate(project, ['code.js', '-j', '1']);
  const verdicts = mutants.map(({ status, killedBy }) => killedBy?.[0] ?? status);
  check(equal(verdicts, [...Array(5).fill('Survived'), 'code.test.ts#1', 'code.test.ts#1']));
  check(equal(report.config.unsteady, ['code.test.ts > same']));
});
