import { placesOf } from '../failure/place.js';
import { sharedState } from '../failure/state.js';
import { type Compared, noteCompared } from './compared.js';

const MAX_DETAILS = 3;
/** How far below its check a predicate may stand, where no transform gave the condition's extent. */
const ASSUMED_LINES = 20;

/**
 * Leaves a predicate's findings for the check around it, which shows them if it fails.
 * `origin` holds the predicate's stack. A check takes the text only if that stack passes through its own
 * arguments, so a predicate used in an earlier `if` never explains an unrelated failure.
 */
function leaveDetail(describe: () => string, origin: Error, compared?: Compared): void {
  const state = sharedState();
  state.busy = true;
  state.details = (state.details ?? []).slice(1 - MAX_DETAILS);
  state.details.push((check, lines = ASSUMED_LINES, error = undefined) => {
    const inside =
      !check ||
      placesOf(origin).some(
        ({ file, line, column }) =>
          file === check.file &&
          (line === check.line ? column >= check.column : line > check.line && line <= check.line + lines),
      );
    if (inside && compared && error) noteCompared(error, compared);
    return inside ? describe() : undefined;
  });
}

/** A predicate's verdict of false, with its reason. */
export function refute(describe: () => string, origin: Error = new Error(), compared?: Compared): false {
  leaveDetail(describe, origin, compared);
  return false;
}

/** A predicate's verdict of true, with what it saw, for a check that negates it. */
export function confirm(describe: () => string, origin: Error = new Error()): true {
  leaveDetail(describe, origin);
  return true;
}
