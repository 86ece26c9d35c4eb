// Tries a function again until its checks pass. What each try finds is held back, and only the last try's counts.
import type { CheckError } from '../../../src/failure/check-error.js';
import { show } from '../../../src/failure/show.js';
import type { Site } from '../../../src/failure/site.js';
import { sharedState, takeDetails } from '../../../src/failure/state.js';
import { reportWarning } from '../../../src/failure/warn.js';
import { createFailure, type Failure } from '../../protocol/failure.js';
import { currentScope, type Scope, type Trial, within } from '../current.js';
import { placeOf } from '../frames.js';
import { host } from '../host.js';
import { endsQuietly, recordFailure } from '../record.js';
import { withNote } from '../to-failure.js';
import { append, NativePromise, stringify, unpatched } from '../unpatched.js';
import { follow } from './callback.js';

export interface EventuallyOptions {
  /** How long to go on trying, in milliseconds. The default is 1000. */
  timeout?: number | undefined;
  /** The pause between tries, in milliseconds. The default is 10. */
  interval?: number | undefined;
}

/** One call of the function. */
interface Try extends Trial {
  passed: number;
  warnings: CheckError[];
  thrown?: { value: unknown };
}

function readOptions(options: unknown): { timeout: number; interval: number } {
  if (typeof options !== 'object' || options === null)
    throw new TypeError(`eventually: expected options such as { timeout: 500 }, not ${show(options)}`);
  for (const [key, value] of Object.entries(options)) {
    if (key !== 'timeout' && key !== 'interval')
      throw new TypeError(`eventually: unknown option ${key}; there are timeout and interval`);
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw new TypeError(`eventually: ${key} must be a number that is not negative, not ${show(value)}`);
  }
  const { timeout = 1000, interval = 10 } = options as EventuallyOptions;
  return { timeout, interval };
}

const { min } = Math;
/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** Waits for `ms` of real time, or until `work` has settled. */
function wait(ms: number, work?: Promise<void>): Promise<void> {
  return new NativePromise((resolve) => {
    const timer = host.clock.setTimeout(resolve, min(ms, MAX_DELAY));
    const end = (): void => {
      host.clock.clearTimeout(timer);
      resolve();
    };
    if (work) void follow(work, end, end);
  });
}

class Polling {
  /** The latest try that came to an end. */
  private last: Try | undefined;
  private isTrying = false;
  private isReported = false;
  private readonly place: Pick<Failure, 'file' | 'line' | 'column'>;

  constructor(
    private readonly scope: Scope,
    private readonly fn: () => unknown,
  ) {
    this.place = placeOf(scope.run.userCode.callerFrames());
  }

  private failure(message: string, detail?: string): Failure {
    return createFailure('check', message, { ...this.place, code: 1, detail: detail || null });
  }

  private async tryOnce(): Promise<void> {
    const trial: Try = { failures: [], passed: 0, warnings: [], isOver: false };
    const takeWarning = (warning: CheckError): boolean => {
      if (!trial.isOver) append(trial.warnings, warning);
      return !trial.isOver;
    };
    this.isTrying = true;
    try {
      const result = await within({ ...this.scope, excused: undefined, trial, takeWarning }, () => this.fn());
      // `() => queue.size === 0` means what it says. A function that only checks returns nothing.
      if (!result && result !== undefined && trial.failures.length === 0) {
        const detail = unpatched(() =>
          takeDetails()
            ?.map((found) => found(undefined, undefined))
            .at(-1),
        );
        append(trial.failures, this.failure(`The function returned ${show(result)}.`, detail));
      } else if (result === true && trial.passed + trial.failures.length === 0) trial.passed = 1;
    } catch (value) {
      trial.thrown = { value };
    }
    // One that has outlasted the time limit stays held back.
    if (this.isReported) return;
    this.isTrying = false;
    trial.isOver = true;
    this.last = trial;
  }

  private get isSettled(): boolean {
    const { last } = this;
    return !!last && (last.thrown ? endsQuietly(this.scope, last.thrown.value) : last.failures.length === 0);
  }

  async run({ timeout, interval }: ReturnType<typeof readOptions>): Promise<boolean> {
    const deadline = host.clock.now() + timeout;
    const left = (): number => deadline - host.clock.now();
    this.scope.run.polls++;
    while (!this.isReported) {
      await wait(left(), this.tryOnce());
      if (this.isSettled || this.isTrying || left() <= 0) break;
      await wait(min(interval, left()));
    }
    if (this.isReported) return false;
    this.report(`eventually gave up after ${timeout} ms.`);
    if (this.last?.thrown) throw this.last.thrown.value;
    return this.isSettled;
  }

  /** Makes what the last try found count for the test. `note` says why there is no further try. */
  report(note: string): void {
    if (this.isReported) return;
    this.isReported = true;
    this.scope.run.polls--;
    const { failures = [this.failure('The function never settled.')], passed = 0, warnings = [] } = this.last ?? {};
    // The passes were only counted, so they are given the place of `eventually` itself.
    const { file, line, column } = this.place;
    const site = stringify([1, file ?? '', line ?? 0, column ?? 0, 'eventually', [], []] satisfies Site);
    within(this.scope, () => {
      for (let count = 0; count < passed; count++) sharedState().host?.passed(site);
      for (let index = 0; index < warnings.length; index++) reportWarning(warnings[index] as CheckError, true);
    });
    for (let index = 0; index < failures.length; index++) {
      const failure = failures[index] as Failure;
      recordFailure(this.scope, `eventually ${failure.file}:${failure.line}`, () => withNote(failure, note));
    }
  }
}

export function eventually(fn: () => unknown, options: EventuallyOptions = {}): Promise<boolean> {
  if (typeof fn !== 'function') throw new TypeError(`eventually: expected a function to call, not ${show(fn)}`);
  const limits = unpatched(() => readOptions(options));
  const scope = currentScope();
  const polling = new Polling(scope, fn);
  const verdict = polling.run(limits);
  const ignore = (): void => undefined;
  // The test waits for it, awaited or not.
  scope.attempt.step?.include(follow(verdict, ignore, ignore), () =>
    polling.report('The test ended while eventually was trying.'),
  );
  // A promise of the caller's own, so that a rejection which the caller drops is an unhandled one.
  return (async () => await verdict)();
}
