// The entries of a tally: one for each test, and one for each hook, group or file that had something to say.
import type { TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { FILE_ID } from '../../protocol/messages.js';

export interface Entry {
  /** The node id that messages use. */
  id: string;
  result: TestResult;
  /** A hook, a group or the file, which is shown only if it fails. */
  isAside: boolean;
  hasStarted: boolean;
  isEnded: boolean;
  passedChecks: number;
  /** The failures of an aside, which a file that is loaded again repeats. */
  reported?: Set<string>;
  /** What its property is trying. */
  input?: string | undefined;
}

/** What is known of an entry before it has run. */
export type Heading = Pick<TestResult, 'id' | 'file' | 'project' | 'name' | 'line' | 'column'>;

export class Entries {
  private readonly byId = new Map<string, Entry>();
  /** The ids directly below each id, for a retry to forget. */
  private readonly below = new Map<string, Set<string>>();
  /** After a process was lost: the tests that were still to run, by name, last first. */
  private waiting = new Map<string, Entry[]>();
  private displaced = 0;

  constructor(file: Heading) {
    this.add(FILE_ID, file, true);
  }

  get all(): Entry[] {
    return [...this.byId.values()];
  }

  /** An id that is not known means the file. */
  get(id: string): Entry {
    return this.byId.get(id) ?? (this.byId.get(FILE_ID) as Entry);
  }

  add(id: string, heading: Heading, isAside: boolean): void {
    if (this.byId.has(id)) return;
    // Spreading the heading into a new object takes several times as long, which shows in a large suite.
    const result: TestResult = Object.assign(heading, {
      status: 'passed' as const,
      durationMs: 0,
      failures: [],
      warnings: [],
    });
    this.byId.set(id, { id, result, isAside, hasStarted: false, isEnded: false, passedChecks: 0 });
    for (let own = id, end = id.lastIndexOf('.'); end > 0; end = own.lastIndexOf('.')) {
      const parent = own.slice(0, end);
      this.below.set(parent, (this.below.get(parent) ?? new Set<string>()).add(own));
      own = parent;
    }
  }

  /** Loaded again, a file may not have the tests that it had. A result must never go to another test's name. */
  addTest(id: string, heading: Heading): void {
    const known = this.byId.get(id);
    if (known && known.result.name !== heading.name) {
      this.byId.delete(id);
      known.id = `displaced ${this.displaced++}`;
      this.byId.set(known.id, known);
    }
    if (!this.byId.has(id)) this.forgetMoved(heading.name);
    this.add(id, heading, false);
  }

  /** Drops the entry of a test that has come back under another id. */
  private forgetMoved(name: string): void {
    const namesakes = this.waiting.get(name) ?? [];
    while (namesakes.at(-1)?.isEnded) namesakes.pop();
    const moved = namesakes.pop();
    if (moved) this.byId.delete(moved.id);
  }

  forgetBelow(id: string): void {
    for (const child of this.below.get(id) ?? []) {
      this.forgetBelow(child);
      // Its checks were made, though its result is gone.
      this.get(id).passedChecks += this.byId.get(child)?.passedChecks ?? 0;
      this.byId.delete(child);
    }
    this.below.delete(id);
  }

  /** Prepares for the file to be loaded again. Returns whether any test is still without a result. */
  expectReload(): boolean {
    const unended = this.all.filter(({ isAside, isEnded }) => !isAside && !isEnded);
    this.waiting = groupBy(unended.reverse(), ({ result }) => result.name);
    return unended.length > 0;
  }
}
