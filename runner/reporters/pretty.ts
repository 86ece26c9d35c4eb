// The report for people.

import picocolors from 'picocolors';
import { isCi } from '../platform/ci.js';
import type { FileResult, Report, Reporter, TestResult } from '../protocol/events.js';
import type { Failure } from '../protocol/failure.js';
import { groupBy } from '../protocol/group-by.js';
import { groupBySite, type Look, siteLines } from './failure-text.js';
import { createProgress } from './progress.js';
import { createExcerpter } from './source-lines.js';
import { durationText, summaryLines } from './summary.js';
import { indent, inProject, type Output, oneLine, printable, titleOf } from './terminal.js';
import { timingLines } from './timings.js';

const MAX_REPLACEMENTS = 20;
/** More replaced workers than this slow a run down, so the causes are shown unasked. */
const FEW_REPLACEMENTS = 3;

export interface PrettyOptions {
  root: string;
  verbose?: boolean | undefined;
  quiet?: boolean | undefined;
  /** The command that runs what failed again. */
  rerun?: ((report: Report) => string | undefined) | undefined;
}

function failureBlocks(failures: readonly Failure[], label: (index: number) => string, look: Look): string[] {
  return groupBySite(failures).flatMap((site, index) => {
    const [first, ...rest] = siteLines(site, look);
    const color = site[0]?.severity === 'warning' ? look.colors.yellow : look.colors.red;
    return [`  ${color(label(index))} ${first}`, ...indent(rest, '     '), ''];
  });
}

function outputBlock(output: string | undefined, { colors }: Look): string[] {
  return output ? [...indent(printable(output).replace(/\n$/, '').split('\n'), `  ${colors.dim('│')} `), ''] : [];
}

function listing(test: TestResult, isCached: boolean, { colors }: Look): string[] {
  const { status, skipReason, durationMs, passedChecks = [], knownIssues = [] } = test;
  const mark = { passed: colors.green('pass'), failed: colors.red('fail'), skipped: colors.yellow('skip') }[status];
  const note = status === 'skipped' ? skipReason : isCached ? 'cached' : durationText(durationMs);
  return [
    `${mark} ${titleOf(test)}${note ? colors.dim(`  ${oneLine(note)}`) : ''}`,
    ...passedChecks.map(({ file, line, column, source }) =>
      `     ${colors.green('ok')} ${colors.dim(oneLine(`${file}:${line}:${column}`))}  ${oneLine(source?.replace(/\s+/g, ' ') ?? '')}`.trimEnd(),
    ),
    ...knownIssues.map((reason) => `     ${colors.yellow('known issue')} ${oneLine(reason)}`),
  ];
}

/** What a test or file that did not fail has to say. */
function remarks(subject: TestResult | FileResult, look: Look): string[] {
  const { flaky, earlierFailures = [] } = subject as TestResult;
  const { warnings, output } = subject;
  if (!flaky && warnings.length === 0 && !output) return [];
  const { colors } = look;
  const label = flaky ? colors.yellow('FLAKY') : warnings.length > 0 ? colors.yellow('WARN') : colors.dim('OUTPUT');
  return [
    `${colors.bold(label)} ${titleOf(subject)}`,
    ...(flaky || warnings.length > 0 ? [''] : []),
    ...failureBlocks(flaky ? earlierFailures : [], (index) => `${index + 1})`, look),
    ...failureBlocks(warnings, () => ' !', look),
    ...outputBlock(output, look),
  ];
}

function failed(test: TestResult, look: Look): string[] {
  return [
    `${look.colors.bold(look.colors.red('FAIL'))} ${look.colors.bold(titleOf(test))}`,
    '',
    ...failureBlocks(test.failures, (index) => `${index + 1})`, look),
    ...failureBlocks(test.warnings, () => ' !', look),
    ...outputBlock(test.output, look),
    ...(test.screenshot ? [look.colors.dim(`  Screenshot: ${oneLine(test.screenshot)}`), ''] : []),
  ];
}

function replacementLines(files: FileResult[], { colors }: Look): string[] {
  const causes = files.flatMap(({ file, replacedWorkers = [] }) => replacedWorkers.map((cause) => `${file} ${cause}`));
  const rest = causes.length - MAX_REPLACEMENTS;
  return [
    `Workers replaced: ${causes.length}`,
    ...causes.slice(0, MAX_REPLACEMENTS).map((cause) => `  ${oneLine(cause)}`),
    ...(rest > 0 ? [colors.dim(`  … and ${rest} more`)] : []),
  ];
}

/** The commonest causes, each with the first file that had it. */
function replacementSummary(files: FileResult[], { colors }: Look): string[] {
  const all = files.flatMap(({ file, replacedWorkers = [] }) => replacedWorkers.map((cause) => ({ file, cause })));
  if (all.length <= FEW_REPLACEMENTS) return [];
  const byCause = [...groupBy(all, ({ cause }) => cause)].sort(([, left], [, right]) => right.length - left.length);
  const lines = byCause.slice(0, FEW_REPLACEMENTS).map(([cause, [first, ...rest]]) => {
    const others = rest.length > 0 ? ` and ${rest.length} more` : '';
    return `  ${oneLine(`${first?.file}${others} ${cause}`)}`;
  });
  return [colors.yellow(`Workers replaced: ${all.length}, which slows the run. --verbose lists all.`), ...lines, ''];
}

function reportLines(report: Report, { verbose, quiet, rerun }: PrettyOptions, look: Look): string[] {
  const failures = report.tests.filter(({ status }) => status === 'failed');
  const others = quiet ? [] : [...report.files, ...report.tests.filter(({ status }) => status !== 'failed')];
  const command = failures.length > 0 && rerun?.(report);
  const cached = new Set(report.files.flatMap(({ file, project, cached }) => (cached ? inProject(file, project) : [])));
  const isCached = ({ file, project }: TestResult): boolean => cached.has(inProject(file, project));
  return [
    ...(verbose ? [...report.tests.flatMap((test) => listing(test, isCached(test), look)), ''] : []),
    ...(verbose ? [...replacementLines(report.files, look), ''] : []),
    ...(verbose || quiet ? [] : replacementSummary(report.files, look)),
    ...others.flatMap((subject) => remarks(subject, look)),
    ...timingLines(report.tests, look),
    // Last, so that they are on the screen when the run ends.
    ...failures.flatMap((test) => failed(test, look)),
    ...summaryLines(report, look),
    ...(command ? [`${look.colors.dim('Rerun:')} ${command}`] : []),
  ];
}

export function createPretty(output: Output, options: PrettyOptions): Reporter {
  const colors = picocolors.createColors(output.hasColor);
  const isLive = output.columns && !options.quiet && !isCi() && process.env.TERM !== 'dumb';
  const progress = isLive ? createProgress(output, { colors, excerptOf: () => undefined }) : undefined;
  return (event) => {
    progress?.(event);
    // A run without tests is wrong usage, which gets its one line elsewhere.
    if (event.type !== 'run-end' || (event.report.tests.length === 0 && !event.report.ok && !event.report.stopped))
      return;
    const look = { colors, excerptOf: createExcerpter(options.root) };
    output.write(`${reportLines(event.report, options, look).join('\n')}\n`);
  };
}
