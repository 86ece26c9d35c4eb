// Builds the graph of a module's imports and connects its names, before any of it runs.

import type { ModuleRequest } from '../../../compiler/transform/module-shape.js';
import { createFailure } from '../../protocol/failure.js';
import type { FileRun } from '../engine/file-run.js';
import { ModuleContext } from './context.js';
import { publish } from './exports.js';
import { evaluateForeign, offerProperty } from './foreign.js';
import { Instance } from './instance.js';
import { placeSyntaxError } from './positions.js';
import type { Registry } from './registry.js';
import type { Source } from './source.js';
import { isOwnFile, type Target } from './target.js';

const targetsOfSource = new WeakMap<Source, Target[]>();

function atRequest(error: unknown, source: Source, { line, column }: ModuleRequest): unknown {
  if (!(error instanceof Error) || 'place' in error) return error;
  return Object.assign(error, { reason: error.message, place: { file: source.options.name, line, column } });
}

function targetsOf({ stores, run }: Registry, source: Source, isFresh: boolean): Target[] {
  const known = isFresh && !stores.sources.isSettled(source.file) ? undefined : targetsOfSource.get(source);
  if (known) return known;
  const targets = (source.facts.shape?.requests ?? []).map((request) => {
    try {
      const target = stores.resolver.resolve(run, request.specifier, source.file, isFresh ? 'fresh' : undefined);
      stores.sharing?.noteImport(source.file, target.path);
      return target;
    } catch (error) {
      throw atRequest(error, source, request);
    }
  });
  targetsOfSource.set(source, targets);
  return targets;
}

/** Tells of a doubtful encoding, and of asserts that `--release` could not strip cleanly. */
export function reportWarnings({ attempt }: FileRun, { facts }: Source): void {
  for (const { message, file, line, column } of facts.warnings) {
    attempt.fail(createFailure('policy', message, { severity: 'warning', file, line, column }));
  }
}

function hintFor({ stores }: Registry, { target }: Instance, name: string): string {
  const isForTests = target.kind === 'served' && name in stores.resolver.served.get('everycheck/test');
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
      if (name in dependency.bindings || offerProperty(dependency, name)) continue;
      const message = `The requested module '${request.specifier}' does not provide an export named '${name}'`;
      throw atRequest(new SyntaxError(message + hintFor(registry, dependency, name)), source, request);
    }
  });
}

export interface Linked {
  instance: Instance;
  /** To be awaited before evaluation, where the graph has a top-level await. */
  starts: Promise<unknown>[];
}

/** Runs a module's function up to its body, which declares its variables and gives the getters of its exports. */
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

/** Links a module and all that it imports. With `isFresh`, files are read and resolved again. */
export function link(registry: Registry, entry: Target, isFresh: boolean): Linked {
  const { instances, stores, run } = registry;
  const addedKeys: string[] = [];
  const linked: Instance[] = [];
  const starts: Promise<unknown>[] = [];

  function visit(target: Target): Instance {
    const { kind, path, suffix, usesInterop } = target;
    const moduleKey = suffix ? path + suffix : path;
    const existing = instances.get(moduleKey);
    if (existing?.source) return existing;
    const isScript = kind === 'file' && !/\.(json|node)$/.test(path) && !isOwnFile(path);
    const source = isScript ? stores.sources.get(run, path, isFresh) : undefined;
    // CommonJS looks different to importers that honour `__esModule`.
    const key = usesInterop && !source?.facts.shape ? `interop:${moduleKey}` : moduleKey;
    const known = instances.get(key);
    if (known && !known.failure) return known;

    const instance = new Instance(target);
    instances.set(key, instance);
    addedKeys.push(key);
    if (kind === 'served') {
      evaluateForeign(registry, instance);
      instance.state = 'evaluated';
    }
    if (!source?.facts.shape) return instance;
    instance.source = source;
    reportWarnings(run, source);
    instance.dependencies = targetsOf(registry, source, isFresh).map(visit);
    const start = declare(registry, instance, source);
    if (source.facts.shape.isAsync) starts.push(start as Promise<unknown>);
    linked.push(instance);
    return instance;
  }

  try {
    const instance = visit(entry);
    for (const module of linked) publish(module);
    for (const module of linked) verifyImports(registry, module);
    return { instance, starts };
  } catch (error) {
    for (const key of addedKeys) instances.delete(key);
    throw error;
  }
}
