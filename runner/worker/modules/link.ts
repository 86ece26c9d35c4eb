// Builds the graph of a module's imports and connects its names, before any of it runs.

import { createRequire } from 'node:module';
import { dirname, extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolveModule } from '../../../compiler/project/resolve.js';
import type { ModuleRequest } from '../../../compiler/transform/module-shape.js';
import { createFailure } from '../../protocol/failure.js';
import { currentRun } from '../engine/current.js';
import { evaluateForeign, offerProperty } from './foreign.js';
import { Instance, publish } from './instance.js';
import { placeSyntaxError } from './positions.js';
import { type Source, sourceOf } from './source.js';
import { type Target, targetOf } from './target.js';

const projectInstances = new Map<string, Instance>();
const sharedInstances = new Map<string, Instance>();
const targetsOfSource = new WeakMap<Source, Target[]>();
/** The test files of one folder mostly import the same things. */
const resolved = new Map<string, Target>();

/** What a module's generator function is given. */
class ModuleContext {
  getters: Instance['getters'] = [];
  readonly namespaces: object[];
  private importMeta: object | undefined;

  constructor(private readonly instance: Instance) {
    this.namespaces = instance.dependencies.map(({ namespace }) => namespace);
  }

  meta(): object {
    const { path, suffix } = this.instance.target;
    const url = pathToFileURL(path).href + suffix;
    const resolve = (specifier: string): string => {
      if (/^(\.|\/|file:)/.test(specifier)) return new URL(specifier, url).href;
      const target = targetOf(specifier, path);
      const isFile = target.kind === 'project' || target.kind === 'dependency';
      const file = isFile ? target.path : target.kind === 'served' && resolveModule(specifier, path, 'import');
      return file ? pathToFileURL(file).href : target.path;
    };
    const main = path === currentRun().assignment.file;
    this.importMeta ??= { __proto__: null, dirname: dirname(path), filename: path, main, resolve, url };
    return this.importMeta;
  }

  commonJs(): object {
    const { path } = this.instance.target;
    // Programs ask `module.parent` whether they were imported, or are to start.
    const { file } = currentRun().assignment;
    const module = { exports: {}, filename: path, parent: path === file ? null : { filename: file } };
    this.instance.commonJs = module;
    return {
      require: createRequire(path),
      module,
      exports: module.exports,
      __filename: path,
      __dirname: dirname(path),
    };
  }
}

function atRequest(error: unknown, source: Source, { line, column }: ModuleRequest): unknown {
  if (!(error instanceof Error) || 'place' in error) return error;
  return Object.assign(error, { reason: error.message, place: { file: source.options.name, line, column } });
}

function targetsOf(source: Source, isFresh: boolean): Target[] {
  const known = isFresh ? undefined : targetsOfSource.get(source);
  if (known) return known;
  const targets = (source.facts.shape?.requests ?? []).map((request) => {
    try {
      const key = `${dirname(source.file)}\0${extname(source.file)}\0${request.specifier}`;
      const target = (!isFresh && resolved.get(key)) || targetOf(request.specifier, source.file);
      resolved.set(key, target);
      return target;
    } catch (error) {
      throw atRequest(error, source, request);
    }
  });
  targetsOfSource.set(source, targets);
  return targets;
}

/** Tells of a doubtful encoding, and of asserts that `--release` could not strip cleanly. */
export function reportWarnings({ facts }: Source): void {
  for (const { message, file, line, column } of facts.warnings) {
    currentRun().attempt.fail(createFailure('policy', message, { severity: 'warning', file, line, column }));
  }
}

/** Fails on an imported name that its module lacks. Modules whose names are not all known are left for later. */
export function verifyImports(instance: Instance): void {
  const source = instance.source as Source;
  instance.isVerified = true;
  source.facts.shape?.requests.forEach((request, index) => {
    const dependency = instance.dependencies[index] as Instance;
    instance.isVerified &&= dependency.isComplete;
    for (const name of dependency.isComplete ? request.names : []) {
      if (name in dependency.namespace || offerProperty(dependency, name)) continue;
      const message = `The requested module '${request.specifier}' does not provide an export named '${name}'`;
      throw atRequest(new SyntaxError(message), source, request);
    }
  });
}

export interface Linked {
  instance: Instance;
  /** To be awaited before evaluation, where the graph has a top-level await. */
  starts: Promise<unknown>[];
}

/** Links a module and all that it imports. With `isFresh`, files are read and resolved again. */
export function link(entry: Target, isFresh: boolean): Linked {
  const addedKeys: string[] = [];
  const linked: Instance[] = [];
  const starts: Promise<unknown>[] = [];

  function visit(target: Target): Instance {
    const { kind, path, suffix, usesInterop } = target;
    const instances = kind === 'project' ? projectInstances : sharedInstances;
    const moduleKey = suffix ? path + suffix : path;
    const existing = instances.get(moduleKey);
    if (existing?.source) return existing;
    const source = kind === 'project' && !path.endsWith('.json') ? sourceOf(path, isFresh) : undefined;
    // CommonJS looks different to importers that honour `__esModule`.
    const key = usesInterop && !source?.facts.shape ? `interop:${moduleKey}` : moduleKey;
    const known = instances.get(key);
    if (known && known.state !== 'failed') return known;

    const instance = new Instance(target);
    instances.set(key, instance);
    addedKeys.push(key);
    if (kind === 'served') {
      evaluateForeign(instance);
      instance.state = 'evaluated';
    }
    if (!source?.facts.shape) return instance;
    instance.source = source;
    reportWarnings(source);
    instance.dependencies = targetsOf(source, isFresh).map(visit);
    const context = new ModuleContext(instance);
    try {
      instance.body = (source.factory as (context: ModuleContext) => Generator).call(undefined, context);
    } catch (error) {
      throw placeSyntaxError(error, source);
    }
    const start: unknown = instance.body.next();
    if (source.facts.shape.isAsync) starts.push(start as Promise<unknown>);
    instance.getters = context.getters;
    linked.push(instance);
    return instance;
  }

  try {
    const instance = visit(entry);
    linked.forEach(publish);
    linked.forEach(verifyImports);
    return { instance, starts };
  } catch (error) {
    for (const key of addedKeys) projectInstances.delete(key);
    throw error;
  }
}

export function forgetProjectInstances(): void {
  projectInstances.clear();
}
