import { formatPlace, type Place } from './place.js';

/** A part of a condition, and its value as text at the moment of the failure. */
export interface ShownValue {
  source: string;
  value: string;
}

interface Described extends Partial<Place> {
  message: string;
  source?: string;
  values: ShownValue[];
  detail?: string;
}

/** A failure as plain text: message, place, condition, values, detail and callers. */
export function describeFailure(error: Described, callers: string[] = []): string {
  const lines = [
    error.file && `at ${formatPlace(error)}`,
    error.source,
    ...error.values.map(({ source, value }) => `  ${source}  ${value}`),
    error.detail,
    ...callers,
  ];
  return error.message + ['', ...lines.filter(Boolean)].join('\n').replaceAll('\n', '\n  ');
}
