import { isThenable } from '../../../src/failure/condition.js';
import { clearTimeout, NativePromise, now, setTimeout } from '../../platform/originals.js';
import { createFailure } from '../../protocol/failure.js';
import type { Action, StepControl } from './attempt.js';
import { type Scope, within } from './current.js';
import type { FileRun } from './file-run.js';
import { recordThrown } from './record.js';

/** Beyond this, Node's timers fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** What the watchdog is asked to allow for work whose length is not yet known. */
const ADVANCE_MS = 30_000;

/** Time that steps are charged for, which stands still while the loader compiles. */
function chargedTime(run: FileRun): number {
  return now() - run.unchargedMs;
}

function grant({ journal: { channel } }: FileRun, ms: number): void {
  channel.send({ type: 'grant', ms });
  channel.flush();
}

/** Does the runner's own work with the clocks of all steps stopped, the watchdog's included. */
export function offTheClock<Result>(run: FileRun, work: () => Result): Result {
  const start = now();
  grant(run, ADVANCE_MS);
  try {
    return work();
  } finally {
    const ms = now() - start;
    run.unchargedMs += ms;
    grant(run, ms - ADVANCE_MS);
  }
}

/** Aborts an attempt's signal. What its listeners do belongs to that attempt. */
export function abortSignal(scope: Scope, reason?: Error): void {
  if (reason || scope.attempt.controller) within(scope, (attempt) => attempt.abort(reason));
}

/** One call of the user's code, under a time limit: a test's function, a hook, or the loading of a file. */
class Step implements StepControl {
  timeout = 0;
  private start = 0;
  private timer: NodeJS.Timeout | undefined;
  private resolve: (() => void) | undefined;
  private isFinished = false;

  constructor(
    private readonly scope: Scope,
    readonly during: string | undefined,
  ) {}

  /** Starts the clock, and tells the parent, whose watchdog takes over if this process stops answering. */
  setTimeout(ms: number): void {
    const { run, attempt } = this.scope;
    this.timeout = ms > 0 && ms <= LONGEST_TIMER && !run.options.isDebugging ? ms : 0;
    attempt.send({ type: 'begin', id: attempt.id, timeout: this.timeout, during: this.during });
    run.journal.channel.flush();
    this.start = chargedTime(run);
    if (this.resolve) this.arm();
  }

  private arm(): void {
    clearTimeout(this.timer);
    if (this.timeout === 0) return;
    const remaining = (): number => this.start + this.timeout - chargedTime(this.scope.run);
    const expire = (): void =>
      remaining() > 0 ? this.arm() : this.giveUp(`Timed out after ${this.timeout} ms: it never settled.`);
    this.timer = setTimeout(expire, Math.max(1, Math.ceil(remaining())));
  }

  giveUp(message: string): void {
    const { attempt } = this.scope;
    attempt.fail(createFailure('timeout', message));
    attempt.isStopped = true;
    this.finish();
    abortSignal(this.scope, new DOMException(message, 'TimeoutError'));
  }

  /** The code has returned, though perhaps too late for a timer to have said so. */
  complete(): void {
    if (this.isFinished) return;
    const elapsed = this.timeout > 0 ? chargedTime(this.scope.run) - this.start : 0;
    if (elapsed > this.timeout) this.giveUp(`Timed out after ${this.timeout} ms: it took ${Math.ceil(elapsed)} ms.`);
    else this.finish();
  }

  finish(): void {
    if (this.isFinished) return;
    this.isFinished = true;
    this.scope.attempt.step = undefined;
    if (!this.resolve) return;
    clearTimeout(this.timer);
    this.scope.run.waiting.delete(this);
    this.resolve();
  }

  waitFor(result: PromiseLike<unknown>): Promise<void> | undefined {
    const fail = (thrown: unknown): void => {
      recordThrown(this.scope, thrown);
      this.finish();
    };
    NativePromise.resolve(result).then(() => this.complete(), fail);
    if (this.isFinished) return undefined;
    return new NativePromise((resolve) => {
      this.resolve = resolve;
      this.scope.run.waiting.add(this);
      this.arm();
    });
  }
}

/** Runs a step and records how it ends. It returns a promise only if there is something to wait for. */
export function runStep(
  scope: Scope,
  during: string | undefined,
  timeout: number,
  action: Action,
): Promise<void> | undefined {
  const step = new Step(scope, during);
  scope.attempt.step = step;
  step.setTimeout(timeout);
  try {
    const result = within(scope, action);
    if (isThenable(result)) return step.waitFor(result);
    step.complete();
  } catch (thrown) {
    recordThrown(scope, thrown);
    step.finish();
  }
  return undefined;
}

/** With nothing left for the event loop to do, fails the innermost waiting step. Returns whether there was one. */
export function failIdleStep({ running, waiting }: FileRun): boolean {
  const step = running?.step && waiting.has(running.step) ? running.step : [...waiting].pop();
  step?.giveUp('It never settled, and nothing is left that could settle it.');
  return !!step;
}
