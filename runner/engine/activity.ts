/** Knows what work the tests have left pending. The host provides it. */
export interface Activity {
  /** How many timers have ever been set. */
  readonly timersSet: number;
  /** If set, `dropTimers` clears the timers that repeat, or are due later than in so many milliseconds. */
  dropsTimersAfter: number | undefined;
  /** How many timers are set now. */
  countTimers(): number;
  /** How many timers are known not to be due within `ms`. None is known unless `dropsTimersAfter` is set. */
  countTimersBeyond(ms: number): number;
  /** Clears the timers that are not worth waiting for. Returns whether one of them would have repeated for ever. */
  dropTimers(): boolean;
  /** Stops counting as pending the message ports that nothing can write to. */
  releasePorts(): void;
  /** The kinds of work that are pending, such as "a socket". */
  describePending(): string[];
  /** Waits until the event loop has nothing left to do, and says whether that came within `ms`. */
  waitForIdle(ms: number): Promise<boolean>;
}
