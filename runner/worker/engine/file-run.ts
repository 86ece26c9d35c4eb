import { relativePath } from '../../../compiler/project/paths.js';
import { type Assignment, DEFAULT_TIMEOUT, type Message, type RunOptions } from '../../protocol/messages.js';
import type { Entry } from './attempt.js';
import { TestNode } from './tree.js';

/** Where messages go. What has been flushed survives a crash. */
export interface Channel {
  send(message: Message): void;
  flush(): void;
  /** Gives a test what was written straight to the descriptors of stdout and stderr. */
  collectOutput?(entry: Entry): void;
}

/** The state of the one file that is being run. */
export class Session {
  /** The file's path as the report gives it. */
  readonly name: string;
  readonly root: TestNode;
  /** The test that began last, while it runs. */
  running: Entry | undefined;
  /** The lines of the tests that `file:LINE` chose. */
  chosenLines: number[] | undefined;
  isLoaded = false;
  hasRunTest = false;
  hasPassedCheck = false;
  failedTests = 0;
  /** Checks that passed since the last message which carried the count. */
  passed = 0;
  outputLength = 0;
  lingeredMs = 0;
  serial = 0;
  /** Entries that have counted failures which the parent has not heard of. */
  readonly behind = new Set<Entry>();

  constructor(
    readonly options: RunOptions,
    readonly assignment: Assignment,
    readonly channel: Channel,
  ) {
    this.name = relativePath(options.root, assignment.file);
    this.root = new TestNode('group', this.name, undefined, {}, {});
    this.root.isOpen = true;
  }

  takePassed(): number {
    const { passed } = this;
    this.hasPassedCheck ||= passed > 0;
    this.passed = 0;
    return passed;
  }

  /** The time limit of a step in `node`, in milliseconds. 0 is none. */
  timeoutOf(node: TestNode): number {
    const fallback = node.dialect.isUntimed ? 0 : DEFAULT_TIMEOUT;
    return node.inherited('timeout') ?? this.options.timeout ?? fallback;
  }
}

export let session: Session;

export function openSession(options: RunOptions, assignment: Assignment, channel: Channel): Session {
  session = new Session(options, assignment, channel);
  return session;
}
