import type { Failure, FailureKind } from './events.js';

/** A failure with every field in place. */
export function createFailure(kind: FailureKind, message: string, known?: Partial<Failure>): Failure {
  const place = { file: null, line: null, column: null };
  return { kind, severity: 'error', message, code: null, ...place, source: null, values: [], detail: null, ...known };
}

/** How many times these happened, counting the repeats that were not kept. */
export function countOf(failures: readonly Failure[]): number {
  return failures.reduce((sum, { omitted = 0 }) => sum + 1 + omitted, 0);
}
