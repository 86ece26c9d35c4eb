import { CheckError } from '../../../src/failure/check-error.js';
import { isThenable } from '../../../src/failure/condition.js';
import { show } from '../../../src/failure/show.js';
import { exitStatusOf } from '../../../src/failure/uncaught.js';
import { confirm, refute } from '../../../src/predicates/detail.js';
import { summaryOf } from '../../../src/predicates/error-match.js';
import { currentScope, within } from '../current.js';
import { host } from '../host.js';
import { NativePromise } from '../unpatched.js';
import { follow } from './callback.js';

export function exits(fn: () => never, code?: number): boolean;
export function exits(fn: () => PromiseLike<unknown>, code?: number): Promise<boolean>;
export function exits(fn: () => unknown, code?: number): boolean;
export function exits(fn: () => unknown, code?: number): boolean | Promise<boolean> {
  if (typeof fn !== 'function') throw new CheckError(`exits: expected a function to call, not ${show(fn)}`);
  const origin = new Error();
  let status: number | undefined;
  let isOver = false;
  let onExit: (() => void) | undefined;

  // Only the first call counts: a real exit would never have come back, whatever catches this one.
  function takeExit(given: unknown): boolean {
    if (isOver && status === undefined) return false;
    status ??= Number(given ?? host.exitCode ?? 0);
    onExit?.();
    return true;
  }

  function verdict(instead: () => string): boolean {
    isOver = true;
    if (status === undefined) return refute(() => `did not exit; it ${instead()}`, origin);
    if (code === undefined || status === code) return confirm(() => `exited with ${status}`, origin);
    return refute(() => `exited with ${status}, expected ${code}`, origin);
  }

  const returned = (value: unknown): boolean => verdict(() => `returned ${show(value)}`);
  const threw = (error: unknown): boolean => {
    if (error instanceof CheckError) status ??= error.code === code ? code : exitStatusOf(error.code);
    return verdict(() => `threw ${summaryOf(error)}`);
  };

  let result: unknown;
  try {
    result = within({ ...currentScope(), takeExit }, () => fn());
  } catch (error) {
    return threw(error);
  }
  if (!isThenable(result)) return returned(result);
  // An exit from a timer or a callback leaves the function's own promise pending.
  const pending = result;
  const ended = new NativePromise((resolve, reject) => {
    onExit = () => resolve(undefined);
    void follow(pending, resolve, reject);
    if (status !== undefined) onExit();
  });
  return (async () => {
    try {
      return returned(await ended);
    } catch (error) {
      return threw(error);
    }
  })();
}
