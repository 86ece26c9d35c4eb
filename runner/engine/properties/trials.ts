// Calls a property's function with one input after another, holding back what each of them fails with.
import { isThenable } from '../../../src/failure/condition.js';
import { clip } from '../../../src/failure/show.js';
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import { type Scope, type Trial, within } from '../current.js';
import { placeOf } from '../frames.js';
import { endsQuietly, failureOf, recordFailure } from '../record.js';
import { unpatched } from '../unpatched.js';
import type { FastCheck } from './fast-check.js';

const MAX_INPUT_LENGTH = 1000;
const { apply } = Reflect;

/** An input, as text, and what it failed with. */
export interface Falsified {
  input: string;
  failures: Failure[];
}

/** The inputs of one property. */
export class Trials {
  /** The last input that failed, which shrinking makes the smallest. */
  falsified: Falsified | undefined;
  /** What ended the test from inside the function, such as `skip`. */
  ending: { thrown: unknown } | undefined;
  private current: (Falsified & Trial) | undefined;
  private isClosed = false;

  /** `origin` has the stack of the call that made the property. */
  constructor(
    private readonly scope: Scope,
    private readonly library: FastCheck,
    private readonly fn: (...values: unknown[]) => unknown,
    private readonly origin: Error,
    /** Says how to replay the run that is under way. */
    private readonly replay: () => string,
  ) {}

  get isStopped(): boolean {
    return this.isClosed || !!this.ending;
  }

  private textOf(values: unknown[]): string {
    let text = '';
    for (let index = 0; index < values.length; index++)
      text += `${index ? ', ' : ''}${this.library.stringify(values[index])}`;
    return clip(text, MAX_INPUT_LENGTH);
  }

  /** Whether the property holds for these values. It throws what fast-check takes as "pass over it" or "stop". */
  run(values: unknown[]): boolean | Promise<boolean> {
    if (this.isStopped) throw new this.library.PreconditionFailure(true);
    // The text is taken first, since the function may change its input, or never come back.
    const trial = { input: this.textOf(values), failures: [], isOver: false };
    const scope = { ...this.scope, excused: undefined, trial };
    this.current = trial;
    scope.attempt.announceInput(`While trying the input: ${trial.input}\n${this.replay()}`);

    const endTrial = (): boolean => {
      trial.isOver = true;
      if (trial.failures.length === 0) return true;
      // Generated functions, commands and schedulers show what was done with them.
      if (unpatched(() => values.some(this.library.hasCloneMethod))) trial.input = this.textOf(values);
      this.falsified = trial;
      return false;
    };
    const returned = (result: unknown): boolean => {
      if (result === false && trial.failures.length === 0)
        recordFailure(scope, '', () => this.failure('The property returned false.'));
      return endTrial();
    };
    const threw = (thrown: unknown): boolean => {
      if (endsQuietly(scope, thrown)) this.ending = { thrown };
      else if (!this.library.PreconditionFailure.isFailure(thrown))
        recordFailure(scope, '', () => failureOf(scope, thrown));
      if (!endTrial()) return false;
      throw this.ending ? new this.library.PreconditionFailure(true) : thrown;
    };
    const awaited = async (result: PromiseLike<unknown>): Promise<boolean> => {
      try {
        return returned(await result);
      } catch (thrown) {
        return threw(thrown);
      }
    };
    try {
      const result = within(scope, () => apply(this.fn, undefined, values));
      return isThenable(result) ? awaited(result) : returned(result);
    } catch (thrown) {
      return threw(thrown);
    }
  }

  /** A failure of the property as a whole, at the place where it was made. */
  failure(message: string): Failure {
    return createFailure('check', message, { ...placeOf(this.scope.run.userCode.framesOf(this.origin)), code: 1 });
  }

  /** Tries no more inputs. One that is still running is judged by what it has failed so far. */
  close(): void {
    const { current } = this;
    this.isClosed = true;
    this.scope.attempt.announceInput(undefined);
    if (!current || current.isOver) return;
    current.isOver = true;
    if (current.failures.length > 0) this.falsified = current;
  }
}
