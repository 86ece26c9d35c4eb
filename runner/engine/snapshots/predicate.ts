import type { Compared } from '../../../src/predicates/compared.js';
import { refute } from '../../../src/predicates/detail.js';
import { loadSnapshots } from './load.js';

export interface SnapshotOptions {
  /** Added to the test's name. */
  name?: string | undefined;
  /** A file of its own, from the test file's folder. */
  file?: string | undefined;
  /** Properties that the value must have. A placeholder among them is stored in place of what it stands for. */
  mask?: object | undefined;
}

/** The type of `snapshot`. */
export interface SnapshotPredicate {
  (value: unknown, options?: SnapshotOptions): boolean;
  /**
   * Whether a value prints as the text beside it, which the runner writes in.
   * @example check(snapshot.inline(total(cart), `120`));
   */
  inline(value: unknown, text?: string): boolean;
}

/** What is wrong with a snapshot. */
export interface Finding {
  detail: string;
  compared?: Compared | undefined;
}

function verdictOf(finding: Finding | undefined): boolean {
  return !finding || refute(() => finding.detail, undefined, finding.compared);
}

export const snapshot: SnapshotPredicate = Object.assign(
  (value: unknown, options?: unknown) => verdictOf(loadSnapshots().explainSnapshot(value, options)),
  { inline: (value: unknown, text?: unknown) => verdictOf(loadSnapshots().explainInline(value, text)) },
);
