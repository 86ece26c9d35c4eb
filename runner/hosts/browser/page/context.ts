// A browser cannot follow a value through promises. So code that runs after an `await` is taken to belong to the
// innermost step or call that has not yet ended, which is exact while those follow each other.
import type { Scope } from '../../../engine/current.js';
import type { AsyncContext } from '../../../engine/host.js';
import { NativePromise } from './originals.js';

interface Entry {
  scope: Scope;
  isOpen: boolean;
  outer: Entry | undefined;
}

const { apply } = Reflect;
const { then } = NativePromise.prototype;

let innermost: Entry | undefined;
/** The scope of the action that is on the stack. */
let calling: Scope | undefined;

/** The promise of a test that has timed out may never settle. */
const isOver = ({ isOpen, scope: { attempt } }: Entry): boolean => !isOpen || attempt.isOver || attempt.isSuperseded;

/** Calls `action` in a scope, but leaves what follows its first `await` to the scope that is innermost by then. */
export function callIn<Result>(scope: Scope | undefined, action: () => Result): Result {
  const outer = calling;
  calling = scope;
  try {
    return action();
  } finally {
    calling = outer;
  }
}

function openEntry(): Entry | undefined {
  while (innermost && isOver(innermost)) innermost = innermost.outer;
  return innermost;
}

export const context: Omit<AsyncContext, 'getStore'> & { getStore(): Scope | undefined } = {
  run(value, action, given) {
    const entry = { scope: value as Scope, isOpen: true, outer: openEntry() };
    const close = (): void => {
      entry.isOpen = false;
    };
    let result: ReturnType<typeof action> | undefined;
    innermost = entry;
    try {
      result = callIn(entry.scope, () => action(given));
      return result;
    } finally {
      if (result instanceof NativePromise) apply(then, result, [close, close]);
      else close();
    }
  },

  getStore: () => calling ?? openEntry()?.scope,
};
