import { buildError, type CheckOptions, type Message, readOptions } from './failure/build.js';
import type { CheckError } from './failure/check-error.js';
import { faultOf } from './failure/condition.js';
import { describeFailure } from './failure/describe.js';
import { takeDetails } from './failure/state.js';
import { isDue } from './failure/warn.js';

export interface CheckerOptions {
  /** Names this part of the program in the error that `done` throws. */
  name?: string;
  onFailure?: (error: CheckError) => void;
}

export interface Checker {
  (condition: unknown, msg?: Message | CheckOptions, code?: number, warn?: boolean | 'once'): boolean;
  /** How many checks have passed. */
  readonly passed: number;
  readonly failures: readonly CheckError[];
  readonly warnings: readonly CheckError[];
  /** Throws one `CheckError` that lists every failure and has the first one's code. */
  done(): void;
}

/**
 * Makes a `check` that neither prints nor throws: it returns false and keeps the failure.
 * @example
 * const valid = createChecker({ name: 'form' });
 * valid(age > 0, 'age must be positive', 12);
 * valid.done();
 */
export function createChecker({ name, onFailure }: CheckerOptions = {}): Checker {
  const failures: CheckError[] = [];
  const warnings: CheckError[] = [];
  const warnedPlaces = new Set<string>();

  function checker(condition: unknown, msg?: Message | CheckOptions, code?: number, warn?: boolean | 'once'): boolean {
    const details = takeDetails();
    const fault = faultOf(condition, 'check');
    if (fault === undefined) {
      result.passed++;
      return true;
    }
    const options = readOptions(msg, code, warn);
    const error = buildError(checker, options, { kind: 'check', fault, details });
    if (!options.warn) {
      failures.push(error);
      onFailure?.(error);
    } else if (isDue(error, options.warn, warnedPlaces)) warnings.push(error);
    return false;
  }

  function done(): void {
    const [first] = failures;
    if (!first) return;
    const heading = `${name ? `${name}: ` : ''}${failures.length} ${failures.length === 1 ? 'check' : 'checks'} failed`;
    const list = failures.map((failure) => `\n- ${describeFailure(failure)}`.replaceAll('\n', '\n  ')).join('');
    throw buildError(done, { msg: heading + list, code: first.code }, { kind: 'check' });
  }

  const result = Object.assign(checker, { passed: 0, failures, warnings, done });
  return result;
}
