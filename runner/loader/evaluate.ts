// Runs linked modules in the order that the language lays down.
import { NativePromise } from '../engine/originals.js';
import { evaluateForeign } from './foreign.js';
import { link, verifyImports } from './link.js';
import { type Instance, publish } from './namespace.js';
import type { Target } from './target.js';

function runBody(instance: Instance): Promise<unknown> | undefined {
  if (!instance.isComplete) publish(instance);
  if (!instance.isVerified) verifyImports(instance);
  const result = instance.body?.next();
  return instance.source?.facts.shape?.isAsync ? (result as Promise<unknown>) : undefined;
}

function start(instance: Instance): Promise<unknown> | undefined {
  if (!instance.source) return evaluateForeign(instance);
  const waits: Promise<void>[] = [];
  for (const dependency of instance.dependencies) {
    const pending = evaluate(dependency);
    if (pending) waits.push(pending);
  }
  return waits.length === 0 ? runBody(instance) : NativePromise.all(waits).then(() => runBody(instance));
}

/** Evaluates a module once. It returns a promise only if the module, or one that it imports, awaits. */
export function evaluate(instance: Instance): Promise<void> | undefined {
  if (instance.state === 'failed') throw instance.error;
  // In a cycle, the module that began first is passed over.
  if (instance.state !== 'linked') return instance.pending;
  const succeed = (): void => {
    instance.state = 'evaluated';
    instance.pending = undefined;
  };
  const fail = (error: unknown): never => {
    instance.state = 'failed';
    instance.error = error;
    throw error;
  };
  instance.state = 'evaluating';
  try {
    instance.pending = start(instance)?.then(succeed, fail);
  } catch (error) {
    fail(error);
  }
  // If a sibling throws first, nobody is left to wait for this one.
  if (instance.pending) instance.pending.catch(() => undefined);
  else succeed();
  return instance.pending;
}

/** Links and evaluates a module. */
export async function load(target: Target, isFresh: boolean): Promise<Instance> {
  const { instance, starts } = link(target, isFresh);
  if (starts.length > 0) await NativePromise.all(starts);
  await evaluate(instance);
  return instance;
}
