// Turns the messages of one assignment into results, across all the processes that it takes.

import { relativePath } from '../../../compiler/project/paths.js';
import type { FileResult, TestResult } from '../../protocol/events.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { type Assignment, FILE_ID, type Message, type PlannedTest } from '../../protocol/messages.js';
import { fileId, type TestFile } from '../../protocol/test-id.js';
import { PendingSnapshots } from '../snapshots/pending.js';
import { Suspects } from './suspects.js';
import { Entries, type Entry } from './tally-entries.js';
import { verdictOf } from './tally-verdict.js';

export interface FileOutcome {
  file: FileResult;
  tests: TestResult[];
}

/** What a tally reports as it happens. A result may still change: a late failure is charged to its own test. */
export type TestEvent =
  | ({ type: 'test-start'; id: string; name: string } & TestFile)
  | { type: 'test-end'; test: TestResult }
  /** Output from outside a test has no id. */
  | ({ type: 'output'; id: string | undefined; text: string } & TestFile);

export interface RunningStep {
  id: string;
  during: string | undefined;
  /** 0 is none. */
  timeout: number;
  start: number;
}

export class FileTally {
  readonly name: string;
  /** The steps that have begun and not ended, by node id. */
  readonly steps = new Map<string, RunningStep>();
  readonly suspects = new Suspects();
  private readonly assignment: Assignment;
  private readonly entries: Entries;
  private readonly failuresBySerial = new Map<number, Failure>();
  /** The hooks and groups that were running when a process was lost. */
  private readonly broken: string[] = [];
  private readonly snapshots: PendingSnapshots;
  private passedChecks = 0;
  private isProgram = false;
  private isResumed = false;

  constructor(
    root: string,
    assignment: Assignment | string,
    private readonly listener?: (event: TestEvent) => void,
  ) {
    this.assignment = typeof assignment === 'string' ? { file: assignment } : assignment;
    this.name = relativePath(root, this.assignment.file);
    this.snapshots = new PendingSnapshots(root);
    this.entries = new Entries({ ...this.origin(), name: this.name });
  }

  private origin(file = this.name): { file: string; project?: string } {
    const { project } = this.assignment;
    return project === undefined ? { file } : { file, project };
  }

  private plan([id, name, testId, line, column]: PlannedTest): void {
    this.entries.addTest(id, { id: testId, ...this.origin(), name, ...(line && { line, column }) });
  }

  /** The name of the test with this node id, unless it is no test. */
  testName(id: string): string | undefined {
    const { isAside, result } = this.entries.get(id);
    return isAside ? undefined : result.name;
  }

  private record(entry: Entry, failure: Failure): void {
    const { result, isAside } = entry;
    const list = failure.severity === 'error' ? result.failures : result.warnings;
    const key = [failure.severity, failure.line, failure.column, failure.message].join(' ');
    if (!(this.isResumed && entry.reported?.has(key))) list.push(failure);
    if (isAside) entry.reported = (entry.reported ?? new Set<string>()).add(key);
  }

  private start(entry: Entry): void {
    const { id, file, name } = entry.result;
    if (id !== undefined && !entry.hasStarted) this.listener?.({ type: 'test-start', id, ...this.origin(file), name });
    entry.hasStarted = true;
  }

  private end(entry: Entry, ms: number): void {
    entry.isEnded = true;
    entry.result.durationMs += ms;
    if (!entry.isAside) this.listener?.({ type: 'test-end', test: verdictOf(entry, false) });
  }

  private write({ result, isAside }: Entry, text: string): void {
    // A file that is loaded again prints again what it printed while loading.
    if (text === '' || (this.isResumed && isAside && result.output?.includes(text))) return;
    result.output = (result.output ?? '') + text;
    this.listener?.({ type: 'output', id: result.id, ...this.origin(result.file), text });
  }

  private startOver({ result }: Entry): void {
    if (result.failures.length > 0) result.earlierFailures = [...(result.earlierFailures ?? []), ...result.failures];
    Object.assign(result, { failures: [], warnings: [], knownIssues: undefined });
  }

  /** `time` is when the message was seen, on the clock that the watchdog uses. */
  take(message: Message, time = 0): void {
    this.snapshots.take(message);
    const entry = this.entries.get('id' in message ? message.id : FILE_ID);
    const { result } = entry;
    if ('passed' in message) {
      this.passedChecks += message.passed;
      entry.passedChecks += message.passed;
    }
    switch (message.type) {
      case 'begin':
        this.steps.set(message.id, { id: message.id, during: message.during, timeout: message.timeout, start: time });
        this.start(entry);
        break;
      case 'end':
        this.steps.delete(message.id);
        if (message.skip !== undefined) result.skipReason = message.skip;
        this.end(entry, Math.round(message.ms * 1000) / 1000);
        break;
      case 'plan':
        for (const test of message.tests) this.plan(test);
        break;
      case 'aside':
        this.entries.add(message.id, { ...this.origin(), name: message.name }, true);
        break;
      case 'retry':
        this.startOver(entry);
        this.entries.forgetBelow(message.id);
        break;
      case 'failure':
        this.failuresBySerial.set(message.serial, message.failure);
        this.record(entry, message.failure);
        break;
      case 'omitted':
        Object.assign(this.failuresBySerial.get(message.serial) ?? {}, { omitted: message.count });
        break;
      case 'output':
        this.write(entry, message.text);
        break;
      case 'input':
        entry.input = message.text;
        break;
      case 'known-issue':
        result.knownIssues ??= [];
        result.knownIssues.push(message.reason);
        break;
      case 'passed-check':
        result.passedChecks ??= [];
        result.passedChecks.push(message.check);
        break;
      case 'timing':
        result.timing = message.timing;
        break;
      case 'grant':
        for (const step of this.steps.values()) step.start += message.ms;
        break;
      case 'done':
        this.isProgram = message.isProgram;
    }
  }

  /** The node ids that a new process must leave out. */
  get settled(): string[] {
    return [...this.entries.all.flatMap(({ id, isAside, isEnded }) => (isEnded && !isAside ? id : [])), ...this.broken];
  }

  /** After a process was lost while steps overlapped, has them run again one at a time. Returns whether it did. */
  suspect(failure: Failure): boolean {
    const ids = this.suspects.add([...this.steps.keys()], failure);
    if (ids.length === 0) return false;
    for (const entry of ids.map((id) => this.entries.get(id)).filter(({ isAside }) => !isAside)) {
      this.startOver(entry);
      this.passedChecks -= entry.passedChecks;
      entry.result.output = undefined;
      Object.assign(entry, { passedChecks: 0, input: undefined });
    }
    this.steps.clear();
    this.isResumed = true;
    return true;
  }

  /** Charges the loss of the process to what was running. Returns whether tests may be left to run. */
  abandon(failure: Failure, output = '', time = 0): boolean {
    const inner = [...this.steps.values()].filter(({ id }) => id !== FILE_ID);
    const own = this.steps.get(FILE_ID);
    const blamed = inner.length > 0 ? inner : [own ?? { id: FILE_ID, during: undefined, start: time }];
    for (const { id, during, start } of blamed) {
      const entry = this.entries.get(id);
      const detail = [entry.input, failure.detail].filter(Boolean).join('\n') || null;
      this.record(entry, { ...failure, detail, during });
      this.write(entry, output);
      this.end(entry, Math.max(0, Math.round(time - start)));
      if (entry.isAside && id !== FILE_ID && !this.broken.includes(id)) this.broken.push(id);
    }
    this.steps.clear();
    this.isResumed = true;
    const mayRegisterMore = own?.during === 'loading' && inner.length > 0;
    return this.entries.expectReload() || mayRegisterMore;
  }

  /** Ends the tests that never began as skipped, for a run that was stopped on purpose. */
  skipRest(reason: string): void {
    for (const { id, isEnded } of this.entries.all)
      if (!isEnded) this.take({ type: 'end', id, ms: 0, passed: 0, skip: reason });
  }

  /** A failure for each id that was asked for and names no test. */
  private unmatchedIds(): Failure[] {
    const { ids = [] } = this.assignment;
    const known = new Set([fileId(this.origin()), ...this.entries.all.map(({ result }) => result.id)]);
    return ids.filter((id) => !known.has(id)).map((id) => createFailure('not-run', `No test has the id ${id}`));
  }

  result(failsOnWarning = false): FileOutcome {
    const own = this.entries.get(FILE_ID);
    // A file that failed by itself may not have come to define its tests.
    if (own.result.failures.length === 0) own.result.failures = this.unmatchedIds();
    own.result.failures.push(...this.suspects.unexplained((id) => this.entries.get(id).result));
    if (this.isProgram) {
      own.result.id = fileId(this.origin());
      for (const item of [...own.result.failures, ...own.result.warnings]) delete item.during;
    }
    const file: FileResult = {
      ...this.origin(),
      durationMs: own.result.durationMs,
      passedChecks: this.passedChecks,
      warnings: [],
      ...this.snapshots.save((id, failure) => this.record(this.entries.get(id), failure)),
    };
    const tests: TestResult[] = [];
    for (const entry of this.entries.all) {
      const result = verdictOf(entry, failsOnWarning);
      if (result.id !== undefined || result.status === 'failed') tests.push(result);
      else {
        for (const warning of result.warnings) file.warnings.push(warning);
        if (result.output) file.output = (file.output ?? '') + result.output;
      }
    }
    return { file, tests };
  }
}
