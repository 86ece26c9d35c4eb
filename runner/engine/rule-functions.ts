// The rules that are functions, by which a dialect takes over a decision or a part of the run. They are declared apart
// from rules.ts, since they name the types that hold rules.
import type { Attempt, TestNode } from './attempt.js';
import type { Scope } from './current.js';
import type { FileRun } from './file-run.js';

/** A test or group that is part of the run. */
export interface Planned {
  readonly node: TestNode;
  /** Why a test is not run. */
  readonly skip: string | undefined;
  /** In running order. Tests that a filter leaves out, or that an earlier process has run, are not among them. */
  readonly children: readonly Planned[];
  /** Whether it, or anything in it, runs. */
  readonly runs: boolean;
}

/** A group whose turn has come. Children that the dialect leaves unstarted are reported as not run. */
export interface GroupRun extends Planned {
  readonly run: FileRun;
  /** Whether a child is marked `concurrent`, and is not being run alone to find the cause of a crash. */
  isConcurrent(child: Planned): boolean;
  /** Runs one child, or a test further down. One that is skipped or blocked only gets its result. */
  runChild(child: Planned): Promise<void>;
  /** Runs the children that have not been started, the concurrent ones together, and then the retries that were put off. */
  runChildren(): Promise<void>;
  /** Plans the children that it has gained since its turn came. Each must be given to `runChild`. */
  planAdded(): Planned[];
}

/**
 * What follows an attempt at a test.
 * - `retry`: another attempt replaces this one and its failures.
 * - `retry-later`: the same, after the other children of its group.
 * - `repeat`: another attempt follows, the failures stay, and retries and snapshots are counted from the start.
 */
export type NextAttempt = 'end' | 'retry' | 'retry-later' | 'repeat';

/** An uncaught exception or an unhandled rejection. */
export interface Uncaught {
  run: FileRun;
  error: unknown;
  isRejection: boolean;
  /** The promise that was rejected. */
  promise: Promise<unknown> | undefined;
  /** A step was waiting. If not, it came in a turn of the event loop that the engine takes between tests. */
  isInStep: boolean;
  /** The test, hook or file whose code started what failed. */
  origin: Attempt;
  /** The tests have their own listener for such errors. */
  isHeard: boolean;
}

/** Who fails by an uncaught error. With `file`, no retry forgives it and the running test goes on. */
export type UncaughtVerdict = 'origin' | 'running' | 'file' | 'warn' | 'ignore';

declare module './rules.js' {
  interface FileRules {
    /** How many fake timers are pending, for the message of a test that never settles. */
    countFakeTimers?(run: FileRun): number;
    /** Comes before the first hook of every attempt in the file, whichever API defined its test. */
    beginAttempt?(scope: Scope): void;
    /** Comes after its last hook and cleanup. */
    endAttempt?(scope: Scope): void;
  }

  interface Rules {
    /** Whether a test is no part of the run at all, like one that `--grep` misses. It is asked of subtests too. */
    leavesOut?(run: FileRun, test: TestNode): boolean;
    /** Replaces the engine's handling of `.only`, for a test that is not marked as skipped. */
    skipReasonOf?(run: FileRun, test: TestNode): string | undefined;
    /** The order of a group's children, unless ids or `--seed` give one. */
    order?(run: FileRun, group: TestNode, children: readonly TestNode[]): TestNode[];
    /** Replaces the running of a group's hooks and children. It is not called for a blocked group, or under `--list`. */
    runGroup?(group: GroupRun): Promise<void>;
    /** Replaces the running of a test's hooks, fixtures and function. The attempt's cleanups follow it. */
    runAttempt?(scope: Scope): Promise<void>;
    /** Decides what follows an attempt, which it may still fail. `retriesLeft` goes by the option `retries`. */
    afterAttempt?(scope: Scope, retriesLeft: number): NextAttempt | Promise<NextAttempt>;
    /** Is shown what a test or hook threw, and an error for each timeout. */
    onFailure?(scope: Scope, error: unknown): void;
    /** Is asked of the origin's rules. The default is `origin`. A failed `ensure` always fails its origin. */
    onUncaught?(uncaught: Uncaught): UncaughtVerdict;
    /** What `process.exit` throws, in place of failing the test. */
    exitError?(code: unknown): Error;
  }
}
