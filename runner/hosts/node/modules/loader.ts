// Loads a worker's modules. What is compiled and resolved stays; what is evaluated belongs to one file.

import Module, { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily, loadOwnModulesThrough } from '../../../../compiler/lazy.js';
import { commonJsLoader } from '../../../../compiler/project/commonjs-hooks.js';
import { forgetSettingsFiles, recheckSettingsFiles } from '../../../../compiler/project/nearest.js';
import { forgetPackages } from '../../../../compiler/project/resolve.js';
import type { FileRun } from '../../../engine/file-run.js';
import { offTheClock } from '../../../engine/step.js';
import { remember, unpatched } from '../../../engine/unpatched.js';
import { UNEXPECTED_INTERNAL } from '../../../platform/node-internals.js';
import type { RunOptions } from '../../../protocol/messages.js';
import type { InputRecorder } from '../inputs/index.js';
import { keepForWorker } from '../isolation/keep-for-worker.js';
import { load } from './evaluate.js';
import { isOlderThanWorker } from './file-age.js';
import type { Bindings } from './instance.js';
import { mockFor } from './link.js';
import { placeAtImport } from './load-errors.js';
import { namespaceOf } from './namespace.js';
import { asImported, requireActual, syncBuiltins } from './non-esm.js';
import { mapStackTraces } from './positions.js';
import { type LoaderCaches, Registry } from './registry.js';
import { installRequire, type RequireHost } from './require.js';
import { Resolver, type Served } from './resolver.js';
import type { Sharing } from './sharing.js';
import type { Source, SourceHost } from './source.js';
import { Sources } from './sources.js';
import type { LoadingStyle } from './style.js';
import { builtinName, createTarget, isOwnFile } from './target.js';

/** Who wants to know what the loader does. */
export interface Observer {
  /** Is called with each of Node's modules, and each native addon, before the code that asked for it gets it. */
  noteNativeModule(name: string, exports: unknown): void;
  /** Is called with the code of each file before it first runs. */
  noteCode(code: string): void;
  /** Whether a file is loaded once for the worker, whoever asks for it. */
  isLasting(file: string): boolean;
  /** Does the one load of such a file, or of a tool of the project. */
  keep(file: string, load: () => unknown): unknown;
}

const loadInputs = lazily<typeof import('../inputs/index.js')>(bundlePath('inputs'));

export class Loader implements LoaderCaches, SourceHost, RequireHost {
  readonly sources: Sources;
  resolver: Resolver;
  readonly unsaved = new Set<Source>();
  /** Present if the run records what each file depends on. */
  inputs: InputRecorder | undefined;
  sharing: Sharing | undefined;
  /** Set when the first file begins, before which nothing is loaded. */
  registry!: Registry;
  /** The modules of the environment, which is loaded once and is no part of any file. */
  private lasting: Registry | undefined;

  constructor(
    public options: RunOptions,
    served: Served,
    public style: LoadingStyle,
    private readonly observer: Observer,
  ) {
    this.inputs = this.createRecorder(undefined);
    this.sources = new Sources(this, ({ code }) => observer.noteCode(code));
    this.resolver = new Resolver(served, style, this.sources.relocate, this.inputs?.modules);
    // What the runner requires for itself is Node's to load, and is kept apart from a test's modules.
    remember(Module, ['_load', '_resolveFilename']);
    if (!UNEXPECTED_INTERNAL) remember(Module, ['_cache']);
    remember(Module.prototype);
    remember(commonJsLoader._extensions);
    remember(process, ['dlopen']);
    loadOwnModulesThrough((load, specifier) => this.loadOwn(specifier, load));
    mapStackTraces(this.sources);
    installRequire(this);
    this.hookBuiltins();
    this.hookAddons();
  }

  private createRecorder(kept: InputRecorder['lasting'] | undefined): InputRecorder | undefined {
    const isLasting = (): boolean => this.registry === this.lasting;
    return this.options.recordsInputs ? new (loadInputs().InputRecorder)(isLasting, kept) : undefined;
  }

  /** Loads a module for the runner. One of the project's, such as a transformer, relies on what it does to the process. */
  private loadOwn<Result>(specifier: string, load: () => Result): Result {
    const isProjects = isAbsolute(specifier) && !isOwnFile(specifier);
    return unpatched(() =>
      keepForWorker(() => (isProjects ? (this.observer.keep(specifier, load) as Result) : load())),
    );
  }

  noteNativeModule(name: string, exports: unknown): void {
    this.inputs?.noteNativeModule(name, Object(exports));
    this.observer.noteNativeModule(name, exports);
  }

  private hookBuiltins(): void {
    const [{ getBuiltinModule }, { syncBuiltinESMExports }] = [process, Module];
    process.getBuiltinModule = (name: string): never => {
      const exports = getBuiltinModule(name);
      if (exports) this.noteNativeModule(builtinName(name), exports);
      return exports as never;
    };
    Module.syncBuiltinESMExports = () => {
      syncBuiltinESMExports();
      syncBuiltins(this.registry);
    };
  }

  /** Many native addons cannot be loaded twice in one process. */
  private hookAddons(): void {
    const { dlopen } = process;
    const addons = new Map<string, unknown>();
    process.dlopen = (module, file, ...flags) => {
      const holder = module as { exports: unknown };
      if (addons.has(file)) holder.exports = addons.get(file);
      else dlopen(module, file, ...flags);
      addons.set(file, holder.exports);
      this.noteNativeModule(file, holder.exports);
    };
  }

  asOwnWork<Result>(work: () => Result): Result {
    return unpatched(() => offTheClock(this.registry.run, work));
  }

  /** `import()`. */
  readonly load = async (specifier: string, importer: string): Promise<object> => {
    // The importer runs on before anything is loaded, as it does in Node.
    await undefined;
    const { registry } = this;
    if (this.style.importsAsRequire?.(importer)) return asImported(createRequire(importer)(specifier));
    const target = registry.resolve(specifier, importer, 'dynamic');
    const loading = load(registry, target, true, mockFor(registry, target, importer));
    registry.pendingImports.add(loading);
    try {
      return namespaceOf(await loading);
    } finally {
      registry.pendingImports.delete(loading);
    }
  };

  /** Loads a test file or a set-up file. */
  async loadFile(file: string): Promise<Bindings> {
    const { registry } = this;
    this.inputs?.observeVariables();
    try {
      return (await load(registry, createTarget('file', file), false)).bindings;
    } catch (error) {
      throw unpatched(() => placeAtImport(error, registry, file));
    }
  }

  /** Makes a registry the one that modules are loaded into. */
  use(registry: Registry): void {
    this.registry = registry;
    commonJsLoader._cache = registry.required;
  }

  inside<Result>(registry: Registry, work: () => Result): Result {
    const outer = this.registry;
    if (registry !== this.lasting || registry === outer) return work();
    registry.run = outer.run;
    this.use(registry);
    try {
      return work();
    } finally {
      this.use(outer);
    }
  }

  /** Requires a file once for the worker, apart from the modules of test files. */
  requireLasting(file: string): unknown {
    this.lasting ??= new Registry(
      { sources: this.sources, resolver: this.resolver, style: {}, sharing: undefined },
      this.registry.run,
    );
    const { lasting } = this;
    this.inputs?.useLasting();
    const require = (): unknown => this.inside(lasting, () => requireActual(file));
    return lasting.required[file] ? require() : this.observer.keep(file, () => keepForWorker(require));
  }

  isLasting(file: string): boolean {
    return this.registry !== this.lasting && this.observer.isLasting(file);
  }

  /** Switches to another dialect's way of loading. Files are compiled again where their options differ. */
  restyle(served: Served, style: LoadingStyle): void {
    this.sources.recheck();
    this.style = style;
    this.resolver = new Resolver(served, style, this.sources.relocate, this.inputs?.modules);
  }

  /** Begins another run, or another project's part of one. Nothing that is remembered of the disk is used unchecked. */
  beginRun(options: RunOptions): void {
    this.options = options;
    // What was loaded while nothing was recorded would be missing from the inputs.
    const isUnrecorded = options.recordsInputs && !this.inputs;
    if (isUnrecorded || !Object.keys(this.lasting?.required ?? {}).every(isOlderThanWorker)) this.lasting = undefined;
    this.inputs = this.createRecorder(this.lasting && this.inputs?.lasting);
    forgetSettingsFiles();
    this.restyle(this.resolver.served, this.style);
    this.sharing?.dropUnless(isOlderThanWorker);
  }

  /** Call when a file has ended. */
  finish(run: FileRun): void {
    if (this.inputs) run.journal.channel.send({ type: 'inputs', inputs: this.inputs.finish() });
    this.sources.finish(run);
  }

  /** Gives a file a registry in which nothing has been evaluated, but for what is shared. */
  begin(run: FileRun): void {
    // An earlier file may have written a project of its own.
    recheckSettingsFiles();
    forgetPackages();
    commonJsLoader._pathCache = Object.create(null);
    const registry = new Registry(this, run);
    if (this.registry) this.sharing?.carryOver(this.registry, registry);
    this.use(registry);
    this.inputs?.begin(run.options);
  }
}
