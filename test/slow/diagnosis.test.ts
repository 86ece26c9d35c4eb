// Faults are planted in generated suites, which the real command then runs and diagnoses.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../support/project.js';

let state = 1;
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

/** It fails at first, and then as a seeded coin falls. Its count is on disk, since each run has fresh modules. */
const coin = (seed) => `fs.appendFileSync('tosses-${seed}', 'x'); const { size } = fs.statSync('tosses-${seed}');
  check(size > 1 && createHash('sha1').update('${seed} ' + size).digest()[0] < 128);`;

/** A file in which one test fails, with the diagnosis that it is to get. */
function plant(file, kind) {
  const bodies = Array.from({ length: 4 + below(20) }, () => '');
  const first = below(bodies.length - 1);
  const second = first + 1 + below(bodies.length - first - 1);
  const [victim, other] = kind === 'polluted' ? [second, first] : [first, second];
  bodies[other] = 'isMarked = true;';
  bodies[victim] = { polluted: 'check(!isMarked);', dependent: 'check(isMarked);', flaky: coin(file) }[kind];
  const size = 1 + below(5);
  const nameOf = (index) => `group ${Math.floor(index / size)} > test ${index}`;
  const groups = Array.from({ length: Math.ceil(bodies.length / size) }, (_, group) => {
    const tests = bodies.map((body, index) => `test('test ${index}', () => { ${body} });`);
    return `describe('group ${group}', () => { ${tests.slice(group * size, (group + 1) * size).join('\n')} });`;
  });
  return {
    text: `import fs from 'node:fs'; import { createHash } from 'node:crypto'; let isMarked = false; ${groups.join('\n')}`,
    wanted: { file, name: nameOf(victim), kind, by: kind === 'flaky' ? [] : [{ file, name: nameOf(other) }] },
  };
}

test('of 100 planted faults at least 95 are named rightly, and no innocent test is blamed', {
  timeout: 0,
}, async () => {
  let right = 0;
  for (let round = 0; round < 10; round++) {
    const planted = Array.from({ length: 10 }, (_, index) =>
      plant(`${round}-${index}.test.ts`, ['polluted', 'dependent', 'flaky'][below(3)]),
    );
    const project = new Project(Object.fromEntries(planted.map(({ text, wanted }) => [wanted.file, text])));
    for (const { file, name, kind, by } of (await project.report(['--diagnose', '-j', '1'])).diagnoses) {
      const { wanted } = planted.find((own) => own.wanted.file === file);
      check(name === wanted.name && (by.length === 0 || equal(by, wanted.by)));
      if (kind === wanted.kind) right++;
    }
  }
  check(right >= 95);
});

test('one polluter among 1,000 tests is found in at most 40 runs of its file', async () => {
  const project = new Project({
    'a.test.ts': `import fs from 'node:fs'; fs.appendFileSync('loads', '.'); let isMarked = false;
      for (let n = 0; n < 999; n++) test('test ' + n, () => { isMarked ||= n === 377; });
      test('victim', () => { check(!isMarked); });`,
  });
  const { diagnoses } = await project.report(['--diagnose']);
  check(equal(diagnoses[0].by, [{ file: 'a.test.ts', name: 'test 377' }]) && project.read('loads').length <= 40);
});
