import { isThenable } from '../../../src/failure/condition.js';
import { clearTimeout, NativePromise, now, setTimeout } from '../../platform/originals.js';
import { createFailure } from '../../protocol/failure.js';
import type { Entry, StepControl } from './attempt.js';
import { session } from './file-run.js';
import { recordThrown } from './record.js';
import { scopes } from './scope.js';
import type { Action } from './tree.js';

/** Beyond this, Node's timers fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** What the watchdog is asked to allow for work whose length is not yet known. */
const ADVANCE_MS = 30_000;

/** The steps that are waiting for a promise, oldest first. */
const waiting = new Set<Step>();
let compilingMs = 0;

/** Time that steps are charged for, which stands still while the loader compiles. */
function chargedTime(): number {
  return now() - compilingMs;
}

function grant(ms: number): void {
  session.channel.send({ type: 'grant', ms });
  session.channel.flush();
}

/** Does the runner's own work with the clocks of all steps stopped, the watchdog's included. */
export function offTheClock<Result>(work: () => Result): Result {
  const start = now();
  grant(ADVANCE_MS);
  try {
    return work();
  } finally {
    const ms = now() - start;
    compilingMs += ms;
    grant(ms - ADVANCE_MS);
  }
}

/** One call of the user's code, under a time limit: a test's function, a hook, or the loading of a file. */
class Step implements StepControl {
  timeout = 0;
  private start = 0;
  private timer: NodeJS.Timeout | undefined;
  private resolve: (() => void) | undefined;
  private isFinished = false;

  constructor(
    readonly entry: Entry,
    readonly during: string | undefined,
  ) {}

  /** Starts the clock, and tells the parent, whose watchdog takes over if this process stops answering. */
  setTimeout(ms: number): void {
    this.timeout = ms > 0 && ms <= LONGEST_TIMER && !session.options.isDebugging ? ms : 0;
    this.entry.send({ type: 'begin', id: this.entry.id, timeout: this.timeout, during: this.during });
    session.channel.flush();
    this.start = chargedTime();
    if (this.resolve) this.arm();
  }

  private arm(): void {
    clearTimeout(this.timer);
    if (this.timeout === 0) return;
    const remaining = (): number => this.start + this.timeout - chargedTime();
    const expire = (): void =>
      remaining() > 0 ? this.arm() : this.giveUp(`Timed out after ${this.timeout} ms: it never settled.`);
    this.timer = setTimeout(expire, Math.max(1, Math.ceil(remaining())));
  }

  giveUp(message: string): void {
    const { entry } = this;
    entry.fail(createFailure('timeout', message));
    entry.isStopped = true;
    this.finish();
    entry.abort(new DOMException(message, 'TimeoutError'));
  }

  /** The code has returned, though perhaps too late for a timer to have said so. */
  complete(): void {
    if (this.isFinished) return;
    const elapsed = this.timeout > 0 ? chargedTime() - this.start : 0;
    if (elapsed > this.timeout) this.giveUp(`Timed out after ${this.timeout} ms: it took ${Math.ceil(elapsed)} ms.`);
    else this.finish();
  }

  finish(): void {
    if (this.isFinished) return;
    this.isFinished = true;
    this.entry.step = undefined;
    if (!this.resolve) return;
    clearTimeout(this.timer);
    waiting.delete(this);
    this.resolve();
  }

  waitFor(result: PromiseLike<unknown>): Promise<void> | undefined {
    const fail = (thrown: unknown): void => {
      recordThrown({ entry: this.entry }, thrown);
      this.finish();
    };
    NativePromise.resolve(result).then(() => this.complete(), fail);
    if (this.isFinished) return undefined;
    return new NativePromise((resolve) => {
      this.resolve = resolve;
      waiting.add(this);
      this.arm();
    });
  }
}

/** Runs a step and records how it ends. It returns a promise only if there is something to wait for. */
export function runStep(
  entry: Entry,
  during: string | undefined,
  timeout: number,
  action: Action,
): Promise<void> | undefined {
  const step = new Step(entry, during);
  entry.step = step;
  step.setTimeout(timeout);
  try {
    const result = scopes.run({ entry }, action, entry);
    if (isThenable(result)) return step.waitFor(result);
    step.complete();
  } catch (thrown) {
    recordThrown({ entry }, thrown);
    step.finish();
  }
  return undefined;
}

/** With nothing left for the event loop to do, fails the innermost waiting step. Returns whether there was one. */
export function failIdleStep(): boolean {
  const { running } = session;
  const step = running?.step && waiting.has(running.step as Step) ? (running.step as Step) : [...waiting].pop();
  step?.giveUp('It never settled, and nothing is left that could settle it.');
  return !!step;
}
