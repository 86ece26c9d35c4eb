import type { Report } from '../protocol/events.js';
import { countOf } from '../protocol/failure.js';
import { failuresText } from './failure-text.js';
import { printable } from './terminal.js';
import { withThresholdEntries } from './thresholds.js';

const HEADING = ['file', 'name', 'status', 'durationMs', 'failures', 'warnings', 'code', 'message', 'details'];

function cell(value: string | number): string {
  if (typeof value === 'number') return String(value);
  // A spreadsheet would run these as formulas.
  const text = printable(value).replace(/^(?=\s*[=+\-@]|\t)/, "'");
  return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** CSV by RFC 4180, with one row for each test. */
export function formatCsv(report: Report): string {
  const { tests } = withThresholdEntries(report);
  const rows = tests.map(({ file, name, status, durationMs, failures, warnings, skipReason }) => [
    file,
    name,
    status,
    durationMs,
    countOf(failures),
    countOf(warnings),
    failures[0]?.code ?? '',
    failures[0]?.message ?? skipReason ?? '',
    failuresText(failures),
  ]);
  return [HEADING, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('');
}
