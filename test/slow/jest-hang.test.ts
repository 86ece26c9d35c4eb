import { check, equal, test } from 'everycheck/test';
import { jestProject, surprises } from '../runner/jest/project.js';

test('a test that spins would hang Jest. It fails once its grace is over, and the rest run', async () => {
  const file = `test('first', () => {}); test('fails by spinning', () => { for (;;); }, 50); test('last', () => {});`;
  const report = await jestProject({ 'a.test.js': file }).report();
  check(equal(surprises(report), []) && report.tests.length === 3);
});
