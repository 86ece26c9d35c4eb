import { buildError, type CheckOptions, type Message, readOptions } from './failure/build.js';
import { type Explanation, faultOf } from './failure/condition.js';
import { sharedState, state, takeDetails } from './failure/state.js';
import { reportWarning } from './failure/warn.js';

/** V8 treats a module's own constant as fixed, but reads an import anew on every call. */
const flags = state;

function pass(): true {
  takeDetails();
  const shared = sharedState();
  shared.host?.passed(shared.site);
  shared.site = undefined;
  return true;
}

function fail(condition: unknown, fault: string, options: CheckOptions): false {
  const details = takeDetails();
  let error: ReturnType<typeof buildError> | undefined;
  const build = () => (error ??= buildError(check, options, { kind: 'check', condition, fault, details }));
  if (options.warn) reportWarning(build(), options.warn);
  else if (!sharedState().host?.failed((condition as Explanation | undefined)?.site, build, options.code ?? 1))
    throw build();
  return false;
}

/**
 * Checks a condition and returns the verdict. In test code a failure is recorded and the test goes on;
 * elsewhere it throws a `CheckError`. With `warn` it is only reported. It stays in release builds.
 * @example check(port > 0, 'the port must be positive', 2);
 * @example check(cache.size < 1000, { msg: 'the cache is large', warn: 'once' });
 */
export function check(
  condition: unknown,
  msg?: Message | CheckOptions,
  code?: number,
  warn?: boolean | 'once',
): boolean {
  if (condition === true && flags.busy === false) return true;
  const fault = faultOf(condition, 'check');
  return fault === undefined ? pass() : fail(condition, fault, readOptions(msg, code, warn));
}

/**
 * Throws a `CheckError` unless the condition holds, in tests too, and narrows its type.
 * @example ensure(user !== undefined, 'no such user', 4);
 */
export function ensure(
  condition: unknown,
  msg?: Message | Omit<CheckOptions, 'warn'>,
  code?: number,
): asserts condition {
  if (condition === true && flags.busy === false) return;
  const fault = faultOf(condition, 'ensure');
  if (fault === undefined) pass();
  else throw buildError(ensure, readOptions(msg, code), { kind: 'ensure', condition, fault, details: takeDetails() });
}

/**
 * Throws a `CheckError` that, uncaught, ends the process with `code`.
 * @example errorStop('the configuration is missing', 78);
 */
export function errorStop(msg: Message, code?: number): never {
  throw buildError(errorStop, readOptions(msg, code), { kind: 'check' });
}
