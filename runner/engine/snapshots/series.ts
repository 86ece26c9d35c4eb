// The snapshots under one label, such as "cart > adds", are numbered in the order of the file's tests. Tests of one
// name share a series, so a test knows its numbers only once those before it have run to their end.
import type { Attempt, TestNode } from '../attempt.js';
import type { Scope } from '../current.js';
import { isWhole, type Names } from './names.js';

/** One call of a snapshot matcher. */
export interface Take {
  scope: Scope;
  /** Nothing for a snapshot that is kept elsewhere, and only uses up a number. */
  text: string | undefined;
  /** Nothing if it was not known when the snapshot was taken. */
  number: number | undefined;
  hasFailed?: boolean;
}

/** A take at the end of the file. `certain` is how many numbers are sure, if its own is not. */
export type Numbered = [take: Take, number: number, certain: number | undefined];

export class Series {
  private readonly takes = new Map<Attempt | undefined, Take[]>();
  /** The names of the tests that came here. There are two if a snapshot's own name makes up another test's. */
  private readonly testNames: string[] = [];
  /** How many tests are known to be done, and the numbers that they used. */
  private done = { tests: 0, numbers: 0 };

  constructor(private readonly names: Names) {}

  /** The numbers that are known to belong to other tests. */
  get used(): number {
    return this.done.numbers;
  }

  private takesOf({ attempt }: TestNode): Take[] {
    return (!attempt?.isSuperseded && this.takes.get(attempt)) || [];
  }

  private isNext(node: TestNode): boolean {
    const tests = this.names.testsNamed(this.testNames);
    for (let test = tests[this.done.tests]; test !== node; test = tests[++this.done.tests]) {
      if (!test || !(test.attempt?.isSuperseded || (test.attempt?.isOver && isWhole(test)))) return false;
      this.done.numbers += this.takesOf(test).length;
    }
    return true;
  }

  add(scope: Scope, text: string | undefined): Take {
    const { attempt } = scope;
    this.names.meet(attempt.node);
    const name = this.names.of(attempt.node);
    if (!this.testNames.includes(name)) {
      this.testNames.push(name);
      this.done = { tests: 0, numbers: 0 };
    }
    const own = this.takes.get(attempt) ?? [];
    const take = { scope, text, number: this.isNext(attempt.node) ? this.used + own.length + 1 : undefined };
    own.push(take);
    this.takes.set(attempt, own);
    return take;
  }

  /** The takes of each test's last attempt, numbered now that all have run. */
  *numbered(): Generator<Numbered> {
    let number = 0;
    let certain: number | undefined;
    for (const test of this.names.testsNamed(this.testNames)) {
      for (const take of this.takesOf(test)) yield [take, ++number, certain];
      if (!isWhole(test) && !test.attempt?.isSuperseded) certain ??= number;
    }
  }
}
