import { check, equal, test } from 'everycheck/test';
import { browserProject, HEAD, INPUT, LEAVING, MOCKING } from './support.js';

test('Firefox has input, mocks and fresh files, and goes on after a loop or a navigation', async () => {
  const faults = `${HEAD}
    test('throws', () => { document.body.innerHTML = 'Here'; const why: string = 'no'; throw new Error(why); });
    test('rejects', () => { Promise.reject(new Error('lost')); });
    test('loops', { timeout: 500 }, () => { for (;;); });
    test('navigates', () => { location.href = '/elsewhere'; });
    test('is in Firefox', () => check(navigator.userAgent.includes('Firefox')));`;
  const project = browserProject(
    { ...LEAVING, ...MOCKING, 'input.test.js': INPUT, 'faults.test.ts': faults },
    { environment: 'firefox' },
  );
  const report = await project.report(['--jobs', '1', '--timeout', '20000']);
  const failed = report.tests.filter(({ status }) => status === 'failed').map(({ name }) => name);
  check(equal(failed, ['throws', 'rejects', 'loops', 'navigates']), report.problems.join('\n'));
  check(report.counts.passed === 12);
  check(report.test('throws').failures[0].line === 2 && !!report.test('throws').screenshot);
});
