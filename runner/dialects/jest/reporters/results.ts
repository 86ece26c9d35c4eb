// Our results in the shapes of `@jest/test-result`.

import type { Untyped } from '../../common/reporters/custom.js';
import type { ReportedFile, ReportedTest } from '../../common/reporters/results.js';

function assertionOf(test: ReportedTest, hasLocations: boolean) {
  const { ancestorTitles, title, status, isTodo, errors, line, column, earlierFailures = [] } = test;
  return {
    ancestorTitles,
    duration: status === 'skipped' ? null : Math.round(test.durationMs),
    failing: false,
    failureDetails: errors,
    failureMessages: errors.map(({ stack }) => stack),
    fullName: [...ancestorTitles, title].join(' '),
    invocations: 1 + earlierFailures.length,
    location: hasLocations && line ? { column, line } : null,
    numPassingAsserts: 0,
    retryReasons: earlierFailures.map(({ message }) => message),
    startAt: test.startTime,
    status: status === 'skipped' ? (isTodo ? 'todo' : 'pending') : status,
    title,
  };
}

function failureMessageOf({ tests, errors }: ReportedFile): string | null {
  const block = (title: string, text: string): string => `  ● ${title}\n\n${text.replace(/^(?=.)/gm, '    ')}\n`;
  const blocks = [
    ...tests.flatMap((test) =>
      test.errors.map(({ stack }) => block([...test.ancestorTitles, test.title].join(' › '), stack)),
    ),
    ...errors.map(({ stack }) => block('Test suite failed to run', stack)),
  ];
  return blocks.length > 0 ? blocks.join('\n') : null;
}

/** Jest's `TestResult`, which is that of a file. */
export function testResultOf(file: ReportedFile, config: Untyped): Untyped {
  const { path, startTime, snapshots, errors } = file;
  const testResults = file.tests.map((test) => assertionOf(test, !!config.testLocationInResults));
  const count = (wanted: string): number => testResults.filter(({ status }) => status === wanted).length;
  const runtime = Math.round(file.durationMs);
  const outputs = [file, ...file.tests].flatMap(({ output }) => (output ? output.trimEnd() : []));
  const { written = 0, changed = 0, obsolete = 0 } = snapshots ?? {};
  return {
    console:
      outputs.length > 0 ? outputs.map((message) => ({ message, origin: `    at ${path}`, type: 'log' })) : undefined,
    displayName: file.project === undefined ? config.displayName : { name: file.project, color: 'white' },
    failureMessage: failureMessageOf(file),
    leaks: false,
    numFailingTests: count('failed'),
    numPassingTests: count('passed'),
    numPendingTests: count('pending'),
    numTodoTests: count('todo'),
    openHandles: [],
    perfStats: {
      start: startTime,
      end: startTime + runtime,
      runtime,
      slow: runtime > 1000 * (config.slowTestThreshold ?? 5),
    },
    skipped: errors.length === 0 && testResults.length > 0 && count('pending') === testResults.length,
    snapshot: {
      added: written,
      fileDeleted: false,
      matched: 0,
      unchecked: obsolete,
      uncheckedKeys: [],
      unmatched: 0,
      updated: changed,
    },
    testExecError: errors[0],
    testFilePath: path,
    testResults,
  };
}

/** Jest's `AggregatedResult`, before any file has run. */
export function emptyAggregate(numTotalTestSuites: number, startTime: number, snapshot: object): Untyped {
  return {
    ...{ numFailedTestSuites: 0, numFailedTests: 0, numPassedTestSuites: 0, numPassedTests: 0 },
    ...{ numPendingTestSuites: 0, numPendingTests: 0, numRuntimeErrorTestSuites: 0, numTodoTests: 0 },
    ...{ numTotalTestSuites, numTotalTests: 0, openHandles: [], snapshot, startTime, success: false },
    ...{ testResults: [], wasInterrupted: false },
  };
}

export function addToAggregate(aggregate: Untyped, result: Untyped): void {
  const { numFailingTests, numPassingTests, numPendingTests, numTodoTests, testExecError, skipped } = result;
  aggregate.testResults.push(result);
  aggregate.numTotalTests += result.testResults.length;
  aggregate.numFailedTests += numFailingTests;
  aggregate.numPassedTests += numPassingTests;
  aggregate.numPendingTests += numPendingTests;
  aggregate.numTodoTests += numTodoTests;
  if (testExecError) aggregate.numRuntimeErrorTestSuites++;
  const hasFailed = numFailingTests > 0 || testExecError;
  aggregate[skipped ? 'numPendingTestSuites' : hasFailed ? 'numFailedTestSuites' : 'numPassedTestSuites']++;
}

/** What `--json` prints (jest-test-result/src/formatTestResults.ts). A file with a skipped test is "focused". */
export function formatJson(aggregate: Untyped): string {
  const testResults = aggregate.testResults.map((result: Untyped) => {
    const { numFailingTests, numPendingTests, testExecError, skipped, perfStats } = result;
    const passed = skipped ? 'skipped' : numPendingTests > 0 ? 'focused' : 'passed';
    return {
      assertionResults: result.testResults,
      coverage: testExecError || skipped ? {} : undefined,
      endTime: perfStats.end,
      message: result.failureMessage ?? '',
      name: result.testFilePath,
      startTime: perfStats.start,
      status: testExecError || numFailingTests > 0 ? 'failed' : passed,
      summary: '',
    };
  });
  return `${JSON.stringify({ ...aggregate, testResults })}\n`;
}
