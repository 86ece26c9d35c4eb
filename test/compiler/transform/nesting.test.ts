import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

const DEEP = { skip: lacks('stack as deep as on Linux') };

test('long chains compile, also as conditions', DEEP, async () => {
  const sum = Array(9000).fill('one').join(' + ');
  const project = new Project({
    'main.ts': `import { check, DEBUG } from 'everycheck'; const one: number = 1;
      check(${sum} === 9000); check(${Array(3000).fill('one').join(' && ')});
      if (DEBUG${' || one'.repeat(6000)}) console.log('a'${'.trim()'.repeat(1000)});
      ${'if (!one) {} else '.repeat(1900)}; console.log(${'['.repeat(900)}${']'.repeat(900)}.length);`,
  });
  const [report, ran] = await Promise.all([project.report(['main.ts']), project.run(['run', '--release', 'main.ts'])]);
  check(report.tests[0].output === 'a\n1\n', report.problems);
  check(ran.stdout === 'a\n1\n', ran.stderr.slice(0, 500));
});

test('what is nested beyond the limit is refused by name, and the rest runs', DEEP, async () => {
  const report = await new Project({
    'calls.test.ts': `${'f(() => {'.repeat(5000)}${'})'.repeat(5000)}`,
    'branches.test.ts': `${'if (a) b;\nelse '.repeat(2100)} c;`,
    'sum.test.ts': `${'1 +\n'.repeat(100_000)}1;`,
    'types.test.ts': `let a: ${'Map<1, '.repeat(20_000)}1${'>'.repeat(20_000)};`,
    'unclosed.test.ts': '('.repeat(50_000),
    'wide.test.ts': `check(\`${'('.repeat(5000)}\`.length === 5000);`,
  }).report();
  const refused = report.problems.map((problem) => problem.includes('nested too deeply'));
  check(equal(refused, Array(5).fill(true)) && report.counts.passed === 1, report.problems);
});

test('the smaller stack of the thread that compiles for run does not overflow either', async () => {
  const { status, stderr } = await new Project({ 'main.ts': '['.repeat(3000) }).run(['run', 'main.ts']);
  check(status === 1 && stderr.includes('SyntaxError'), stderr.slice(0, 500));
});
