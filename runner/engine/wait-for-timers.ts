// A test that returns with a short timer still set is given a moment before the next begins. If that next one
// brought the process down, what the timer was to check would be lost.

import type { Scope } from './current.js';
import { host } from './host.js';
import { runStep } from './step.js';
import { NativePromise } from './unpatched.js';

const MAX_PER_TEST_MS = 100;
const MAX_PER_FILE_MS = 500;
const POLL_MS = 2;
const { min } = Math;

/** Whether a test may still be given time. Counting timers takes longer the more there are, so it stops too. */
export function mayWaitForTimers({ run, attempt }: Scope): boolean {
  // Among overlapping tests nothing tells whose a timer is.
  return !!attempt.node.rules.waitsForTimers && !attempt.overlaps && run.timerWaitMs < MAX_PER_FILE_MS;
}

/** Waits until no more than `before` timers are set, within the limits above. */
export async function waitForTimers(scope: Scope, before: number): Promise<void> {
  const { run } = scope;
  const start = host.clock.now();
  const limit = min(MAX_PER_TEST_MS, MAX_PER_FILE_MS - run.timerWaitMs);
  // A step that returns at once, so that the parent blames a crash on this test and sets no timer of ours.
  const timeout = run.timeoutOf(scope.attempt.node);
  void runStep(scope, 'work left pending', timeout && MAX_PER_FILE_MS + timeout, () => undefined);
  while (run.activity.countTimers() > before && host.clock.now() - start < limit)
    await new NativePromise<void>((resolve) => host.clock.setTimeout(resolve, POLL_MS));
  run.timerWaitMs += host.clock.now() - start;
}
