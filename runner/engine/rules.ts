// How one runner's tests differ from another's. Each test and group has the rules of the API that defined it, and the
// root group has those of the file. Every rule may be left out. These are the data; rule-functions.ts adds the rest.

/** The rules that are read from the root group alone. */
export interface FileRules {
  /** A file without tests is by default a program, and so itself one test. It may instead count as nothing. */
  isNeverProgram?: boolean;
  /** A file that has groups but no tests is no program. */
  groupsCountAsTests?: boolean;
  /** A `process.exitCode` that is left set fails the file, even if it has tests. */
  failsOnExitCode?: boolean;
  /** After the last test, timers that repeat or are due later than in so many milliseconds are cleared. */
  timersAwaitedMs?: number;
  /** After the last test, a timer that fires once is waited for, if that takes no more than so many milliseconds. */
  lateTimersMs?: number;
  /** `--bail` lets a file that has begun run to its end. */
  bailsBetweenFiles?: boolean;
  /** Work that is pending after the last test is not waited for, and earns no warning. */
  dropsPendingWork?: boolean;
}

export interface Rules extends FileRules {
  /** For a step with no timeout of its own, of its groups or of the run. 0 is none. */
  defaultTimeout?: number;
  /** A step that returns late, having blocked its timer, passes. It may block this much longer before it is killed. */
  overrunMs?: number;
  /** A group's own tests run before the groups inside it. */
  runsTestsFirst?: boolean;
  /** Teardown hooks of one group run last first. */
  reversesTeardown?: boolean;
  /** When a `beforeEach` hook fails or skips, the groups inside its own do not run their `afterEach` hooks. */
  skipsUnreachedTeardown?: boolean;
  /** A group or file that defines no test still runs its `beforeAll` and `afterAll` hooks. */
  runsHooksWithoutTests?: boolean;
  /** A timer that a test leaves set is given a moment to fire before the next test. */
  waitsForTimers?: boolean;
  /** An unhandled rejection ends the step of the test that it fails, as an uncaught exception does. */
  stopsOnRejection?: boolean;
  /** Tests that a failed hook keeps from running have failed, and are not merely skipped. */
  failsBlockedTests?: boolean;
  /** How many tests that are marked `concurrent` run at once, if not five. */
  maxConcurrency?: number | undefined;
}

/** The rules of `everycheck/test`. */
export const OWN_RULES: Rules = { reversesTeardown: true, skipsUnreachedTeardown: true, waitsForTimers: true };

/** Those of a file before any dialect has claimed it. */
export const NO_RULES: Rules = {};
