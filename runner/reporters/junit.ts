import type { FileResult, Report, TestResult } from '../protocol/events.js';
import { groupBy } from '../protocol/group-by.js';
import { failuresText, headline } from './failure-text.js';
import { inProject, printable } from './terminal.js';
import { withThresholdEntries } from './thresholds.js';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#10;',
  '\t': '&#9;',
};

function escapeText(text: string, special = /[&<>]/g): string {
  return printable(text).replace(special, (character) => ENTITIES[character] as string);
}

function open(tag: string, attributes: Record<string, string | number>): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeText(String(value), /[&<>"\n\t]/g)}"`,
  );
  return `<${tag}${pairs.join('')}`;
}

function textElement(tag: string, text: string | undefined, attributes = {}): string[] {
  return text ? [`${open(tag, attributes)}>${escapeText(text)}</${tag}>`] : [];
}

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

function totals(tests: TestResult[], ms: number): Record<string, string | number> {
  const count = (wanted: string): number => tests.filter(({ status }) => status === wanted).length;
  return { tests: tests.length, failures: count('failed'), errors: 0, skipped: count('skipped'), time: seconds(ms) };
}

function testCase(test: TestResult, classname: string): string[] {
  const { file, name, status, durationMs, failures, warnings, output, skipReason } = test;
  const [first] = failures;
  const attempts = (test.flaky && test.earlierFailures) || [];
  const children = [
    ...(first ? textElement('failure', failuresText(failures), { message: headline(first), type: first.kind }) : []),
    ...(status === 'skipped' ? [`${open('skipped', { message: skipReason ?? '' })}/>`] : []),
    // Maven's Surefire has these two elements for the attempts that failed, and many readers know them.
    ...attempts.flatMap((failure) =>
      textElement(first ? 'rerunFailure' : 'flakyFailure', failuresText([failure]), {
        message: headline(failure),
        type: failure.kind,
      }),
    ),
    ...textElement('system-out', output),
    ...textElement('system-err', failuresText(warnings)),
  ];
  const start = `    ${open('testcase', { name, classname, file, time: seconds(durationMs) })}`;
  return children.length > 0
    ? [`${start}>`, ...children.map((child) => `      ${child}`), '    </testcase>']
    : [`${start}/>`];
}

/** Readers of JUnit keep one result for each name, so a repeated one is numbered. */
function withDistinctNames(tests: TestResult[]): TestResult[] {
  const taken = new Set(tests.map(({ name }) => printable(name)));
  const lastNumbers = new Map<string, number>();
  return tests.map((test) => {
    const name = printable(test.name);
    let number = (lastNumbers.get(name) ?? 0) + 1;
    while (number > 1 && taken.has(`${name} (${number})`)) number++;
    lastNumbers.set(name, number);
    return number === 1 ? test : { ...test, name: `${name} (${number})` };
  });
}

/** JUnit XML: a suite for each file of each project, and one `<failure>` for each failed test, holding all its failures. */
export function formatJunit(given: Report): string {
  const report = withThresholdEntries(given);
  const suiteOf = ({ file, project }: FileResult | TestResult): string => inProject(file, project);
  const testsByFile = groupBy(report.tests, suiteOf);
  const runs = groupBy(report.files, ({ file }) => file);
  const suites = [...groupBy(report.files, suiteOf)].flatMap(([name, [result]]) => {
    const { file, project, durationMs, output, warnings, cached } = result as FileResult;
    // Readers follow a test by its class, which therefore has the project only where the file does not tell.
    const classname = runs.get(file)?.some((other) => other.project !== project) ? name : file;
    const tests = withDistinctNames(testsByFile.get(name) ?? []);
    return [
      `  ${open('testsuite', { name, ...(project && { package: project }), ...totals(tests, durationMs) })}>`,
      ...(cached ? ['    <properties><property name="cached" value="true"/></properties>'] : []),
      ...tests.flatMap((test) => testCase(test, classname)),
      ...[...textElement('system-out', output), ...textElement('system-err', failuresText(warnings))].map(
        (line) => `    ${line}`,
      ),
      '  </testsuite>',
    ];
  });
  const start = `${open('testsuites', { name: 'everycheck', ...totals(report.tests, report.durationMs) })}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', start, ...suites, '</testsuites>', ''].join('\n');
}
