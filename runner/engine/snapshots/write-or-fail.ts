// Decides what becomes of one snapshot: it matches, is to be written, or fails.
import type { Target } from '../../protocol/snapshot-edits.js';
import type { Scope } from '../current.js';
import type { FileRun } from '../file-run.js';
import type { Style } from './style.js';

/** Why a snapshot failed. */
export interface Mismatch {
  message: string;
  actual: string;
  /** Nothing if none is stored. */
  expected: string | undefined;
}

export interface Comparison extends Omit<Mismatch, 'message'> {
  /** What the message calls the snapshot. */
  title: string;
  isSame: boolean;
}

/** What a known issue or an expected failure gives is known to be wrong, so it is never stored. */
const isKnownWrong = ({ excused, attempt }: Scope): boolean => !!excused || attempt.expectsFailures;

/** Whether this run writes a snapshot that is missing. */
export function writesMissing({ options }: FileRun, { writesMissing: when }: Style): boolean {
  return !!options.updatesSnapshots || when === 'always' || (when === 'outside CI' && !options.isCi);
}

export function mayWrite(scope: Scope, style: Style, isMissing: boolean): boolean {
  const { run } = scope;
  return !isKnownWrong(scope) && (isMissing ? writesMissing(run, style) : !!run.options.updatesSnapshots);
}

function messageOf(scope: Scope, style: Style, { title, expected }: Comparison): string {
  if (isKnownWrong(scope))
    return `${title} ${expected === undefined ? 'is missing' : 'differs'}, and none is written for a known issue.`;
  if (expected !== undefined) return `${title} differs. If the change is right, run everycheck --update.`;
  const reason = style.writesMissing === 'outside CI' ? ', and none is written where CI is set' : '';
  return `${title} is missing${reason}. Run everycheck --update to write it.`;
}

/** Asks the parent to store `text` where that is allowed and needed, and otherwise returns the mismatch, if any. */
export function writeOrFail(
  scope: Scope,
  style: Style,
  comparison: Comparison,
  text: string,
  targetOf: () => Target,
): Mismatch | undefined {
  const { attempt } = scope;
  const { isSame, actual, expected } = comparison;
  const isMissing = expected === undefined;
  if (!mayWrite(scope, style, isMissing))
    return isSame ? undefined : { message: messageOf(scope, style, comparison), actual, expected };
  const change = isSame ? 'same' : isMissing ? 'written' : 'changed';
  attempt.send({ type: 'snapshot', id: attempt.id, edit: { target: targetOf(), change, text } });
  return undefined;
}
