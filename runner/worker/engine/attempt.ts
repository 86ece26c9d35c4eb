import type { Failure } from '../../protocol/events.js';
import { FILE_ID, type Message } from '../../protocol/messages.js';
import type { Journal } from './journal.js';
import type { HookOf, TreeNode } from './tree.js';

export type TestNode = TreeNode<Attempt>;
export type Hook = HookOf<Attempt>;
export type Action = Hook['action'];

const MOST_PER_SITE = 10;
const MOST_PER_ATTEMPT = 1000;
const MOST_OUTPUT_PER_ATTEMPT = 64 * 1024;
const MOST_OUTPUT_PER_FILE = 1024 * 1024;
/** A test that fails for ever is killed, so its count goes out now and then. */
const COUNT_INTERVAL = 50_000;

interface Site {
  kept: number;
  /** The last failure that was kept, which stands for those that were not. */
  serial: number;
}

/** The part of a running step that its test can act on. */
export interface StepControl {
  readonly during: string | undefined;
  timeout: number;
  /** Stops waiting for the step. */
  finish(): void;
  /** Fails the step as timed out, and stops waiting for it. */
  giveUp(message: string): void;
  setTimeout(ms: number): void;
}

/** What failures and output are charged to: one attempt at a test, a hook, a group's body or the file. */
export class Attempt {
  hasFailed = false;
  /** It threw, timed out or skipped, so only teardown is left. */
  isStopped = false;
  /** A retry has taken its place. */
  isSuperseded = false;
  isOver = false;
  /** A part of it may have been cut short without failing it. */
  hasKnownIssue = false;
  skipReason: string | undefined;
  todoReason: string | undefined;
  step: StepControl | undefined;
  /** Run from the end, after the teardown hooks. */
  cleanups: Hook[] | undefined;
  /** What the test's style hands to its functions. */
  context: unknown;
  /** Undoes mocks that were made for this attempt alone. */
  restoreMocks: (() => void) | undefined;
  passesLogged = 0;
  /** Made when its signal is first asked for. */
  controller: AbortController | undefined;
  private isIntroduced: boolean;
  private sites: Map<string, Site> | undefined;
  private omitted: Map<number, number> | undefined;
  private outputLength = 0;

  /** `aside` names an attempt that is no test, and so was not in the plan. */
  constructor(
    readonly journal: Journal,
    readonly node: TestNode,
    readonly id: string = node.id,
    readonly aside: string | undefined = undefined,
  ) {
    this.isIntroduced = aside === undefined || id === FILE_ID;
    this.todoReason = node.kind === 'test' ? node.options.todo : undefined;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.isOver) this.controller.abort();
    return this.controller.signal;
  }

  abort(reason?: Error): void {
    if (reason) this.controller ??= new AbortController();
    this.controller?.abort(reason);
  }

  /** Whether an error is only the echo of this attempt's own signal. */
  isAbortEcho(error: unknown): boolean {
    const signal = this.controller?.signal;
    return !!signal?.aborted && (error === signal.reason || (error as Error | undefined)?.cause === signal.reason);
  }

  addCleanup(hook: Hook, runsLast = false): void {
    this.cleanups ??= [];
    this.cleanups.splice(runsLast ? 0 : this.cleanups.length, 0, hook);
  }

  send(message: Message): void {
    if (this.isSuperseded) return;
    const { channel } = this.journal;
    if (!this.isIntroduced) channel.send({ type: 'aside', id: this.id, name: this.aside as string });
    this.isIntroduced = true;
    channel.send(message);
  }

  /** Records a failure or a warning. Past the limits for its site it is counted, and never built. */
  add(severity: Failure['severity'], siteKey: string, build: () => Failure): void {
    if (severity === 'error' && this.todoReason !== undefined) return;
    this.hasFailed ||= severity === 'error';
    this.sites ??= new Map();
    const key = this.sites.has(siteKey) || this.sites.size < MOST_PER_ATTEMPT ? siteKey : severity;
    const site = this.sites.get(key) ?? { kept: 0, serial: 0 };
    if (site.kept === MOST_PER_SITE) {
      this.countOmitted(site.serial);
      return;
    }
    const failure = { ...build(), severity };
    if (this.step?.during) failure.during = this.step.during;
    site.kept++;
    site.serial = ++this.journal.serial;
    this.sites.set(key, site);
    this.send({ type: 'failure', id: this.id, serial: site.serial, failure, passed: this.journal.takePassed() });
    this.journal.channel.flush();
  }

  fail(failure: Failure): void {
    this.add(failure.severity, `${failure.severity}${failure.kind}${failure.file}:${failure.line}`, () => failure);
  }

  private countOmitted(serial: number): void {
    this.omitted ??= new Map();
    const count = (this.omitted.get(serial) ?? 0) + 1;
    this.omitted.set(serial, count);
    this.journal.behind.add(this);
    if (count % COUNT_INTERVAL > 0) return;
    this.sendOmitted();
    this.journal.channel.flush();
  }

  sendOmitted(): void {
    for (const [serial, count] of this.omitted ?? []) this.send({ type: 'omitted', serial, count });
    this.journal.behind.delete(this);
  }

  write(text: string, rawEnd?: number): void {
    const room = Math.min(
      MOST_OUTPUT_PER_ATTEMPT - this.outputLength,
      MOST_OUTPUT_PER_FILE - this.journal.outputLength,
    );
    if (this.outputLength > MOST_OUTPUT_PER_ATTEMPT || text === '') return;
    const fits = text.length <= room;
    const kept = fits ? text : `${text.slice(0, Math.max(0, room))}\n… (further output is not kept)\n`;
    this.outputLength = fits ? this.outputLength + text.length : Number.POSITIVE_INFINITY;
    this.journal.outputLength += kept.length;
    this.send({ type: 'output', id: this.id, text: kept, rawEnd });
    this.journal.channel.flush();
  }

  end(ms: number): void {
    this.isOver = true;
    this.journal.channel.collectOutput?.(this);
    if (this.omitted) this.sendOmitted();
    const skip = this.skipReason ?? this.todoReason;
    this.send({ type: 'end', id: this.id, ms, passed: this.journal.takePassed(), skip });
  }
}
