// The options of Mocha that make a test or a hook fail.
import { isThenable } from '../../../../src/failure/condition.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { MochaOptions } from '../options.js';

const { keys } = Object;

/** What the project's configuration says. */
export function mochaOptionsOf({ dialect }: RunOptions): MochaOptions {
  return dialect?.name === 'mocha' ? (dialect.options as MochaOptions) : {};
}

/** The error for what an option does not allow. */
export function forbidden(what: string, option: string): Error {
  return new Error(`${what}, which Mocha's option "${option}" forbids.`);
}

/** Does some work, and throws if it leaves a global that is not `allowed`. Without that list, any is. */
export function withoutLeaks(allowed: string[] | undefined, work: () => unknown): unknown {
  if (!allowed) return work();
  const known = new Set(keys(globalThis));
  const isAllowed = (key: string): boolean =>
    allowed.some((name) => (name.includes('*') ? key.startsWith(name.split('*')[0] as string) : key === name));
  const verify = (): void => {
    const leaks = keys(globalThis).filter((key) => !known.has(key) && !isAllowed(key));
    if (leaks.length > 0) throw forbidden(`It left the global ${leaks.join(', ')}`, 'check-leaks');
  };
  const result = work();
  return isThenable(result) ? result.then(verify) : verify();
}

/** What a skipped test does where none may be. */
export function failAsPending(): never {
  throw forbidden('It is pending', 'forbid-pending');
}
