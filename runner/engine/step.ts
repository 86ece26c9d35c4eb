// A step is one call of the user's code under a time limit: a test's function, a hook, or the loading of a file.
import { isThenable } from '../../src/failure/condition.js';
import { createFailure } from '../protocol/failure.js';
import type { Action, Attempt, StepControl } from './attempt.js';
import { type Scope, within } from './current.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';
import { recordThrown } from './record.js';
import { append, NativePromise, takeLast } from './unpatched.js';

const { ceil, max } = Math;

/** Beyond this, Node's timers fire at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** What the watchdog is asked to allow for work whose length is not yet known. */
const ADVANCE_MS = 30_000;

/** The clock that timeouts go by. It stands still during the runner's own work, such as compiling. */
function stepTime(run: FileRun): number {
  return host.clock.now() - run.offTheClockMs;
}

function grant({ journal: { channel } }: FileRun, ms: number): void {
  channel.send({ type: 'grant', ms });
  channel.flush();
}

/** Does the runner's own work with the clocks of all steps stopped, the watchdog's included. */
export function offTheClock<Result>(run: FileRun, work: () => Result): Result {
  const start = host.clock.now();
  grant(run, ADVANCE_MS);
  try {
    return work();
  } finally {
    const ms = host.clock.now() - start;
    run.offTheClockMs += ms;
    grant(run, ms - ADVANCE_MS);
  }
}

/** Aborts an attempt's signal. What its listeners do belongs to that attempt. */
export function abortSignal(scope: Scope, reason?: Error): void {
  if (reason || scope.attempt.controller) within(scope, (attempt) => attempt.abort(reason));
}

function fakeTimersNote(run: FileRun): string | null {
  const count = (run.mocks?.pendingTimers?.() ?? 0) + (run.root.rules.countFakeTimers?.(run) ?? 0);
  if (count === 0) return null;
  return `${count} fake ${count === 1 ? 'timer is' : 'timers are'} pending. A fake timer fires only when the test moves the clock.`;
}

class Step implements StepControl {
  timeout = 0;
  isFinished = false;
  isStopped = false;
  /** What its code throws after it has ended is dropped. */
  ignoresLateThrow = false;
  private start = 0;
  private timer: unknown;
  private resolve: (() => void) | undefined;
  private included: { work: Promise<unknown>; cutShort(): void }[] | undefined;

  constructor(
    private readonly scope: Scope,
    readonly during: string | undefined,
  ) {}

  get attempt(): Attempt {
    return this.scope.attempt;
  }

  get remaining(): number {
    return this.start + this.timeout - stepTime(this.scope.run);
  }

  /** Starts the clock, and tells the parent, whose watchdog takes over if this process stops answering. */
  setTimeout(ms: number): void {
    const { run, attempt } = this.scope;
    this.timeout = ms > 0 && ms <= MAX_TIMER_MS && !run.options.isDebugging ? ms : 0;
    attempt.send({ type: 'begin', id: attempt.id, timeout: this.timeout, during: this.during });
    const { overrunMs } = attempt.node.rules;
    if (overrunMs) attempt.send({ type: 'grant', id: attempt.id, ms: overrunMs });
    run.journal.channel.flush();
    this.start = stepTime(run);
    if (this.resolve) this.arm();
  }

  pause(): void {
    this.timeout = 0;
    host.clock.clearTimeout(this.timer);
    this.attempt.send({ type: 'pause', id: this.attempt.id });
  }

  private arm(): void {
    host.clock.clearTimeout(this.timer);
    if (this.timeout === 0) return;
    const expire = (): void =>
      this.remaining > 0 ? this.arm() : this.giveUp(`Timed out after ${this.timeout} ms: it never settled.`);
    this.timer = host.clock.setTimeout(expire, max(1, ceil(this.remaining)));
  }

  giveUp(message: string): void {
    const { run, attempt } = this.scope;
    attempt.fail(createFailure('timeout', message, { detail: fakeTimersNote(run) }));
    attempt.stop();
    this.finish();
    const error = new DOMException(message, 'TimeoutError');
    attempt.node.rules.onFailure?.(this.scope, error);
    abortSignal(this.scope, error);
  }

  include(work: Promise<unknown>, cutShort: () => void): void {
    this.included ??= [];
    append(this.included, { work, cutShort });
  }

  /** Calls the code, and ends the step when it and what it included have. */
  run(action: Action): Promise<void> | undefined {
    try {
      const result = within(this.scope, action);
      if (isThenable(result) || this.included) return this.waitFor(result);
      this.complete();
    } catch (thrown) {
      this.fail(thrown);
    }
    return undefined;
  }

  private fail(thrown: unknown): void {
    if (this.isFinished && this.ignoresLateThrow) return;
    recordThrown(this.scope, thrown);
    this.isStopped = true;
    this.finish();
  }

  /** The code has returned, though perhaps too late for a timer to have said so. */
  private complete(): void {
    if (this.isFinished) return;
    const isLimited = this.timeout > 0 && this.attempt.node.rules.overrunMs === undefined;
    const elapsed = isLimited ? stepTime(this.scope.run) - this.start : 0;
    if (elapsed > this.timeout) this.giveUp(`Timed out after ${this.timeout} ms: it took ${ceil(elapsed)} ms.`);
    else this.finish();
  }

  finish(): void {
    if (this.isFinished) return;
    this.isFinished = true;
    for (let index = 0; index < (this.included?.length ?? 0); index++) this.included?.[index]?.cutShort();
    if (this.attempt.step === this) this.attempt.step = undefined;
    if (!this.resolve) return;
    host.clock.clearTimeout(this.timer);
    const { waiting } = this.scope.run;
    while (waiting[waiting.length - 1]?.isFinished) takeLast(waiting);
    this.resolve();
  }

  private async follow(result: unknown): Promise<void> {
    try {
      await result;
      for (let index = 0; index < (this.included?.length ?? 0); index++) await this.included?.[index]?.work;
      this.complete();
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private waitFor(result: unknown): Promise<void> | undefined {
    void this.follow(result);
    if (this.isFinished) return undefined;
    return new NativePromise((resolve) => {
      this.resolve = resolve;
      append(this.scope.run.waiting, this);
      this.arm();
    });
  }
}

function beginStep(scope: Scope, during: string | undefined, timeout: number): Step {
  const step = new Step(scope, during);
  scope.attempt.step = step;
  step.setTimeout(timeout);
  return step;
}

/** Runs a step and records how it ends. It returns a promise only if there is something to wait for. */
export function runStep(
  scope: Scope,
  during: string | undefined,
  timeout: number,
  action: Action,
): Promise<void> | undefined {
  return beginStep(scope, during, timeout).run(action);
}

/**
 * For dialects: runs a step, also after an earlier one has failed, and says whether it came to its end with no throw,
 * timeout or skip. `during` names it in failures, and is undefined for the test's own function.
 */
export async function tryStep(
  scope: Scope,
  during: string | undefined,
  timeout: number,
  action: Action,
): Promise<boolean> {
  const step = beginStep(scope, during, timeout);
  step.ignoresLateThrow = true;
  const work = step.run(action);
  if (work) await work;
  return !step.isStopped;
}

/** For a hook that wraps other steps: does `work` outside the running step, which then has its whole time again. */
export async function pauseStep(attempt: Attempt, work: () => unknown): Promise<void> {
  const { step } = attempt;
  const timeout = step?.timeout ?? 0;
  step?.pause();
  attempt.step = undefined;
  try {
    await work();
  } finally {
    if (step && !step.isFinished) {
      attempt.step = step;
      step.setTimeout(timeout);
    }
  }
}

/** With nothing left for the event loop to do, fails the innermost waiting step. Returns whether there was one. */
export function failIdleStep({ running, waiting }: FileRun): boolean {
  const step = running?.step ?? waiting[waiting.length - 1];
  step?.giveUp('It never settled, and nothing is left that could settle it.');
  return !!step;
}
