// Imports the package by its name in a process of its own, as a program that has installed it would.
import { spawnSync } from 'node:child_process';
import { check, test } from 'everycheck/test';

const DEBUG = ['--conditions', 'development'];

function merge(flags: string[], intervals: string) {
  const program = `import { merge } from 'intervals'; console.log(merge(${intervals}).join(' '));`;
  return spawnSync(process.execPath, [...flags, '--input-type', 'module', '--eval', program], { encoding: 'utf8' });
}

test.each([
  ['debug', DEBUG],
  ['release', []],
])('the %s form merges, and checks its input', (_, flags) => {
  check(merge(flags, '[[1, 3], [2, 4], [6, 7]]').stdout === '1,4 6,7\n');
  check(merge(flags, '[[2, 1]]').stderr.includes('ends before it starts'));
});

test('only the debug form asserts, and it shows the values', () => {
  check(/not in order[\s\S]*start {2}1/.test(merge(DEBUG, '[[5, 6], [1, 2]]').stderr));
  check(merge([], '[[5, 6], [1, 2]]').status === 0);
});
