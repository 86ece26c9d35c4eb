import type { ShownValue } from '../../src/failure/check-error.js';

export type FailureKind =
  'check' | 'error' | 'load' | 'timeout' | 'exit' | 'crash' | 'not-run' | 'subtests' | 'leftover' | 'policy' | 'type';

/** One record for checks, throws, timeouts and crashes. What is not known is null. */
export interface Failure {
  kind: FailureKind;
  severity: 'error' | 'warning';
  message: string;
  code: number | null;
  file: string | null;
  line: number | null;
  column: number | null;
  source: string | null;
  values: ShownValue[];
  detail: string | null;
  /** Both sides of a failed comparison or snapshot, printed for a diff. Only `everycheck/node` asks for them. */
  compared?: { actual: string; expected: string };
  /** The class of a thrown error. */
  name?: string;
  /** The frames in the user's own files, innermost first, or else those in dependencies. */
  stack?: string[];
  /** An error's `cause`, and the members of an `AggregateError`. */
  causes?: Failure[];
  /** The hook or other step that was running, where it was not the test itself. */
  during?: string;
  /** How many more like this one were counted but not kept. */
  omitted?: number;
}

/** A failure with every field in place. */
export function createFailure(kind: FailureKind, message: string, known?: Partial<Failure>): Failure {
  const place = { file: null, line: null, column: null };
  return { kind, severity: 'error', message, code: null, ...place, source: null, values: [], detail: null, ...known };
}

/** How many times these happened, counting the repeats that were not kept. */
export function countOf(failures: readonly Failure[]): number {
  return failures.reduce((sum, { omitted = 0 }) => sum + 1 + omitted, 0);
}
