// The cost of a passing `check` in a release build, beside a hand-written `if` and `throw`.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Bench } from 'tinybench';
import { CLI, createProject, median } from './setting.js';

const loop = (name, statement) => `export function ${name}(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) {
    ${statement};
    sum += values[index];
  }
  return sum;
}`;

const root = createProject('passing-check', {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{}',
  'loops.ts': `import { check } from 'everycheck';
    ${loop('withCheck', "check(values[index] >= 0, 'negative', 2)")}
    ${loop('byHand', "if (!(values[index] >= 0)) throw new Error('negative')")}`,
});
execFileSync(process.execPath, [CLI, 'build', 'loops.ts', '--out-dir', 'out', '--release'], { cwd: root });
const { withCheck, byHand } = await import(pathToFileURL(join(root, 'out/loops.js')));

const values = Float64Array.from({ length: 100_000 }, (_, index) => index % 1000);
const ratios = [];
let fastest = Number.POSITIVE_INFINITY;
// Short turns, taken in rotation, so that a change in the machine's load falls on both alike.
for (let round = 0; round < 21; round++) {
  const tasks = await new Bench({ time: 50, warmupTime: 20 })
    .add('check', () => withCheck(values))
    .add('if', () => byHand(values))
    .run();
  const [ours, theirs] = tasks.map(({ result }) => (result.latency.p50 * 1e6) / values.length);
  ratios.push(ours / theirs);
  fastest = Math.min(fastest, theirs);
}
console.log(`\nA loop with if and throw takes ${fastest.toFixed(2)} ns a turn.`);
console.log(`With a passing check in a release build it takes ${median(ratios).toFixed(2)} times that.`);
