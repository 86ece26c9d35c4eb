// In Jest, tests have a realm of their own, so what is done to its globals reaches neither Node nor jsdom. Here
// there is one realm, and the caller decides.

import { isOfJsdom } from '../../../hosts/node/environments/lasting.js';
import { callerOf } from '../../../platform/caller.js';

export type Callable = (...given: unknown[]) => unknown;

const { apply } = Reflect;

/** Whether a function that is running was called from outside what Jest would have for the tests' realm. */
export function isCalledByOutsider(callee: (...given: never[]) => unknown): boolean {
  const file = callerOf(callee);
  return file.startsWith('node:') || isOfJsdom(file);
}

/** A function that is `inner` for tests and `outer` for Node and jsdom. */
export function splitByCaller(inner: Callable, outer: Callable): Callable {
  const call = (_: unknown, receiver: unknown, given: unknown[]): unknown =>
    apply(isCalledByOutsider(call) ? outer : inner, receiver, given);
  return new Proxy<Callable>(inner, { apply: call });
}
