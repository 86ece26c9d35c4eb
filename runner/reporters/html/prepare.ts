import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from '../../platform/attempt.js';
import type { FileResult, Report, TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { plural } from '../../protocol/plural.js';
import { type Look, PLAIN } from '../failure-text.js';
import type { PrettyOptions } from '../pretty.js';
import { createExcerpter } from '../source-lines.js';
import { summaryLines } from '../summary.js';
import { oneLine, printable } from '../terminal.js';
import { sitesOf } from './explain.js';
import type { PageData, PageFile, PageTest, Remarks } from './page-data.js';

const unlessEmpty = <Item>(items: Item[]): Item[] | undefined => (items.length > 0 ? items : undefined);

function remarksOf(
  subject: Partial<Omit<TestResult & FileResult, 'passedChecks'>>,
  excerptOf: Look['excerptOf'],
): Remarks {
  const { failures = [], warnings = [], earlierFailures = [], knownIssues = [], replacedWorkers = [] } = subject;
  const notes = [
    ...(subject.skipReason ? [`Skipped: ${subject.skipReason}`] : []),
    ...knownIssues.map((reason) => `Known issue: ${reason}`),
    ...replacedWorkers.map((cause) => `Its worker was replaced: it ${cause}`),
  ];
  return {
    sites: unlessEmpty([
      ...sitesOf(failures, 'failure', excerptOf),
      ...sitesOf(warnings, 'warning', excerptOf),
      ...sitesOf(subject.flaky ? earlierFailures : [], 'earlier attempt', excerptOf),
    ]),
    notes: unlessEmpty(notes.map(oneLine)),
    output: subject.output && printable(subject.output),
  };
}

/** A report that was made on another machine may name a file that is not here, or is no picture. */
function readScreenshot(root: string, { screenshot }: TestResult): string | undefined {
  const bytes = screenshot && attempt(() => readFileSync(resolve(root, screenshot)));
  return bytes && bytes.toString('latin1', 1, 4) === 'PNG' ? bytes.toString('base64') : undefined;
}

function verdictOf({ ok, counts, stopped, tests, missedThresholds, diagnoses }: Report): string {
  const noun = tests.some(({ timing }) => timing) ? 'benchmark' : 'test';
  if (counts.failed > 0) return `${plural(counts.failed, noun)} failed`;
  if (stopped) return 'The run did not finish';
  if (missedThresholds) return 'Coverage is too low';
  if (diagnoses?.length) return `${plural(diagnoses.length, noun)} can fail`;
  return ok && counts.passed > 0 ? `${plural(counts.passed, noun)} passed` : 'No tests ran';
}

/** Turns a report into what the page shows. */
export function preparePage(report: Report, { root, rerun }: PrettyOptions): PageData {
  const excerptOf = createExcerpter(root);
  const testsByFile = groupBy(report.tests, ({ file }) => file);
  const prepareTest = (test: TestResult): PageTest => {
    const { name, status, durationMs, flaky, timing } = test;
    const screenshot = readScreenshot(root, test);
    return { name: oneLine(name), status, durationMs, flaky, timing, screenshot, ...remarksOf(test, excerptOf) };
  };
  const prepareFile = (result: FileResult & { project?: string }): PageFile => {
    const { file, project, durationMs, worker, startMs } = result;
    const tests = (testsByFile.get(file) ?? []).map(prepareTest);
    // A name may have several entries, as that for failures of the run itself does. Its tests are shown once.
    testsByFile.delete(file);
    const names = { file: oneLine(file), project: project && oneLine(project) };
    return { ...names, durationMs, worker, startMs, tests, ...remarksOf(result, excerptOf) };
  };
  return {
    ok: report.ok,
    verdict: verdictOf(report),
    counts: report.counts,
    facts: summaryLines(report, PLAIN),
    rerun: rerun?.(report),
    files: report.files.map(prepareFile),
  };
}
