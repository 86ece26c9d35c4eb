import type { Failure } from '../../protocol/events.js';
import { FILE_ID, type Message } from '../../protocol/messages.js';
import { type Session, session } from './file-run.js';
import { scopes } from './scope.js';
import type { Hook, TestNode } from './tree.js';

const MOST_PER_SITE = 10;
const MOST_PER_ENTRY = 1000;
const MOST_OUTPUT_PER_ENTRY = 64 * 1024;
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
  setTimeout(ms: number): void;
}

/** What failures and output are charged to: one attempt at a test, or a hook, a group or the file. */
export class Entry {
  readonly session: Session = session;
  hasFailed = false;
  /** It threw, timed out or skipped, so only teardown is left. */
  isStopped = false;
  /** A retry has taken its place. */
  isSuperseded = false;
  isOver = false;
  skipReason: string | undefined;
  todoReason: string | undefined;
  step: StepControl | undefined;
  /** Run from the end, after the teardown hooks. */
  cleanups: Hook[] | undefined;
  /** What the test's style hands to its functions. */
  context: unknown;
  /** Undoes mocks that were made for this entry alone. */
  restoreMocks: (() => void) | undefined;
  passesLogged = 0;
  private controller: AbortController | undefined;
  private isIntroduced: boolean;
  private sites: Map<string, Site> | undefined;
  private omitted: Map<number, number> | undefined;
  private outputLength = 0;

  /** `aside` names an entry that is no test, and so was not in the plan. */
  constructor(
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
    // What its listeners do belongs to this entry.
    if (this.controller) scopes.run({ entry: this }, () => this.controller?.abort(reason));
  }

  /** Whether an error is only the echo of this entry's own signal. */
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
    const { channel } = this.session;
    if (!this.isIntroduced) channel.send({ type: 'aside', id: this.id, name: this.aside as string });
    this.isIntroduced = true;
    channel.send(message);
  }

  /** Records a failure or a warning. Past the limits for its site it is counted, and never built. */
  add(severity: Failure['severity'], siteKey: string, build: () => Failure): void {
    if (severity === 'error' && this.todoReason !== undefined) return;
    this.hasFailed ||= severity === 'error';
    this.sites ??= new Map();
    const key = this.sites.has(siteKey) || this.sites.size < MOST_PER_ENTRY ? siteKey : severity;
    const site = this.sites.get(key) ?? { kept: 0, serial: 0 };
    if (site.kept === MOST_PER_SITE) {
      this.countOmitted(site.serial);
      return;
    }
    const failure = { ...build(), severity };
    if (this.step?.during) failure.during = this.step.during;
    site.kept++;
    site.serial = ++this.session.serial;
    this.sites.set(key, site);
    this.send({ type: 'failure', id: this.id, serial: site.serial, failure, passed: this.session.takePassed() });
    this.session.channel.flush();
  }

  fail(failure: Failure): void {
    this.add(failure.severity, `${failure.severity}${failure.kind}${failure.file}:${failure.line}`, () => failure);
  }

  private countOmitted(serial: number): void {
    this.omitted ??= new Map();
    const count = (this.omitted.get(serial) ?? 0) + 1;
    this.omitted.set(serial, count);
    this.session.behind.add(this);
    if (count % COUNT_INTERVAL > 0) return;
    this.sendOmitted();
    this.session.channel.flush();
  }

  sendOmitted(): void {
    for (const [serial, count] of this.omitted ?? []) this.send({ type: 'omitted', serial, count });
    this.session.behind.delete(this);
  }

  write(text: string, rawEnd?: number): void {
    const room = Math.min(MOST_OUTPUT_PER_ENTRY - this.outputLength, MOST_OUTPUT_PER_FILE - this.session.outputLength);
    if (this.outputLength > MOST_OUTPUT_PER_ENTRY || text === '') return;
    const fits = text.length <= room;
    const kept = fits ? text : `${text.slice(0, Math.max(0, room))}\n… (further output is not kept)\n`;
    this.outputLength = fits ? this.outputLength + text.length : Number.POSITIVE_INFINITY;
    this.session.outputLength += kept.length;
    this.send({ type: 'output', id: this.id, text: kept, rawEnd });
    this.session.channel.flush();
  }

  end(ms: number): void {
    this.isOver = true;
    this.session.channel.collectOutput?.(this);
    if (this.omitted) this.sendOmitted();
    const skip = this.skipReason ?? this.todoReason;
    this.send({ type: 'end', id: this.id, ms, passed: this.session.takePassed(), skip });
  }
}
