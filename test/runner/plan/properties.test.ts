// Properties of the plan and its run, over generated projects with the real configurations of other runners.
import { check, equal, test } from 'everycheck/test';
import { ProjectRunner } from '../../../dist/runner/api.js';
import { createRunner } from '../../../dist/runner/node.js';
import { Project } from '../../support/project.js';

/** Picks from lists by a seeded sequence. */
function randomOf(seed) {
  let state = seed * 7919 + 1;
  return (choices) => {
    state = (state * 48271) % 2147483647;
    return choices[state % choices.length];
  };
}

const HEADS = {
  none: "import { test } from 'everycheck/test';",
  vitest: "import { test } from 'vitest';",
  'node-test': "import { test } from 'node:test';",
  mocha: "import { it as test } from 'mocha';",
  globals: "import 'node:os'; const test = it;",
};
const MANIFESTS = [
  { kinds: ['none', 'node-test', 'vitest', 'mocha'], keys: {} },
  { kinds: ['none', 'node-test', 'vitest'], keys: { devDependencies: { vitest: '^4' } } },
  { kinds: ['none', 'globals', 'vitest'], keys: { jest: {}, devDependencies: { jest: '^30' } } },
  { kinds: ['none', 'globals', 'node-test'], keys: { mocha: { spec: '*.test.js' } } },
];
const BODIES = [
  '',
  '',
  "throw new Error('no');",
  "fs.readFileSync('package.json');",
  "fs.readFileSync('only-at-root');",
];

/** Each test notes that it has run. */
const sourceOf = (kind, name, body) => `${HEADS[kind]} import fs from 'node:fs';
  test('${name}', () => { fs.appendFileSync(process.env.RUN_LOG, '${name} '); ${body} });`;

function filesOf(pick, { kinds }, prefix) {
  const names = ['a', 'b', 'c'].map((letter) => `${prefix}${letter}`.replace(/\W/g, '_'));
  return Object.fromEntries(
    names.map((name) => [`${prefix}${name}.test.js`, sourceOf(pick(kinds), name, pick(BODIES))]),
  );
}

const verdictsOf = ({ tests }) => Object.fromEntries(tests.map(({ name, status }) => [name, status]));

/** Runs a folder of a project, and checks that each test ran exactly once, whatever its verdict. */
async function runOnce(project, folder = '.') {
  process.env.RUN_LOG = project.write({ log: '' }).path('log');
  const runner = await createRunner({ root: project.path(folder) });
  const verdicts = verdictsOf(await runner.run().finally(runner.close));
  check(equal(project.read('log').trim().split(' ').sort(), Object.keys(verdicts).sort()));
  return verdicts;
}

test.each([0, 1, 2, 3])('one more passing file changes no other verdict, with seed %d', async (seed) => {
  const pick = randomOf(seed);
  const manifest = MANIFESTS[seed];
  const project = new Project({ 'package.json': { type: 'module', ...manifest.keys }, ...filesOf(pick, manifest, '') });
  const before = await runOnce(project);
  check(Object.keys(before).length === 3);
  // These sort before all the others.
  const added = ['none', 'vitest', 'node-test'].map((kind, index) => [`${index}.test.js`, sourceOf(kind, kind, '')]);
  const after = await runOnce(project.write(Object.fromEntries(added)));
  check(equal(after, { ...before, none: 'passed', vitest: 'passed', 'node-test': 'passed' }));
});

test.each([4, 5])('a package with settings has the same verdicts from the root, with seed %d', async (seed) => {
  const pick = randomOf(seed);
  const packages = [MANIFESTS[seed % 2], MANIFESTS[2 + (seed % 2)]].map((manifest, index) => ({
    [`packages/${index}/package.json`]: { type: 'module', everycheck: {}, ...manifest.keys },
    ...filesOf(pick, manifest, `packages/${index}/`),
  }));
  const project = new Project(
    Object.assign({ 'package.json': { workspaces: ['packages/*'] }, 'only-at-root': '' }, ...packages),
  );
  const fromRoot = await runOnce(project);
  check(Object.keys(fromRoot).length === 6);
  check(equal(fromRoot, { ...(await runOnce(project, 'packages/0')), ...(await runOnce(project, 'packages/1')) }));
});

test('a plan that has been through JSON gives the same report', async () => {
  const project = new Project({
    'package.json': { type: 'module', workspaces: ['a'], everycheck: { globalSetup: './up.js', level: 2 } },
    'up.js': "export default () => { process.env.READY = 'yes'; };",
    'a/package.json': { type: 'module', everycheck: { retries: 1 } },
    'a/a.test.ts': "let tries = 0; test('retried', () => { check(tries++ === 1 && level === 2); });",
    'b.test.ts':
      "test('prepared', () => { check(process.env.READY === 'yes'); }); test('fails', () => { check(false); });",
  });
  const runner = new ProjectRunner({ command: 'test', flags: {}, operands: [], workingFolder: project.root });
  const plan = await runner.plan();
  const reports = [];
  for (const each of [plan, JSON.parse(JSON.stringify(plan))]) reports.push((await runner.run(each)).report);
  await runner.close();
  const [direct, copied] = reports.map((report) =>
    JSON.stringify(report, (key, value) => (/Ms$|^worker$/.test(key) ? 0 : value)),
  );
  check(equal(copied, direct));
  check(equal(verdictsOf(reports[1]), { retried: 'passed', prepared: 'passed', fails: 'failed' }));
});
