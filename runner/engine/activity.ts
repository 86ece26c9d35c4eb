export interface PendingTimer {
  dueInMs: number;
  repeats: boolean;
  /** It has not been unreferenced. */
  holdsProcess: boolean;
}

/** Knows what work the tests have left pending. The host provides it. */
export interface Activity {
  /** How many timers have ever been set. */
  readonly timersSet: number;
  /** From now on keeps the timers that are set, for `dropTimers` and `countTimersBeyond`. */
  trackTimers(): void;
  /** How many timers are set now. */
  countTimers(): number;
  /** How many tracked timers are not due within `ms`. */
  countTimersBeyond(ms: number): number;
  /** The tracked timers that are still set. */
  listTimers?(): PendingTimer[];
  /** Clears the tracked timers that repeat, or are not due within `ms`. Returns whether one of them repeats. */
  dropTimers(ms: number): boolean;
  /** Stops counting as pending the message ports that nothing can write to. */
  releasePorts(): void;
  /** The kinds of work that are pending, such as "a socket". */
  describePending(): string[];
  /** Waits until the event loop has nothing left to do, and says whether that came within `ms`. */
  waitForIdle(ms: number): Promise<boolean>;
}
