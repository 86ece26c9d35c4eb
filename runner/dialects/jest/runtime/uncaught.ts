// Which test an uncaught error or rejection fails (jest-circus/src/eventHandler.ts, unhandledRejectionHandler.ts).
// Jest fails the test that is running. It gives the event loop no turn between two tests, and our engine does. So
// what surfaces in such a turn is held until Jest would have seen it: a rejection may be handled before that.
import {
  type Attempt,
  type FileRun,
  failureOf,
  recordThrown,
  SafeMap,
  type Scope,
  type Uncaught,
  type UncaughtVerdict,
} from '../../../engine/index.js';
import { NativePromise, nextTurn, setTimeout } from '../../../platform/originals.js';
import { perFile } from '../../common/runtime/library.js';
import { optionsOf } from './library.js';
import { teardownOf } from './teardown.js';

const REJECTION_NOTE = 'Unhandled rejection: nothing awaited this promise, or caught its error.';

interface Held extends Pick<Uncaught, 'error' | 'isRejection' | 'origin'> {
  /** Jest would know of it by now. */
  isSeen: boolean;
}

export class UncaughtErrors {
  /** By the promise, for a rejection. */
  private readonly held = new SafeMap<object, Held>();
  private isListening = false;

  constructor(private readonly run: FileRun) {}

  judge({ error, isRejection, promise, isInStep, origin }: Uncaught): UncaughtVerdict {
    const { run } = this;
    // In a file of our own dialect nothing would come back to what is held.
    if (run.assignment.dialect === 'none') return 'origin';
    if (run.isAfterTests) return teardownOf(run).dropsLateWork ? 'warn' : 'origin';
    // jsdom raises the error of a listener at once, while the step that dispatched the event is still on the stack.
    if (run.isLoaded && !isRejection && !isInStep && origin.step) return 'origin';
    const isSeen = isInStep && run.isLoaded;
    // Since Jest 30 a rejection that is handled before its step ends is forgiven.
    if (isSeen && (!isRejection || optionsOf(run).version < 30)) return 'running';
    if (!run.isLoaded && !isRejection) return 'origin';
    if (!this.isListening) process.on('rejectionHandled', (handled) => this.held.delete(handled));
    this.isListening = true;
    this.held.set(promise ?? {}, { error, isRejection, origin, isSeen });
    return 'ignore';
  }

  private recordFailure(attempt: Attempt, key: object, { error, isRejection }: Held): void {
    this.held.delete(key);
    recordThrown({ run: this.run, attempt }, error, isRejection ? REJECTION_NOTE : undefined);
  }

  /** Runs a step, and then fails its attempt for what Jest would have seen meanwhile. */
  async during<Result>(scope: () => Scope, step: () => Promise<Result>): Promise<Result> {
    const { version, globalConfig } = optionsOf(this.run);
    let isOver = false;
    const reveal = (): void =>
      this.held.forEach((one, key) => {
        if (isOver) return;
        one.isSeen = true;
        if (version < 30 || !one.isRejection) this.recordFailure(scope().attempt, key, one);
      });
    if (this.held.size > 0) void nextTurn().then(reveal);
    const result = await step();
    if (globalConfig.waitForUnhandledRejections) {
      await new NativePromise((resolve) => setTimeout(resolve, 0));
      reveal();
    }
    isOver = true;
    this.held.forEach((one, key) => {
      if (one.isSeen) this.recordFailure(scope().attempt, key, one);
    });
    return result;
  }

  /** After the last hook. Under Jest, what is left would end the process, unless it comes from a closed window. */
  finish(): void {
    const { run } = this;
    this.held.forEach((one, key) => {
      const attempt = one.origin.isSuperseded ? run.attempt : one.origin;
      if (one.isRejection || !teardownOf(run).dropsLateWork) this.recordFailure(attempt, key, one);
      else run.attempt.fail({ ...failureOf({ run, attempt }, one.error), severity: 'warning' });
    });
    this.held.clear();
  }
}

export const uncaughtOf: (run: FileRun) => UncaughtErrors = perFile((run) => new UncaughtErrors(run));
