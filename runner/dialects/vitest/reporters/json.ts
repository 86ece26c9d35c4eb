// The format of Vitest's `json` reporter (packages/vitest/src/node/reporters/json.ts).
import { coverageMapOf, type ReportJob, snapshotSummaryOf } from '../../common/reporters/results.js';
import { ancestorsOf, type FileTask, type Task, tasksIn, testsIn } from './tasks.js';

const STATUSES = { pass: 'passed', fail: 'failed', skip: 'skipped', todo: 'todo', run: 'pending' };

const statusOf = ({ result, mode }: Task): string => STATUSES[result?.state ?? mode];

function assertionOf(test: Task, version: number): object {
  const { name, result, location, meta, tags } = test;
  // Version 1 has the file's own group, whose title is empty, among the ancestors.
  const ancestorTitles = [...(version < 2 ? [''] : []), ...ancestorsOf(test)];
  return {
    ancestorTitles,
    fullName: [...ancestorTitles, ...(name ? [name] : [])].join(' '),
    status: statusOf(test),
    title: name,
    duration: result?.duration,
    failureMessages: result?.errors?.map(({ stack, message }) => (version < 2 ? message : stack)) ?? [],
    location,
    ...(version >= 2 && { meta }),
    ...(version >= 4 && { tags }),
    ...(version >= 5 && { benchmarks: [] }),
  };
}

export function formatJson(files: FileTask[], job: ReportJob): string {
  const { version } = job.reporters;
  const suites = files.flatMap(tasksIn).filter(({ type }) => type === 'suite');
  const tests = files.flatMap(testsIn);
  const count = (tasks: Task[], status: string): number => tasks.filter((task) => statusOf(task) === status).length;
  const testResults = files.map((file) => {
    const { startTime = job.startTime, duration = 0, state, errors } = file.result ?? {};
    return {
      assertionResults: testsIn(file).map((test) => assertionOf(test, version)),
      startTime,
      endTime: startTime + duration,
      status: state === 'fail' ? 'failed' : 'passed',
      message: errors?.[0]?.message ?? '',
      name: file.filepath,
    };
  });
  return JSON.stringify({
    numTotalTestSuites: suites.length,
    numPassedTestSuites: suites.length - count(suites, 'failed'),
    numFailedTestSuites: count(suites, 'failed'),
    numPendingTestSuites: 0,
    numTotalTests: tests.length,
    numPassedTests: count(tests, 'passed'),
    numFailedTests: count(tests, 'failed'),
    numPendingTests: count(tests, 'skipped'),
    numTodoTests: count(tests, 'todo'),
    snapshot: snapshotSummaryOf(job.report),
    startTime: job.startTime,
    success: count(suites, 'failed') === 0 && !job.report.stopped && (files.length > 0 || job.report.ok),
    testResults,
    coverageMap: coverageMapOf(job),
  });
}
