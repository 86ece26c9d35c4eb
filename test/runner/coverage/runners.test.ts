// Coverage by the rules of Jest and Vitest. The figures are those that the real runners give for the same files.
import { check, equal, rejects, test } from 'everycheck/test';
import { Project } from '../../support/project.js';
import { figuresIn, runIn } from './run.js';
import { jestSample, vitestSample } from './sample.js';

test("Vitest 4's figures, folder and thresholds, with a file that nothing loads", async () => {
  const thresholds = { branches: 65.01, lines: 80, 'src/never.ts': { functions: -1 } };
  const project = new Project(vitestSample(4, { reportsDirectory: 'out', thresholds }));
  const { ok, counts, missed } = await runIn(project);
  check(figuresIn(project, 'out') === '31/40 13/20 8/12 29/36');
  check(!ok && counts.failed === 0);
  check(
    equal(missed['coverage thresholds of vitest.config.js'].trim().split('\n'), [
      'All files: 13 of 20 branches are covered (65%), and 65.01% must be.',
      'src/never.ts: 2 of 2 functions are not covered, and at most 1 may be.',
    ]),
  );
});

test("Jest's figures are the same from shards, which leave the thresholds to merge", async () => {
  const project = new Project(jestSample(30, { coverageThreshold: { global: { functions: 64 } } }));
  const shards = await Promise.all(['1/2', '2/2'].map((shard) => runIn(project, { shard })));
  check(shards.every(({ ok }) => ok));
  project.write({ '1.out': shards[0], '2.out': shards[1] });
  const { status, missedThresholds } = await project.report(['merge', '1.out', '2.out']);
  check(figuresIn(project) === '28/37 15/23 7/11 26/32');
  check(status === 1 && /7 of 11 functions/.test(missedThresholds[0].message));
});

const BRANCHING = 'exports.f = (x) => {\n  if (x) {\n    return 1;\n  }\n  return 2;\n};\n';
const WORKSPACE = {
  'package.json': { workspaces: ['*'] },
  'a/package.json': { name: 'a', jest: { coverageThreshold: { global: { lines: 90 } } } },
  'a/f.js': BRANCHING,
  'a/f.test.js': "test('a', () => { expect(require('./f').f(0)).toBe(2); });",
  'b/package.json': { name: 'b', everycheck: { coverageMin: 90 } },
  'b/f.js': BRANCHING,
  'b/f.test.js': "require('./f').f(1);",
};

test('each package has its own rules, thresholds and folder, and the root a report of all', async () => {
  const project = new Project(WORKSPACE);
  const { missed } = await runIn(project);
  check(/3 of 4 lines/.test(missed['a: coverage thresholds of a/package.json']));
  check(/\(5 of 6\), below the 90%/.test(missed['b: coverage-min']));
  check(project.read('a/coverage/lcov.info').includes('SF:f.js'));
  check(
    equal(
      project
        .read('coverage/lcov.info')
        .replaceAll('\\', '/')
        .match(/^SF:.*/gm)
        .sort(),
      ['SF:a/f.js', 'SF:b/f.js'],
    ),
  );
});

test("merge judges the shards of version 0.1, which hold V8's counts for a Jest project too", async () => {
  const counts = '[["",true,[[0,64,1]]],["exports.f",true,[[12,62,1],[30,49,0]]]]';
  const coverage = {
    files: [{ file: 'a/f.js', hash: 'iq5rzn', counts }],
    hidden: [],
    thresholds: { names: ['a: coverage thresholds of a/package.json'] },
  };
  const old = { version: 1, ok: true, counts: { tests: 0, failed: 0 }, durationMs: 1, tests: [], files: [], coverage };
  const { missedThresholds } = await new Project({ ...WORKSPACE, 'old.out': old }).report(['merge', 'old.out']);
  check(/4 of 6 lines/.test(missedThresholds[0].message));
});

test('a provider that we lack is refused by name', async () => {
  check(await rejects(() => runIn(new Project(vitestSample(4, { provider: 'custom' }))), /coverage\.provider/));
});

test("Istanbul's counts outlive a test file that does not load their module", async () => {
  const calling = (name, argument) =>
    `import { test } from 'vitest'; import { f } from './${name}.js'; test('t', () => { f(${argument}); });`;
  const source = 'export const f = (x) => (x ? 1 : 2);\n';
  const coverage = { provider: 'istanbul', reporter: ['json-summary'], include: ['one.js', 'two.js'] };
  const project = new Project({
    'vitest.config.js': `export default ${JSON.stringify({ test: { coverage } })};`,
    'one.js': source,
    'two.js': source,
    'a.test.js': calling('one', 0),
    'b.test.js': calling('two', 0),
    'c.test.js': calling('one', 1),
    'd.test.js': calling('two', 1),
  });
  const { ok, counts } = await runIn(project);
  check(ok && counts.passed === 4);
  check(figuresIn(project) === '4/4 4/4 2/2 2/2');
});
