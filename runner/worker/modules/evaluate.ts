// Runs linked modules in the order that the language lays down.
import { NativePromise } from '../../platform/originals.js';
import { evaluateForeign } from './foreign.js';
import { type Instance, publish } from './instance.js';
import { link, verifyImports } from './link.js';
import type { Target } from './target.js';

function runBody(instance: Instance): Promise<unknown> | undefined {
  if (!instance.isComplete) publish(instance);
  if (!instance.isVerified) verifyImports(instance);
  const result = instance.body?.next();
  return instance.source?.facts.shape?.isAsync ? (result as Promise<unknown>) : undefined;
}

let depth = 0;

function headOf(instance: Instance): Instance {
  return instance.cycleHead && instance.depth === undefined ? headOf(instance.cycleHead) : instance;
}

function evaluateDependencies(instance: Instance): Promise<void>[] {
  const waits: Promise<void>[] = [];
  instance.depth = depth++;
  try {
    for (const dependency of instance.dependencies) {
      const own = evaluate(dependency);
      const head = headOf(dependency);
      // From outside a cycle, all of it must be waited for.
      const pending = head.depth === undefined && head !== dependency ? evaluate(head) : own;
      if (pending) waits.push(pending);
      if (head.depth !== undefined && head.depth < ((instance.cycleHead ?? instance).depth as number))
        instance.cycleHead = head;
    }
  } finally {
    depth--;
    instance.depth = undefined;
  }
  return waits;
}

function start(instance: Instance): Promise<unknown> | undefined {
  if (!instance.source) return evaluateForeign(instance);
  const waits = evaluateDependencies(instance);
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
