import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { check, test } from 'everycheck/test';

const run = (build, ...words) =>
  spawnSync(process.execPath, [`out/${build}/search.js`, ...words], { encoding: 'utf8' });

test.each(['debug', 'release'])('the %s build searches, and checks its input', (build) => {
  check(run(build, '5', '1', '5', '9').stdout === '1\n');
  check(run(build, 'five').status === 2);
});

test('only the debug build asserts', () => {
  check(run('debug', '5', '9', '1').stderr.includes('values  [ 9, 1 ]'));
  check(!/not sorted|probing/.test(readFileSync('out/release/search.js', 'utf8')));
});
