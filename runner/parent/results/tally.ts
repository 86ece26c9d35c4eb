// Turns one file's messages into results. A pass has to be proven: a test that never said so has failed.

import { relativePath } from '../../../compiler/project/paths.js';
import type { FileResult, TestResult } from '../../protocol/events.js';
import type { Failure } from '../../protocol/failure.js';
import { countOf, createFailure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import { FILE_ID, type Message } from '../../protocol/messages.js';
import { plural } from '../../protocol/plural.js';
import { PendingSnapshots } from '../snapshots/pending.js';
import { Suspects } from './suspects.js';
import { createTitleFinder } from './title-place.js';

export interface FileOutcome {
  file: FileResult;
  tests: TestResult[];
}

export interface RunningStep {
  id: string;
  during: string | undefined;
  /** 0 is none. */
  timeout: number;
  start: number;
}

interface Row {
  id: string;
  result: TestResult;
  /** A hook, a group or the file, which is shown only if it fails. */
  isAside: boolean;
  isEnded: boolean;
  /** The failures of an aside, which a file that is loaded again repeats. */
  reported?: Set<string>;
  /** What its property is trying. */
  input?: string | undefined;
  passedChecks?: number;
}

export class FileTally {
  readonly name: string;
  /** The steps that have begun and not ended, by entry. */
  readonly steps = new Map<string, RunningStep>();
  readonly suspects = new Suspects();
  private readonly rows = new Map<string, Row>();
  private readonly failuresBySerial = new Map<number, Failure>();
  /** The hooks and groups that were running when a process was lost. */
  private readonly broken: string[] = [];
  /** The ids directly below each id, for a retry to forget. */
  private readonly below = new Map<string, Set<string>>();
  /** After a process was lost: the tests that were still to run, by name. */
  private waiting = new Map<string, Row[]>();
  private readonly snapshots: PendingSnapshots;
  private passedChecks = 0;
  private displaced = 0;
  private isProgram = false;
  private isResumed = false;

  constructor(
    root: string,
    private readonly path: string,
  ) {
    this.name = relativePath(root, path);
    this.snapshots = new PendingSnapshots(root);
    this.add(FILE_ID, this.name, true);
  }

  private add(id: string, name: string, isAside: boolean): void {
    if (this.rows.has(id)) return;
    const result: TestResult = { file: this.name, name, status: 'passed', durationMs: 0, failures: [], warnings: [] };
    this.rows.set(id, { id, result, isAside, isEnded: false });
    for (let own = id, end = id.lastIndexOf('.'); end > 0; end = own.lastIndexOf('.')) {
      const parent = own.slice(0, end);
      this.below.set(parent, (this.below.get(parent) ?? new Set<string>()).add(own));
      own = parent;
    }
  }

  private plan(id: string, name: string): void {
    const known = this.rows.get(id);
    // Loaded again, a file may not have the tests that it had. A result must never go to another's name.
    if (known && known.result.name !== name) {
      this.rows.delete(id);
      known.id = `displaced ${this.displaced++}`;
      this.rows.set(known.id, known);
    }
    if (!this.rows.has(id)) this.forgetMoved(name);
    this.add(id, name, false);
  }

  /** Drops the row of a test that has come back under another id. */
  private forgetMoved(name: string): void {
    const namesakes = this.waiting.get(name) ?? [];
    while (namesakes.at(-1)?.isEnded) namesakes.pop();
    const moved = namesakes.pop();
    if (moved) this.rows.delete(moved.id);
  }

  private rowOf(id: string): Row {
    return this.rows.get(id) ?? (this.rows.get(FILE_ID) as Row);
  }

  /** The name of the test with this id, unless it is no test. */
  testName(id: string): string | undefined {
    const { isAside, result } = this.rowOf(id);
    return isAside ? undefined : result.name;
  }

  private record(row: Row, failure: Failure): void {
    const { result, isAside } = row;
    const list = failure.severity === 'error' ? result.failures : result.warnings;
    const key = [failure.severity, failure.line, failure.column, failure.message].join(' ');
    if (!(this.isResumed && row.reported?.has(key))) list.push(failure);
    if (isAside) row.reported = (row.reported ?? new Set<string>()).add(key);
  }

  private retry(id: string): void {
    const { result } = this.rowOf(id);
    result.earlierFailures = [...(result.earlierFailures ?? []), ...result.failures];
    Object.assign(result, { failures: [], warnings: [], knownIssues: undefined });
    this.forgetBelow(id);
  }

  private forgetBelow(id: string): void {
    for (const child of this.below.get(id) ?? []) {
      this.rows.delete(child);
      this.forgetBelow(child);
    }
    this.below.delete(id);
  }

  /** `time` is when the message was seen, on the clock that the watchdog uses. */
  take(message: Message, time = 0): void {
    if ('passed' in message) this.passedChecks += message.passed;
    this.snapshots.take(message);
    const row = this.rowOf('id' in message ? message.id : FILE_ID);
    if ('passed' in message) row.passedChecks = (row.passedChecks ?? 0) + message.passed;
    const { result } = row;
    switch (message.type) {
      case 'begin':
        this.steps.set(message.id, { id: message.id, during: message.during, timeout: message.timeout, start: time });
        break;
      case 'end':
        this.steps.delete(message.id);
        row.isEnded = true;
        result.durationMs += Math.round(message.ms * 1000) / 1000;
        if (message.skip !== undefined) result.skipReason = message.skip;
        break;
      case 'plan':
        for (const [id, name] of message.tests) this.plan(id, name);
        break;
      case 'aside':
        this.add(message.id, message.name, true);
        break;
      case 'retry':
        this.retry(message.id);
        break;
      case 'failure':
        this.failuresBySerial.set(message.serial, message.failure);
        this.record(row, message.failure);
        break;
      case 'omitted':
        Object.assign(this.failuresBySerial.get(message.serial) ?? {}, { omitted: message.count });
        break;
      case 'output':
        if (this.isResumed && row.isAside && result.output?.includes(message.text)) break;
        result.output = (result.output ?? '') + message.text;
        break;
      case 'input':
        row.input = message.text;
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

  /** What a new process must leave out. */
  get settled(): string[] {
    return [...[...this.rows].flatMap(([id, { isAside, isEnded }]) => (isEnded && !isAside ? id : [])), ...this.broken];
  }

  /** Sets overlapping steps aside to be run again, if one of them lost the process. Returns whether it did. */
  suspect(failure: Failure): boolean {
    const ids = this.suspects.add([...this.steps.keys()], failure);
    if (ids.length === 0) return false;
    for (const row of ids.map((id) => this.rowOf(id)).filter(({ isAside }) => !isAside)) {
      const { result } = row;
      if (result.failures.length > 0) result.earlierFailures = [...(result.earlierFailures ?? []), ...result.failures];
      Object.assign(result, { failures: [], warnings: [], output: undefined, knownIssues: undefined });
      this.passedChecks -= row.passedChecks ?? 0;
      Object.assign(row, { passedChecks: 0, input: undefined });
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
      const row = this.rowOf(id);
      const detail = [row.input, failure.detail].filter(Boolean).join('\n') || null;
      this.record(row, { ...failure, detail, during });
      row.isEnded = true;
      row.result.durationMs += Math.max(0, Math.round(time - start));
      if (output) row.result.output = (row.result.output ?? '') + output;
      if (row.isAside && id !== FILE_ID && !this.broken.includes(id)) this.broken.push(id);
    }
    this.steps.clear();
    this.isResumed = true;
    const mayRegisterMore = own?.during === 'loading' && inner.length > 0;
    const unended = [...this.rows.values()].filter(({ isAside, isEnded }) => !isAside && !isEnded);
    this.waiting = groupBy(unended.reverse(), ({ result }) => result.name);
    return mayRegisterMore || unended.length > 0;
  }

  /** Ends the tests that never began as skipped, for a run that was stopped on purpose. */
  skipRest(reason: string): void {
    for (const [id, { isEnded }] of this.rows)
      if (!isEnded) this.take({ type: 'end', id, ms: 0, passed: 0, skip: reason });
  }

  result(failsOnWarning = false): FileOutcome {
    const own = this.rowOf(FILE_ID);
    own.result.failures.push(...this.suspects.unexplained((id) => this.rowOf(id).result));
    const file: FileResult = {
      file: this.name,
      durationMs: own.result.durationMs,
      passedChecks: this.passedChecks,
      warnings: [],
      ...this.snapshots.save((id, failure) => this.record(this.rowOf(id), failure)),
    };
    const tests: TestResult[] = [];
    const placeOfTitle = createTitleFinder(this.path);
    for (const row of this.rows.values()) {
      const { result, isAside, isEnded } = row;
      const { failures, warnings } = result;
      if (!isAside && !isEnded)
        failures.push(createFailure('not-run', 'Not run: the process that was to run it ended.'));
      // A skip proves nothing, so it cannot make up for a failed attempt.
      if (result.skipReason !== undefined) failures.unshift(...(result.earlierFailures?.splice(0) ?? []));
      if (failsOnWarning && warnings.length > 0) {
        failures.push(createFailure('policy', `${plural(countOf(warnings), 'warning')}, and --fail-on-warn is set.`));
      }
      for (const failure of failures)
        if (failure.file === null) Object.assign(failure, { file: this.name }, placeOfTitle(result.name));
      if (row === own && this.isProgram) for (const item of [...failures, ...warnings]) delete item.during;
      if (failures.length > 0) Object.assign(result, { status: 'failed', timing: undefined, skipReason: undefined });
      else if (result.skipReason !== undefined) result.status = 'skipped';
      else if (result.earlierFailures) result.flaky = true;
      if (!isAside || failures.length > 0 || (row === own && this.isProgram)) tests.push(result);
      else {
        for (const warning of warnings) file.warnings.push(warning);
        if (result.output) file.output = (file.output ?? '') + result.output;
      }
    }
    return { file, tests };
  }
}
