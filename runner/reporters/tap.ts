import type { Report, TestResult } from '../protocol/events.js';
import { failuresText, placeText } from './failure-text.js';
import { oneLine, printable, titleOf } from './terminal.js';
import { withThresholdEntries } from './thresholds.js';

/** A final brace would open a subtest. */
const escapeText = (text: string): string =>
  oneLine(text)
    .replace(/[\\#]/g, '\\$&')
    .replace(/\{\s*$/, '{…');

/** JSON's strings are YAML's too, and keep whatever a message holds on one line. */
function diagnostics({ failures, warnings, output, flaky, durationMs }: TestResult): string[] {
  const [first] = failures;
  const fields = Object.entries({
    message: first?.message,
    at: first && placeText(first),
    failures: first && failuresText(failures),
    warnings: failuresText(warnings),
    output,
  }).flatMap(([key, value]) => (value ? `${key}: ${JSON.stringify(printable(value))}` : []));
  if (flaky) fields.push('flaky: true');
  return fields.length > 0 ? ['---', ...fields, `duration_ms: ${durationMs}`, '...'].map((line) => `  ${line}`) : [];
}

/** TAP version 14, with one test point for each test. */
export function formatTap(report: Report): string {
  const { tests, files, ok } = withThresholdEntries(report);
  const points = tests.flatMap((test, index) => {
    const title = escapeText(titleOf(test));
    const directive = test.status === 'skipped' ? ` # SKIP ${escapeText(test.skipReason ?? '')}`.trimEnd() : '';
    return [`${test.status === 'failed' ? 'not ok' : 'ok'} ${index + 1} - ${title}${directive}`, ...diagnostics(test)];
  });
  const warnings = files.flatMap((file) => file.warnings.map(({ message }) => `# warning: ${oneLine(message)}`));
  const cached = files.flatMap((file) => (file.cached ? `# cached: ${oneLine(titleOf(file))}` : []));
  const ending =
    !ok && tests.every(({ status }) => status !== 'failed')
      ? ['Bail out! The run had no tests, did not finish, or has a diagnosis.']
      : [];
  return `${['TAP version 14', ...points, ...warnings, ...cached, ...ending, `1..${tests.length}`].join('\n')}\n`;
}
