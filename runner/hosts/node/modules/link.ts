// Builds the graph of a module's imports and connects its names, before any of it runs.

import { isConstantModule, type ModuleRequest, type ModuleShape } from '../../../../compiler/transform/module-shape.js';
import type { FileRun } from '../../../engine/file-run.js';
import { NativePromise } from '../../../platform/originals.js';
import { createFailure } from '../../../protocol/failure.js';
import { ModuleContext } from './context.js';
import { publish } from './exports.js';
import { Instance } from './instance.js';
import { atRequest } from './load-errors.js';
import type { ModuleMock } from './module-mocks.js';
import { evaluateNonEsm, exposeProperty } from './non-esm.js';
import { placeSyntaxError } from './positions.js';
import type { Registry } from './registry.js';
import type { Source } from './source.js';
import { isOwnFile, type Target } from './target.js';

const targetsOfSource = new WeakMap<Source, { resolver: object; targets: Target[] }>();

function targetOf(registry: Registry, source: Source, request: ModuleRequest, isFresh: boolean): Target {
  try {
    return registry.resolve(request.specifier, source.file, isFresh ? 'fresh' : undefined);
  } catch (error) {
    throw atRequest(error, source, request);
  }
}

function targetsOf(registry: Registry, source: Source, isFresh: boolean): Target[] {
  const { caches, mocks } = registry;
  const mayDiffer =
    !!caches.resolver.observer || mocks.virtualPaths.size > 0 || (isFresh && !caches.sources.isSettled(source.file));
  const known = mayDiffer ? undefined : targetsOfSource.get(source);
  if (known?.resolver === caches.resolver) return known.targets;
  const targets = (source.facts.shape?.requests ?? []).map((request) => targetOf(registry, source, request, isFresh));
  if (mocks.virtualPaths.size === 0) targetsOfSource.set(source, { resolver: caches.resolver, targets });
  return targets;
}

/** The mock that an import gets in place of its target, if any. */
export function mockFor(
  { mocks, caches: { style } }: Registry,
  { path }: Target,
  importer: string,
): ModuleMock | undefined {
  const mock = mocks.byPath.get(path);
  if (!mock || !style.isMockedFor) return mock;
  // What its factory loads cannot wait for it.
  return !mock.isBeingMade && style.isMockedFor(importer, 'import') ? mock : undefined;
}

/** Tells of a doubtful encoding, and of asserts that `--release` could not strip cleanly. */
export function reportWarnings({ attempt }: FileRun, { facts }: Source): void {
  for (const { message, file, line, column } of facts.warnings) {
    attempt.fail(createFailure('policy', message, { severity: 'warning', file, line, column }));
  }
}

function hintFor({ caches }: Registry, { target }: Instance, name: string): string {
  const isForTests = target.kind === 'served' && name in caches.resolver.served.get('everycheck/test');
  return isForTests ? `. Import it from 'everycheck/test'.` : '';
}

/** Fails on an imported name that its module lacks. Modules whose names are not all known are left for later. */
export function verifyImports(registry: Registry, instance: Instance): void {
  const source = instance.source as Source;
  instance.isVerified = true;
  source.facts.shape?.requests.forEach((request, index) => {
    const dependency = instance.dependencies[index] as Instance;
    instance.isVerified &&= dependency.isComplete;
    for (const name of dependency.isComplete ? request.names : []) {
      const isByNode = instance.freedom === 'none' && !!dependency.source;
      if (name in dependency.bindings || (!isByNode && exposeProperty(dependency, name))) continue;
      const message = `The requested module '${request.specifier}' does not provide an export named '${name}'`;
      throw atRequest(new SyntaxError(message + hintFor(registry, dependency, name)), source, request);
    }
  });
}

/** Work that gives a value, and yields each promise that it must wait for on the way. */
export type Stepwise<Value> = Generator<Promise<unknown>, Value, void>;

/** Starts a module's function, which declares its variables and gives the getters of its exports. */
function declare(registry: Registry, instance: Instance, source: Source): unknown {
  const context = new ModuleContext(registry, instance);
  try {
    instance.body = (source.factory as (context: ModuleContext) => Generator).call(undefined, context);
  } catch (error) {
    throw placeSyntaxError(error, source);
  }
  const start: unknown = instance.body.next();
  for (const getter of context.getters) instance.define(getter[0], getter[1]);
  return start;
}

/** One linking of a module and all that it imports. */
class Linking {
  private readonly addedKeys: string[] = [];
  /** The ES modules that it has added, those without imports of their own first. */
  private readonly linked: Instance[] = [];
  /** The first step of each async module. Its body can run only once that promise has settled. */
  private readonly starts: unknown[] = [];

  /** With `isFresh`, files are read and resolved again. */
  constructor(
    private readonly registry: Registry,
    private readonly isFresh: boolean,
  ) {}

  /** The instance for a target. If it is a new ES module, its imports are still to be connected. */
  private instanceFor(target: Target, mock: ModuleMock | undefined): Instance {
    const { instances, caches, run } = this.registry;
    const { kind, path, suffix, usesInterop } = target;
    const moduleKey = mock ? `mock ${mock.serial}` : suffix ? path + suffix : path;
    const existing = instances.get(moduleKey);
    if (existing?.source) return existing;
    const isCompiled = !mock && kind === 'file' && !/\.(json|node)$/.test(path) && !isOwnFile(path);
    const source = isCompiled ? caches.sources.get(run, path, this.isFresh) : undefined;
    // CommonJS looks different to importers that honour `__esModule`.
    const key = usesInterop && !source?.facts.shape ? `interop:${moduleKey}` : moduleKey;
    const known = instances.get(key);
    if (known && !known.failure) return known;

    const instance = new Instance(target, !!caches.style.isLenient, mock);
    if (!mock && (isCompiled || kind === 'builtin'))
      instance.freedom = caches.style.freedomOf?.(path, !!source?.facts.shape) ?? 'assign';
    instances.set(key, instance);
    this.addedKeys.push(key);
    if (source?.facts.shape) instance.source = source;
    else if (kind === 'served' && !mock) {
      evaluateNonEsm(this.registry, instance);
      instance.state = 'evaluated';
    }
    return instance;
  }

  private dependencyOf(source: Source, index: number, target: Target): Instance {
    try {
      return this.instanceFor(target, mockFor(this.registry, target, source.file));
    } catch (error) {
      throw atRequest(error, source, source.facts.shape?.requests[index] as ModuleRequest);
    }
  }

  /** Runs the calls that a module hoists above its imports. Of those imports it has only the runner's own. */
  private *hoist(instance: Instance, source: Source): Stepwise<void> {
    const { requests, isAsync } = source.facts.shape as ModuleShape;
    for (const [index, request] of requests.entries()) {
      if (!isConstantModule(request.specifier)) continue;
      instance.dependencies[index] = this.instanceFor(targetOf(this.registry, source, request, false), undefined);
    }
    const start = declare(this.registry, instance, source);
    if (isAsync) yield start as Promise<unknown>;
  }

  private *connect(instance: Instance, source: Source): Stepwise<void> {
    const { registry } = this;
    const { hoists, isAsync } = source.facts.shape as ModuleShape;
    instance.isConnected = true;
    reportWarnings(registry.run, source);
    if (hoists) yield* this.hoist(instance, source);
    const targets = targetsOf(registry, source, this.isFresh);
    for (let index = 0; index < targets.length; index++) {
      const target = targets[index] as Target;
      const dependency = this.dependencyOf(source, index, target);
      instance.dependencies[index] = dependency;
      if (dependency.source && !dependency.isConnected) yield* this.connect(dependency, dependency.source);
    }
    const start = hoists ? instance.body?.next() : declare(registry, instance, source);
    if (isAsync) this.starts.push(start);
    this.linked.push(instance);
  }

  *link(entry: Target, mock: ModuleMock | undefined): Stepwise<Instance> {
    let instance: Instance;
    try {
      instance = this.instanceFor(entry, mock);
      if (instance.source && !instance.isConnected) yield* this.connect(instance, instance.source);
      for (const module of this.linked) publish(module);
      for (const module of this.linked) verifyImports(this.registry, module);
    } catch (error) {
      for (const key of this.addedKeys) this.registry.instances.delete(key);
      throw error;
    }
    if (this.starts.length > 0) yield NativePromise.all(this.starts);
    return instance;
  }
}

/** Links a module, or the mock that stands in for it, and all that it imports. */
export function link(registry: Registry, entry: Target, isFresh: boolean, mock?: ModuleMock): Stepwise<Instance> {
  return new Linking(registry, isFresh).link(entry, mock);
}
