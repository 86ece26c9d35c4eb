// A test that returns with a short timer still set is given a moment before the next begins. If that next one
// brought the process down, what the timer was to check would be lost.

import { NativePromise, now, setTimeout } from '../../platform/originals.js';
import { countTimers } from './activity.js';
import type { Entry } from './attempt.js';
import { runStep } from './step.js';

const MOST_PER_TEST_MS = 100;
const MOST_PER_FILE_MS = 500;
const POLL_MS = 2;

/** Waits until no more than `before` timers are set, within the limits above. */
export async function linger(entry: Entry, before: number): Promise<void> {
  const { session } = entry;
  const start = now();
  const limit = Math.min(MOST_PER_TEST_MS, MOST_PER_FILE_MS - session.lingeredMs);
  if (limit <= 0) return;
  // A step that returns at once, so that the parent charges a crash to this test and sets no timer of ours.
  void runStep(
    entry,
    'work left pending',
    session.timeoutOf(entry.node) && MOST_PER_FILE_MS + session.timeoutOf(entry.node),
    () => undefined,
  );
  while (countTimers() > before && now() - start < limit)
    await new NativePromise((resolve) => setTimeout(resolve, POLL_MS));
  session.lingeredMs += now() - start;
}
