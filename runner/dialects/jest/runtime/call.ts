// Calls the function of a test or hook (callAsyncCircusFn in jest-circus/src/utils.ts).
import { isThenable } from '../../../../src/failure/condition.js';
import { show } from '../../../../src/failure/show.js';
import { type Attempt, type Done, follow, SafeWeakMap } from '../../../engine/index.js';
import { NativePromise } from '../../../platform/originals.js';

export type Body = (this: unknown, ...given: unknown[]) => unknown;

const { apply } = Reflect;
const { create } = Object;

/** The `this` that a test shares with its hooks. */
const contexts = new SafeWeakMap<Attempt, object>();

/** A second call of `done` is an error only while the first is still being dealt with. */
function callWithDone(call: (done: Done) => unknown): Promise<void> {
  return new NativePromise((resolve, reject) => {
    let state: 'waiting' | 'called' | 'over' = 'waiting';
    const result = call((error) => {
      if (state === 'over' && error) throw error;
      if (state === 'called') reject(new Error('done() was called more than once', { cause: error }));
      if (state !== 'waiting') return;
      state = 'called';
      const settle = (): void => {
        state = 'over';
        if (error) reject(error);
        else resolve();
      };
      void follow(undefined, settle, reject);
    });
    if (result === undefined) return;
    // Its own failure says more than the complaint does.
    if (isThenable(result)) void follow(result, () => undefined, reject);
    throw new Error(`A function that takes done may not return anything, and this one returned ${show(result)}.`);
  });
}

const tagOf = (value: unknown): unknown => (value as Generator | undefined)?.[Symbol.toStringTag as never];
const isPlain = (value: unknown): value is object => (value as object | undefined)?.constructor === Object;

/** What a generator waits for when it yields a value, by the rules of the package co. Nothing if that is not allowed. */
function promiseFor(value: unknown): Promise<unknown> | undefined {
  const all = (values: unknown[]): Promise<unknown[]> => Promise.all(values.map((one) => promiseFor(one) ?? one));
  if (isThenable(value)) return Promise.resolve(value);
  if (tagOf(value) === 'Generator') return drive(value as Generator);
  if (tagOf(value) === 'GeneratorFunction') return drive((value as () => Generator)());
  if (typeof value === 'function')
    return new Promise((resolve, reject) => {
      value((error: unknown, ...results: unknown[]) =>
        error ? reject(error) : resolve(results.length > 1 ? results : results[0]),
      );
    });
  if (Array.isArray(value)) return all(value);
  if (!isPlain(value)) return undefined;
  const keys = Object.keys(value);
  return all(Object.values(value)).then((values) => Object.fromEntries(keys.map((key, at) => [key, values[at]])));
}

async function drive(generator: Generator): Promise<unknown> {
  let step = generator.next();
  while (!step.done) {
    const awaited =
      promiseFor(step.value) ??
      Promise.reject(new TypeError(`A test cannot wait for the ${show(step.value)} that it yields.`));
    step = await awaited.then(
      (value) => generator.next(value),
      (error) => generator.throw(error),
    );
  }
  return step.value;
}

export function call(attempt: Attempt, body: Body): unknown {
  if (!contexts.has(attempt)) contexts.set(attempt, attempt.node.kind === 'test' ? create(null) : {});
  const context = contexts.get(attempt);
  if (body.length > 0) return callWithDone((done) => apply(body, context, [done]));
  return tagOf(body) === 'GeneratorFunction' ? drive(apply(body, {}, []) as Generator) : apply(body, context, []);
}
