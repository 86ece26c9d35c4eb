import type { CheckError } from './check-error.js';
import { formatPlace } from './place.js';

/** A failure as plain text: message, place, condition, values and detail. */
export function describeFailure(error: CheckError): string {
  const lines = [
    error.file && `at ${formatPlace(error)}`,
    error.source,
    ...error.values.map(({ source, value }) => `  ${source}  ${value}`),
    error.detail,
  ];
  return error.message + ['', ...lines.filter(Boolean)].join('\n').replaceAll('\n', '\n  ');
}
