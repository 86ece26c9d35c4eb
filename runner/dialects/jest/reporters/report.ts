// Calls Jest's reporters, its results processor and `--json`, in Jest's order (jest-core/src/{TestScheduler,runJest}.ts).
import { Dispatcher, loadReporter, type Untyped } from '../../common/reporters/custom.js';
import { coverageMapOf, deliver, filesOf, type ReportJob, snapshotSummaryOf } from '../../common/reporters/results.js';
import { addToAggregate, emptyAggregate, formatJson, testResultOf } from './results.js';

export async function reportForJest(job: ReportJob): Promise<void> {
  const { reporters, report, startTime } = job;
  const { list, config, resultsProcessor } = reporters;
  const { globalConfig = config, projectConfig = config } = config as Untyped;
  const dispatcher = new Dispatcher();
  for (const { name, options } of list.filter(({ kind }) => kind === 'module')) {
    const context = { firstRun: true, previousSuccess: true };
    await dispatcher.add(name, async () => new (await loadReporter(name, reporters))(globalConfig, options, context));
  }

  const files = filesOf(job);
  const context = { config: projectConfig };
  let aggregate = emptyAggregate(files.length, startTime, snapshotSummaryOf(report));
  await dispatcher.call('onRunStart', aggregate, { estimatedTime: 0, showStatus: false });
  for (const file of files) {
    const test = { context, path: file.path, duration: undefined };
    const result = testResultOf(file, { ...globalConfig, ...projectConfig });
    await dispatcher.call(['onTestFileStart', 'onTestStart'], test);
    for (const assertion of result.testResults.filter(({ status }: Untyped) => status !== 'pending')) {
      const { ancestorTitles, fullName, title, startAt, status } = assertion;
      if (status !== 'todo')
        await dispatcher.call('onTestCaseStart', test, { ancestorTitles, fullName, title, startedAt: startAt });
      await dispatcher.call('onTestCaseResult', test, assertion);
    }
    addToAggregate(aggregate, result);
    await dispatcher.call(['onTestFileResult', 'onTestResult'], test, result, aggregate);
  }
  aggregate.wasInterrupted = report.stopped?.reason === 'signal';
  aggregate.coverageMap = coverageMapOf(job);
  await dispatcher.call('onRunComplete', new Set([context]), aggregate);
  const errors = (await dispatcher.call('getLastError')).filter(Boolean);
  for (const error of errors)
    process.stderr.write(`everycheck: a reporter fails the run: ${(error as Error).message ?? error}\n`);
  aggregate.success = report.ok && errors.length === 0 && !process.exitCode;

  if (resultsProcessor) {
    const call = async (): Promise<unknown> => (await loadReporter(resultsProcessor, reporters))(aggregate);
    aggregate = (await dispatcher.attempt(resultsProcessor, call)) ?? aggregate;
  }
  for (const { kind, name, file } of list)
    if (kind === 'built-in' && name === 'json') deliver(formatJson(aggregate), file);
  if (report.ok && !aggregate.success) process.exitCode = 1;
}
