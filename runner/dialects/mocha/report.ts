// Plays a finished run to one of Mocha's reporters, as the events of the project's own Mocha.
import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { titlesOf } from '../../protocol/test-id.js';
import { errorOf, type ReportJob } from '../common/reporters/results.js';

// biome-ignore lint/suspicious/noExplicitAny: Mocha's own classes, in whichever version the project has
type Untyped = any;

/** Mocha's tree of suites for the results. A failure that is no test's becomes a hook. */
function treeOf(Mocha: Untyped, { report, root }: ReportJob): { top: Untyped; results: Map<Untyped, TestResult> } {
  const top = new Mocha.Suite('', new Mocha.Context(), true);
  const results = new Map<Untyped, TestResult>();
  for (const result of report.tests) {
    // Mocha does not report a test that a failed hook or `bail` kept from running.
    if (result.skipReason?.startsWith('not run')) continue;
    const file = resolve(root, result.file);
    const titles = result.id ? titlesOf(result.id) : result.name.split(' > ');
    const title = titles.pop() ?? result.name;
    const parent = titles.reduce(
      (outer, own) =>
        outer.suites.findLast((suite: Untyped) => suite.title === own && suite.file === file) ??
        Object.assign(Mocha.Suite.create(outer, own), { file }),
      top,
    );
    const runnable = new (result.id ? Mocha.Test : Mocha.Hook)(
      title,
      result.status === 'skipped' ? undefined : () => {},
    );
    if (result.id) parent.addTest(runnable);
    results.set(Object.assign(runnable, { parent, file, ctx: parent.ctx }), result);
  }
  return { top, results };
}

export async function reportForMocha(job: ReportJob): Promise<void> {
  const { reporters, report, root, startTime } = job;
  const loaded = createRequire(join(reporters.root, 'package.json'))('mocha');
  const Mocha = loaded.Suite ? loaded : loaded.default;
  const { reporter: name, reporterOption } = reporters.config;
  const mocha = new Mocha({ reporter: name, reporterOption, reporterOptions: reporterOption });
  const { top, results } = treeOf(Mocha, job);
  const stats = { suites: 0, tests: 0, passes: 0, pending: 0, failures: 0, start: new Date(startTime) };
  const runner = Object.assign(new EventEmitter(), { suite: top, total: top.total(), failures: 0, stats });
  const reporter = new mocha._reporter(runner, mocha.options);

  function play(runnable: Untyped, { status, durationMs, failures: [failure] }: TestResult): void {
    const isTest = runnable.type === 'test';
    if (status !== 'skipped') runnable.duration = Math.round(durationMs);
    runnable.state = status === 'skipped' ? 'pending' : status;
    if (isTest && status !== 'skipped') runner.emit('test', runnable);
    stats[status === 'passed' ? 'passes' : status === 'failed' ? 'failures' : 'pending']++;
    runner.failures = stats.failures;
    const error = failure && Object.assign(new Error(), errorOf(failure, root));
    runner.emit(status === 'passed' ? 'pass' : status === 'failed' ? 'fail' : 'pending', runnable, error);
    if (!isTest) return;
    stats.tests++;
    runner.emit('test end', runnable);
  }

  const bySuite = groupBy([...results.keys()], ({ parent }) => parent);
  function playSuite(suite: Untyped): void {
    if (!suite.root) stats.suites++;
    runner.emit('suite', suite);
    for (const runnable of bySuite.get(suite) ?? []) play(runnable, results.get(runnable) as TestResult);
    suite.suites.forEach(playSuite);
    runner.emit('suite end', suite);
  }

  runner.emit('start');
  playSuite(top);
  Object.assign(stats, { end: new Date(startTime + report.durationMs), duration: Math.round(report.durationMs) });
  runner.emit('end');
  if (typeof reporter.done === 'function') await new Promise((done) => reporter.done(stats.failures, done));
}
