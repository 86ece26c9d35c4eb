// In Jest, tests have a realm of their own, so what is done to its globals reaches neither Node nor jsdom. Here
// there is one realm, and the caller decides.

import { currentRun } from '../../../engine/index.js';
import { isOfJsdom } from '../../../hosts/node/environments/lasting.js';
import { callerOf } from '../../../platform/caller.js';

export type Callable = (...given: unknown[]) => unknown;

const { apply } = Reflect;
const isNodeOrJsdom = (file: string): boolean => file.startsWith('node:') || isOfJsdom(file);

/** Whether a function that is running was called by Node, jsdom or the runner, and not by the tests' code. */
export function isCalledFromOutside(callee: (...given: never[]) => unknown): boolean {
  const file = callerOf(callee);
  // The runner's own packages are loaded by Node, so our loader has no bytes of them.
  return isOfJsdom(file) || !currentRun().modules?.bytesOf(file);
}

/** A function that is `inner` for tests and `outer` for Node and jsdom. */
export function splitByCaller(inner: Callable, outer: Callable): Callable {
  const call = (_: unknown, receiver: unknown, given: unknown[]): unknown =>
    apply(isNodeOrJsdom(callerOf(call)) ? outer : inner, receiver, given);
  return new Proxy<Callable>(inner, { apply: call });
}
