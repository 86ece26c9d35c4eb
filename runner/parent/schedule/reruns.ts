// A package's file may have been written to run from the root of its workspace. Where its failure suggests so, it is run
// there too, and the better result counts.
import type { TestResult } from '../../protocol/events.js';
import type { Assignment } from '../../protocol/messages.js';
import type { Retreat } from '../config/workspace.js';
import type { FileOutcome } from '../results/tally.js';
import type { Terms } from './queue.js';

const testsOf = ({ tests }: FileOutcome, wanted: TestResult['status']): TestResult[] =>
  tests.filter(({ status }) => status === wanted);

export class Reruns {
  private readonly waiting = new Map<Assignment, { first: FileOutcome; retreat: Retreat }>();

  /** The outcome that counts for a file, or else the assignment that must run before that is known. */
  settle(assignment: Assignment, outcome: FileOutcome, { retreatFor }: Terms): FileOutcome | Assignment {
    const earlier = this.waiting.get(assignment);
    if (earlier) {
      this.waiting.delete(assignment);
      if (testsOf(outcome, 'passed').length <= testsOf(earlier.first, 'passed').length) return earlier.first;
      earlier.retreat.onTaken();
      return outcome;
    }
    const failed = retreatFor ? testsOf(outcome, 'failed') : [];
    const retreat = failed.length > 0 && retreatFor?.(assignment.file, failed);
    if (!retreat) return outcome;
    const again = { ...assignment, folder: retreat.folder, isQuick: false };
    this.waiting.set(again, { first: outcome, retreat });
    return again;
  }

  /** The first outcome of a file, if this was to be its second run. */
  firstOf(assignment: Assignment): FileOutcome | undefined {
    return this.waiting.get(assignment)?.first;
  }
}
