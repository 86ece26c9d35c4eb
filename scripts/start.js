// `npm start`: the statistics suite, and then a suite that fails on purpose.
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';

const root = dirname(import.meta.dirname);
const run = (cwd, ...words) =>
  spawnSync(process.execPath, [join(root, 'dist/bin/everycheck.cjs'), ...words], { cwd, stdio: 'inherit' }).status;

console.log('The statistics suite, test/stats:\n');
const statistics = run(root, 'test/stats');
console.log('\nNow examples/failures. Its failures are deliberate, to show them all in one report:\n');
const failures = run(join(root, 'examples/failures'), '--no-cache');
console.log(
  failures === 1 ? '\nThose failures were deliberate.' : `\nThat run should have exited with 1, not ${failures}.`,
);
process.exitCode = statistics === 0 && failures === 1 ? 0 : 1;
