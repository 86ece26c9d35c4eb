// Runs linked modules in the order that the language lays down, cycles and top-level awaits included.

import { append, takeLast } from '../../../engine/unpatched.js';
import { NativePromise } from '../../../platform/originals.js';
import { publish } from './exports.js';
import type { Instance } from './instance.js';
import { link, verifyImports } from './link.js';
import type { ModuleMock } from './module-mocks.js';
import { evaluateNonEsm } from './non-esm.js';
import type { Registry } from './registry.js';
import { sequentialOrder } from './sequential-imports.js';
import type { Target } from './target.js';

function runBody(registry: Registry, instance: Instance): Promise<unknown> | undefined {
  const { source, body } = instance;
  if (!source) return evaluateNonEsm(registry, instance);
  if (!instance.isComplete) publish(instance);
  if (!instance.isVerified) verifyImports(registry, instance);
  const result = body?.next();
  return source.facts.shape?.isAsync ? (result as Promise<unknown>) : undefined;
}

/** Runs a module whose imports have all run. Returns whether it is done, or else goes on when it is. */
function execute(registry: Registry, instance: Instance): boolean {
  const pending = runBody(registry, instance);
  pending?.then(
    () => resume(registry, instance),
    (error) => fail(instance, error),
  );
  return !pending;
}

function succeed(instance: Instance): void {
  instance.asyncOrder = undefined;
  instance.state = 'evaluated';
  instance.completion?.resolve();
}

function fail(instance: Instance, error: unknown): void {
  if (instance.state === 'evaluated') return;
  instance.failure = { error };
  instance.asyncOrder = undefined;
  instance.state = 'evaluated';
  instance.completion?.reject(error);
  for (const waiter of instance.waiters ?? []) fail(waiter, error);
}

/** Adds the modules that were waiting for this one alone, and those that wait only for them. */
function gatherReady({ waiters = [] }: Instance, ready: Instance[]): Instance[] {
  for (const waiter of waiters) {
    if (waiter.cycleRoot.failure || --waiter.awaitedCount > 0) continue;
    ready.push(waiter);
    if (!waiter.source?.facts.shape?.isAsync) gatherReady(waiter, ready);
  }
  return ready;
}

function resume(registry: Registry, instance: Instance): void {
  if (instance.state === 'evaluated') return;
  succeed(instance);
  for (const ready of gatherReady(instance, []).sort(
    (left, right) => (left.asyncOrder ?? 0) - (right.asyncOrder ?? 0),
  )) {
    try {
      if (ready.state !== 'evaluated' && execute(registry, ready)) succeed(ready);
    } catch (error) {
      fail(ready, error);
    }
  }
}

function startWithImports(registry: Registry, instance: Instance): void {
  // A module may have stubbed the methods of arrays by now.
  for (let index = 0; index < instance.dependencies.length; index++) {
    const dependency = instance.dependencies[index] as Instance;
    start(registry, dependency);
    // In a cycle, the module that began first is passed over. From outside one, all of it must be waited for.
    const isInCycle = dependency.state === 'evaluating';
    const awaited = isInCycle ? dependency : dependency.cycleRoot;
    if (isInCycle && dependency.ancestorIndex < instance.ancestorIndex)
      instance.ancestorIndex = dependency.ancestorIndex;
    if (awaited.failure) throw awaited.failure.error;
    // A factory that loads this module is waiting for it.
    if (awaited.asyncOrder === undefined || awaited.mock?.isLoadingActual) continue;
    instance.awaitedCount++;
    awaited.waiters ??= [];
    append(awaited.waiters, instance);
  }
  if (instance.awaitedCount > 0 || !execute(registry, instance)) instance.asyncOrder = registry.asyncCount++;
}

function start(registry: Registry, instance: Instance): void {
  if (instance.failure) throw instance.failure.error;
  if (instance.state !== 'linked') return;
  const { stack, caches } = registry;
  instance.state = 'evaluating';
  instance.stackIndex = stack.length;
  append(stack, instance);
  instance.ancestorIndex = instance.stackIndex;
  if (caches.sharing && instance.source)
    caches.sharing.evaluate(instance.target.path, () => startWithImports(registry, instance));
  else startWithImports(registry, instance);
  if (instance.ancestorIndex < instance.stackIndex) return;
  while (stack.length > instance.stackIndex) {
    const member = takeLast(stack) as Instance;
    member.state = member.asyncOrder === undefined ? 'evaluated' : 'waiting';
    member.cycleRoot = instance;
  }
}

function createCompletion(): NonNullable<Instance['completion']> {
  const settlers = { resolve: (): void => undefined, reject: (_: unknown): void => undefined };
  const promise = new NativePromise<void>((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { ...settlers, promise };
}

/** Evaluates a module once. It returns a promise only if the module, or one that it imports, awaits. */
export function evaluate(registry: Registry, instance: Instance): Promise<void> | undefined {
  const { length } = registry.stack;
  try {
    start(registry, instance);
  } catch (error) {
    while (registry.stack.length > length) fail(takeLast(registry.stack) as Instance, error);
    throw error;
  }
  const root = instance.cycleRoot;
  if (root.failure) throw root.failure.error;
  if (root.asyncOrder === undefined) return undefined;
  root.completion ??= createCompletion();
  return root.completion.promise;
}

/** Links and evaluates a module, or the mock that stands in for it. */
export async function load(registry: Registry, target: Target, isFresh: boolean, mock?: ModuleMock): Promise<Instance> {
  const linking = link(registry, target, isFresh, mock);
  let step = linking.next();
  while (!step.done) {
    step = await step.value.then(
      () => linking.next(),
      (error) => linking.throw(error),
    );
  }
  const ahead = registry.caches.style.importsInTurn ? sequentialOrder(step.value) : [];
  for (let index = 0; index < ahead.length; index++) {
    const pending = evaluate(registry, ahead[index] as Instance);
    if (pending) await pending;
  }
  await evaluate(registry, step.value);
  return step.value;
}
