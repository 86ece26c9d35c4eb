import { placesOf } from '../failure/place.js';
import { sharedState } from '../failure/state.js';

const MAX_DETAILS = 3;
/** How far below its check a predicate may stand, where no transform gave the condition's extent. */
const ASSUMED_LINES = 20;

/**
 * Leaves a false predicate's findings for the check that it is about to fail, and returns false.
 * `origin` holds the predicate's stack. A check claims the text only if that stack passes through its own
 * arguments, so a predicate used in an earlier `if` never explains an unrelated failure.
 */
export function refute(describe: () => string, origin: Error = new Error()): false {
  const state = sharedState();
  state.busy = true;
  state.details = (state.details ?? []).slice(1 - MAX_DETAILS);
  state.details.push((check, lines = ASSUMED_LINES) => {
    const inside =
      !check ||
      placesOf(origin).some(
        ({ file, line, column }) =>
          file === check.file &&
          (line === check.line ? column >= check.column : line > check.line && line <= check.line + lines),
      );
    return inside ? describe() : undefined;
  });
  return false;
}
