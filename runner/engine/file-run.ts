import { type Assignment, DEFAULT_TIMEOUT, FILE_ID, type RunOptions } from '../protocol/messages.js';
import type { Activity } from './activity.js';
import { Attempt, type StepControl, type TestNode } from './attempt.js';
import { UserCode } from './frames.js';
import { type Channel, Journal } from './journal.js';
import type { ModuleControl } from './module-control.js';
import type { Overlap } from './overlap.js';
import { NO_RULES, OWN_RULES, type Rules } from './rules.js';
import { type CallSite, type TestFile, TreeNode } from './tree.js';
import { SafeMap, SafeSet } from './unpatched.js';

/** Lets mutation testing run a test again and again within one load of its file. */
export interface Repeater {
  /** Is called before a test's first attempt. */
  begin?(test: TestNode): void;
  /** Whether another attempt follows this one. Without an answer, the test's retries decide. */
  goesOn(attempt: Attempt): boolean | undefined;
}

/** What a file's run takes from the process that it is in. */
export interface Surroundings {
  readonly options: RunOptions;
  readonly channel: Channel;
  readonly activity: Activity;
  /** Present where our own loader is at work. */
  controlModules?(): ModuleControl;
  readonly repeater?: Repeater | undefined;
  /** Present in a browser. It keeps a picture of the page for a failed test, and never rejects. */
  readonly takeScreenshot?: ((attempt: Attempt) => Promise<void>) | undefined;
}

/** Restores the mocks of what has ended. Each of those methods returns an error for each mock that it could not restore. */
export interface Mocks {
  endAttempt(attempt: Attempt): readonly unknown[];
  endTest(): readonly unknown[];
  /** Also restores the mocks that tests made after they had ended. */
  endFile(): readonly unknown[];
  /** How many fake timers are waiting for the clock to be moved. */
  pendingTimers?(): number;
}

/** One run of one test file. */
export class FileRun {
  readonly options: RunOptions;
  readonly activity: Activity;
  readonly repeater: Repeater | undefined;
  readonly takeScreenshot: Surroundings['takeScreenshot'];
  readonly journal: Journal;
  readonly userCode: UserCode;
  /** The file's path as the report gives it. */
  readonly name: string;
  /** One, unless the assignment has several that share the root. */
  readonly files: readonly TestFile[];
  readonly root: TestNode;
  /** Takes the failures and output of the file's top level. */
  readonly attempt: Attempt;
  /** The tests and hooks that an earlier process has dealt with. */
  readonly settled: ReadonlySet<string>;
  /** The fixtures that last for the file, by the definitions that went into each. */
  readonly sharedFixtures = new SafeMap<string, { owner: Attempt; made: Promise<{ value: unknown }> }>();
  /** The attempts whose cleanups wait for the end of the file. */
  readonly lasting: Attempt[] = [];
  /** Present from the file's first mock. */
  mocks: Mocks | undefined;
  /** Present from the first of its tests or groups that asks to overlap. */
  overlap: Overlap | undefined;
  /** The innermost test that is running, and has no other beside it. */
  running: Attempt | undefined;
  /** How many tests are running that may have others beside them. */
  overlapping = 0;
  /** The steps that are waiting for a promise, oldest first. Some before the last may have ended. */
  readonly waiting: StepControl[] = [];
  /** While the rows of a table are being defined: where the table is. */
  tableSite: CallSite | undefined;
  isLoaded = false;
  /** The last test and hook have ended, and only work that they left pending is still running. */
  isAfterTests = false;
  hasRunTest = false;
  failedTests = 0;
  /** How many calls of `eventually` are under way. */
  polls = 0;
  /** Time spent between tests on the timers that they left. */
  timerWaitMs = 0;
  /** Time spent on the runner's own work, which counts towards no timeout. */
  offTheClockMs = 0;

  constructor(
    private readonly surroundings: Surroundings,
    readonly assignment: Assignment,
  ) {
    const { options, channel, activity, repeater } = surroundings;
    this.options = options;
    this.activity = activity;
    this.repeater = repeater;
    this.takeScreenshot = surroundings.takeScreenshot;
    this.settled = new SafeSet(assignment.settled);
    this.journal = new Journal(channel);
    const { file, files = [file], lines, linesByFile, dialect } = assignment;
    this.userCode = new UserCode(options.root, files);
    this.files = files.map((path) => ({
      path,
      name: this.userCode.relative(path),
      lines: linesByFile?.[path] ?? (path === file ? lines : undefined),
    }));
    this.name = this.userCode.relative(file);
    const rules = dialect === 'none' ? OWN_RULES : NO_RULES;
    this.root = new TreeNode<Attempt>('group', this.name, undefined, rules, {}, this.files[0]);
    this.root.isOpen = true;
    this.attempt = new Attempt(this.journal, this.root, FILE_ID, this.name);
    this.root.attempt = this.attempt;
  }

  get modules(): ModuleControl | undefined {
    return this.surroundings.controlModules?.();
  }

  /** Gives the file a dialect's rules, unless the plan has given it ours. Returns whether it did. */
  setFileRules(rules: Rules): boolean {
    if (this.assignment.dialect !== 'none') this.root.rules = rules;
    if (this.root.rules.timersAwaitedMs !== undefined) this.activity.trackTimers();
    return this.root.rules === rules;
  }

  /** Counts assertions of another library that passed. */
  countPassed(attempt: Attempt, count: number): void {
    (attempt.overlaps && !attempt.isOver ? attempt : this.journal).passed += count;
  }

  /** The time limit of a step in `node`, in milliseconds. 0 is none. */
  timeoutOf(node: TestNode): number {
    return node.inherited('timeout') ?? this.options.timeout ?? node.rules.defaultTimeout ?? DEFAULT_TIMEOUT;
  }
}
