// Turns the messages of one assignment into results, across all the processes that it takes.

import { relativePath } from '../../../compiler/project/paths.js';
import type { TestResult } from '../../protocol/events.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import { type Assignment, FILE_ID, type Message, type PlannedTest } from '../../protocol/messages.js';
import { fileId, parseTestId, type TestFile } from '../../protocol/test-id.js';
import { PendingSnapshots } from '../snapshots/pending.js';
import { Suspects } from './suspects.js';
import { Entries, type Entry, type Heading } from './tally-entries.js';
import { type FileOutcome, outcomeOf, verdictOf } from './tally-verdict.js';

export type { FileOutcome };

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
  /** The names of all its files. */
  private readonly names: string[];
  private readonly entries: Entries;
  private readonly failuresBySerial = new Map<number, Failure>();
  /** The hooks and groups that were running when a process was lost. */
  private readonly broken: string[] = [];
  private readonly snapshots: PendingSnapshots;
  private isResumed = false;

  constructor(
    root: string,
    private readonly assignment: Assignment,
    private readonly listener?: (event: TestEvent) => void,
  ) {
    this.name = relativePath(root, assignment.file);
    this.names = assignment.files?.map((file) => relativePath(root, file)) ?? [this.name];
    this.snapshots = new PendingSnapshots(root);
    this.entries = new Entries({ ...this.origin(), name: this.name });
  }

  private origin(file = this.name): { file: string; project?: string } {
    const { project } = this.assignment;
    return project === undefined ? { file } : { file, project };
  }

  private plan([id, name, testId, line, column]: PlannedTest): void {
    const file = this.assignment.files && parseTestId(testId).file;
    const heading: Heading = { id: testId, file: file ?? this.name, name };
    if (this.assignment.project !== undefined) heading.project = this.assignment.project;
    this.entries.addTest(id, line ? Object.assign(heading, { line, column }) : heading);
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

  /** Only at its end is a file known to be a program, and so itself a test. */
  private endProgram(entry: Entry): void {
    const { result } = entry;
    result.id = fileId(this.origin());
    for (const item of [...result.failures, ...result.warnings]) delete item.during;
    entry.hasStarted = false;
    this.start(entry);
    this.listener?.({ type: 'test-end', test: verdictOf(entry, false) });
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
    delete result.screenshot;
  }

  /** `time` is when the message was seen, on the clock that the watchdog uses. */
  take(message: Message, time = 0): void {
    this.snapshots.take(message);
    const entry = this.entries.get(('id' in message && message.id) || FILE_ID);
    const { result } = entry;
    if ('passed' in message) entry.passedChecks += message.passed;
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
        this.entries.add(message.id, { ...this.origin(message.file), name: message.name }, true);
        break;
      case 'pause':
        this.steps.delete(message.id);
        break;
      case 'retry':
      case 'repeat':
        this.steps.delete(message.id);
        if (message.type === 'retry') this.startOver(entry);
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
      case 'screenshot':
        result.screenshot = message.file;
        break;
      case 'grant':
        for (const step of this.steps.values()) if ((message.id ?? step.id) === step.id) step.start += message.ms;
        break;
      case 'done':
        if (message.isProgram) this.endProgram(entry);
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
    const mayRegisterMore = inner.length > 0 && [own, ...inner].some((step) => step?.during === 'loading');
    return this.entries.expectReload() || mayRegisterMore;
  }

  /** Ends the tests that never began as skipped, for a run that was stopped on purpose. */
  skipRest(reason: string): void {
    for (const { id, isEnded } of this.entries.all)
      if (!isEnded) this.take({ type: 'end', id, ms: 0, passed: 0, skip: reason });
  }

  /** Fails the files for the ids that were asked for and name no test. */
  private failUnmatchedIds(): void {
    const { all } = this.entries;
    const known = new Set([
      ...this.names.map((name) => fileId(this.origin(name))),
      ...all.map(({ result }) => result.id),
    ]);
    // A file that failed by itself may not have come to define its tests.
    const failed = new Set(
      all.flatMap(({ result }) => (result.name === result.file && result.failures[0] ? result.file : [])),
    );
    for (const id of this.assignment.ids ?? []) {
      if (!known.has(id) && !failed.has(parseTestId(id).file))
        this.entries.get(FILE_ID).result.failures.push(createFailure('not-run', `No test has the id ${id}`));
    }
  }

  /** Saves the snapshots, and gives an outcome for each file of the assignment. It is called once. */
  results(failsOnWarning = false): FileOutcome[] {
    const { result: own } = this.entries.get(FILE_ID);
    if (this.assignment.ids) this.failUnmatchedIds();
    own.failures.push(...this.suspects.unexplained((id) => this.entries.get(id).result));
    const byFile = groupBy(this.entries.all, ({ result }) => result.file);
    return this.names.map((name) => {
      const entries = byFile.get(name) ?? [];
      const saved = this.snapshots.save(
        (id) => this.entries.get(id).result.file === name,
        (id, failure) => this.record(this.entries.get(id), failure),
      );
      const { file, tests } = outcomeOf(this.origin(name), entries, failsOnWarning);
      // The time of the whole assignment is a file's only if there is one.
      return { file: { ...file, ...(!this.assignment.files && { durationMs: own.durationMs }), ...saved }, tests };
    });
  }
}
