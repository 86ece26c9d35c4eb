import type { Failure } from '../protocol/failure.js';
import { FILE_ID, type Message } from '../protocol/messages.js';
import type { Journal } from './journal.js';
import { withNote } from './to-failure.js';
import type { HookOf, TestFile, TreeNode } from './tree.js';
import { append, SafeMap, unpatched } from './unpatched.js';

export type TestNode = TreeNode<Attempt>;
export type Hook = HookOf<Attempt>;
export type Action = Hook['action'];

const { AbortController } = globalThis;
const { min, max } = Math;

const MAX_PER_SITE = 10;
const MAX_PER_ATTEMPT = 1000;
const MAX_OUTPUT_PER_ATTEMPT = 64 * 1024;
const MAX_OUTPUT_PER_FILE = 1024 * 1024;
/** A test that fails in an endless loop will be killed, so the count of its failures is sent this often. */
const COUNT_INTERVAL = 50_000;

interface Site {
  kept: number;
  /** The last failure that was kept, which stands for those that were not. */
  serial: number;
}

/** The part of a running step that its test can act on. */
export interface StepControl {
  readonly during: string | undefined;
  readonly attempt: Attempt;
  readonly isFinished: boolean;
  /** It threw, timed out or skipped. */
  isStopped: boolean;
  timeout: number;
  /** The milliseconds that are left of its timeout, if it has one. */
  readonly remaining: number;
  /** Stops waiting for the step. */
  finish(): void;
  /** Fails the step as timed out, and stops waiting for it. */
  giveUp(message: string): void;
  /** Starts its clock again, with this limit. */
  setTimeout(ms: number): void;
  /** Stops its clock until `setTimeout` is called. */
  pause(): void;
  /** Makes the step last until `work` has settled, awaited or not. If it ends before that, it calls `cutShort`. */
  include(work: Promise<unknown>, cutShort: () => void): void;
}

/** One try of a test, or one run of a hook, a group's body or the file. Failures and output belong to an attempt. */
export class Attempt {
  hasFailed = false;
  /** It threw, timed out or skipped, so only teardown is left. */
  isStopped = false;
  /** A retry has taken its place. */
  isSuperseded = false;
  isOver = false;
  hasScreenshot = false;
  /** A part of it may have been cut short without failing it. */
  hasKnownIssue = false;
  /** Its cleanups have run, so one that comes now must run at once. */
  isCleanedUp = false;
  /** Other tests may run at the same time. */
  overlaps = false;
  /** Passed checks that are not yet sent. Only an attempt that overlaps counts its own; else the journal does. */
  passed = 0;
  /** How many properties it has begun. */
  properties = 0;
  skipReason: string | undefined;
  todoReason: string | undefined;
  step: StepControl | undefined;
  /** Run from the end, after the teardown hooks. */
  cleanups: Hook[] | undefined;
  /** The object that `everycheck/test` hands to its functions. */
  context: unknown;
  /** How many of the tests that it has defined have each id. */
  namesakes: Map<string, number> | undefined;
  /** Whether a check that it counted by itself has passed. */
  hasPassedCheck = false;
  passesLogged = 0;
  /** Made when its signal is first asked for. */
  controller: AbortController | undefined;
  /** How many failures were withheld, since they were expected. */
  expectedFailures = 0;
  expectsFailures = false;
  private isIntroduced: boolean;
  private sites: Map<string, Site> | undefined;
  private omitted: Map<number, number> | undefined;
  private outputLength = 0;
  private input: string | undefined;

  /** An attempt that is no test is an aside. The parent has not heard of it, so `aside` gives its name in the report. */
  constructor(
    readonly journal: Journal,
    readonly node: TestNode,
    readonly id: string = node.id,
    readonly aside: string | undefined = undefined,
    readonly file: TestFile = node.file,
  ) {
    this.isIntroduced = aside === undefined || id === FILE_ID;
    this.todoReason = node.kind === 'test' ? node.options.todo : undefined;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.isOver) this.controller.abort();
    return this.controller.signal;
  }

  /** Notes that its running step threw, timed out or skipped. */
  stop(): void {
    this.isStopped = true;
    if (this.step) this.step.isStopped = true;
  }

  /** Makes it a skipped test, without ending its step. A failure still counts. */
  markSkipped(reason: string): void {
    this.skipReason = reason;
  }

  /** From now on its failures do not count, and it is reported as skipped. */
  markTodo(reason: string): void {
    this.todoReason = reason;
  }

  /** While this is on, throws and timeouts are only counted, in `expectedFailures`. Failed checks still fail it. */
  expectFailures(isOn: boolean): void {
    this.expectsFailures = isOn;
  }

  abort(reason?: Error): void {
    if (reason) this.controller ??= new AbortController();
    this.controller?.abort(reason);
  }

  /** Whether an error is this attempt's own abort reason, or was caused by it, and so is already reported. */
  isAbortEcho(error: unknown): boolean {
    const signal = this.controller?.signal;
    return !!signal?.aborted && (error === signal.reason || (error as Error | undefined)?.cause === signal.reason);
  }

  addCleanup(hook: Hook, runsLast = false): void {
    this.cleanups ??= [];
    if (runsLast) unpatched(() => this.cleanups?.unshift(hook));
    else append(this.cleanups, hook);
  }

  send(message: Message): void {
    if (this.isSuperseded) return;
    const { channel } = this.journal;
    if (!this.isIntroduced)
      channel.send({ type: 'aside', id: this.id, name: this.aside as string, file: this.file.name });
    this.isIntroduced = true;
    channel.send(message);
  }

  /** Says which input a property is trying, so that a hang or a crash can name it. */
  announceInput(text: string | undefined): void {
    this.input = text;
    this.send({ type: 'input', id: this.id, text });
    this.journal.channel.flush();
  }

  private takePassed(): number {
    this.hasPassedCheck ||= this.passed > 0;
    return this.journal.takePassed(this.overlaps ? this : undefined);
  }

  /** Records a failure or a warning. Past the limits for its site it is counted, and never built. */
  add(severity: Failure['severity'], siteKey: string, given: Failure | (() => Failure)): void {
    if (severity === 'error' && this.todoReason !== undefined) return;
    if (severity === 'error' && this.expectsFailures) {
      const { kind } = typeof given === 'function' ? unpatched(given) : given;
      if (kind === 'error' || kind === 'timeout') {
        this.hasKnownIssue = true;
        this.expectedFailures++;
        return;
      }
    }
    this.hasFailed ||= severity === 'error';
    this.sites ??= new SafeMap();
    const key = this.sites.has(siteKey) || this.sites.size < MAX_PER_ATTEMPT ? siteKey : severity;
    const site = this.sites.get(key) ?? { kept: 0, serial: 0 };
    if (site.kept === MAX_PER_SITE) {
      this.countOmitted(site.serial);
      return;
    }
    const built = typeof given === 'function' ? unpatched(given) : given;
    // A timeout or uncaught error names the input of a property. A failed check gets its counterexample instead.
    const failure = { ...withNote(built, built.kind === 'check' ? undefined : this.input), severity };
    if (this.step?.during) failure.during = this.step.during;
    site.kept++;
    site.serial = ++this.journal.serial;
    this.sites.set(key, site);
    this.send({ type: 'failure', id: this.id, serial: site.serial, failure, passed: this.takePassed() });
    this.journal.channel.flush();
  }

  fail(failure: Failure): void {
    this.add(failure.severity, `${failure.severity}${failure.kind}${failure.file}:${failure.line}`, failure);
  }

  private countOmitted(serial: number): void {
    this.omitted ??= new SafeMap();
    const count = (this.omitted.get(serial) ?? 0) + 1;
    this.omitted.set(serial, count);
    this.journal.behind.add(this);
    if (count % COUNT_INTERVAL > 0) return;
    this.sendOmitted();
    this.journal.channel.flush();
  }

  sendOmitted(): void {
    this.omitted?.forEach((count, serial) => {
      this.send({ type: 'omitted', serial, count });
    });
    this.journal.behind.delete(this);
  }

  write(text: string, rawEnd?: number): void {
    const room = min(MAX_OUTPUT_PER_ATTEMPT - this.outputLength, MAX_OUTPUT_PER_FILE - this.journal.outputLength);
    if (this.outputLength > MAX_OUTPUT_PER_ATTEMPT || text === '') return;
    const fits = text.length <= room;
    const kept = fits ? text : `${unpatched(() => text.slice(0, max(0, room)))}\n… (further output is not kept)\n`;
    this.outputLength = fits ? this.outputLength + text.length : Number.POSITIVE_INFINITY;
    this.journal.outputLength += kept.length;
    this.send({ type: 'output', id: this.id, text: kept, rawEnd });
    this.journal.channel.flush();
  }

  end(ms: number): void {
    this.isOver = true;
    // Nothing tells which of several tests wrote straight to a descriptor.
    this.journal.channel.collectOutput?.(this.overlaps ? (this.node.root.attempt ?? this) : this);
    if (this.omitted) this.sendOmitted();
    const skip = this.skipReason ?? this.todoReason;
    this.send({ type: 'end', id: this.id, ms, passed: this.takePassed(), skip });
  }
}
