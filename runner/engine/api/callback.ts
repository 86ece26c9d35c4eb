import { isThenable } from '../../../src/failure/condition.js';
import type { Scope } from '../current.js';
import { recordThrown } from '../record.js';
import { NativePromise } from '../unpatched.js';

export type Done = (error?: unknown) => void;

/** Does what `then` does, which a test may have replaced. */
export async function follow<Value>(
  work: Value | PromiseLike<Value>,
  onValue: (value: Value) => void,
  onError: (thrown: unknown) => void,
): Promise<void> {
  try {
    onValue(await work);
  } catch (thrown) {
    onError(thrown);
  }
}

/** Calls a function that says by a callback when it is done, as both `node:test` and Mocha allow. */
export function callWithDone(scope: Scope, call: (done: Done) => unknown): Promise<void> {
  return new NativePromise((resolve, reject) => {
    let calls = 0;
    const result = call((error) => {
      if (calls++ > 0) recordThrown(scope, new Error('done() was called more than once', { cause: error }));
      // Settling waits until the function has returned, since it may yet throw or return a promise.
      else void follow(undefined, () => (error ? reject(error) : resolve()), reject);
    });
    if (!isThenable(result)) return;
    void follow(
      result,
      () => undefined,
      (thrown) => recordThrown(scope, thrown),
    );
    reject(new Error('The function takes a done callback and also returns a promise. Use one or the other.'));
  });
}
