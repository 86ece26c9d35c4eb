import { show } from '../../../src/failure/show.js';
import type { NodeOptions } from '../tree.js';
import { unpatched } from '../unpatched.js';

export interface TestOptions {
  /** In milliseconds; 0 is none. */
  timeout?: number | undefined;
  /** How many more times to try after a failure. */
  retries?: number | undefined;
  /** The least `--level` at which it runs. */
  level?: number | undefined;
  /** True, or the reason. */
  skip?: boolean | string | undefined;
}

/** Verifies options, since one that is mistyped would otherwise do nothing. */
export function readOptions(caller: string, options: unknown): NodeOptions {
  if (options === undefined) return {};
  return unpatched(() => verified(caller, typeof options === 'number' ? { timeout: options } : options));
}

function verified(caller: string, options: unknown): NodeOptions {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`${caller}: expected options or a function, not ${show(options)}`);
  }
  const { skip, ...numbers } = options as TestOptions;
  for (const [key, value] of Object.entries(numbers)) {
    if (!/^(timeout|retries|level)$/.test(key)) {
      throw new TypeError(`${caller}: unknown option ${key}; there are timeout, retries, level and skip`);
    }
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw new TypeError(`${caller}: ${key} must be a number that is not negative, not ${show(value)}`);
    }
  }
  // A function is truthy, so it would skip whatever it returns.
  if (typeof skip === 'function')
    throw new TypeError(`${caller}: skip must be true, false or a reason, not a function`);
  return { ...numbers, skip: skip ? (typeof skip === 'string' ? skip : '') : undefined };
}
