import { refute } from '../../../src/predicates/detail.js';
import { loadSnapshots } from './load.js';

/** The type of `snapshot`. */
export interface SnapshotPredicate {
  /** `name` is added to the test's name. `file` is a file of its own, from the test file's folder. */
  (value: unknown, options?: { name?: string | undefined; file?: string | undefined }): boolean;
  /**
   * Whether a value prints as the text beside it, which the runner writes in.
   * @example check(snapshot.inline(total(cart), `120`));
   */
  inline(value: unknown, text?: string): boolean;
}

function verdictOf(detail: string | undefined): boolean {
  return detail === undefined || refute(() => detail);
}

export const snapshot: SnapshotPredicate = Object.assign(
  (value: unknown, options?: unknown) => verdictOf(loadSnapshots().explainSnapshot(value, options)),
  { inline: (value: unknown, text?: unknown) => verdictOf(loadSnapshots().explainInline(value, text)) },
);
