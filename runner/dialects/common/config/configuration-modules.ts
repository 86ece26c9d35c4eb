// Runs a configuration and the project's files that it imports, in this process. Packages are Node's to load.
import Module, { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type CommonJsModule, commonJsLoader } from '../../../../compiler/project/commonjs-hooks.js';
import { isInNodeModules, isScript, isTypeScript } from '../../../../compiler/project/paths.js';
import { readJsonValue } from '../../../../compiler/project/read-json.js';
import { type ResolveKind, resolveModule } from '../../../../compiler/project/resolve.js';
import type { ModuleShape } from '../../../../compiler/transform/module-shape.js';
import { type Code, codeOf } from './compiled-code.js';

type Exports = Record<string, unknown>;

export interface Surroundings {
  /** The exports to give in place of a module's, or nothing if it is to be loaded. */
  substitute?(specifier: string, importer: string): object | undefined;
  /** Where compiled code is kept. */
  cacheFolder?: string | undefined;
}

/** What `import` makes of what `require` gives. */
function namespaceOf(loaded: unknown): Exports {
  const exports = Object(loaded);
  if (exports.__esModule || exports[Symbol.toStringTag] === 'Module') return exports;
  return new Proxy(exports, { get: (_, name) => (name === 'default' ? loaded : exports[name]) });
}

function metaOf(file: string): object {
  const url = pathToFileURL(file).href;
  const resolve = (specifier: string): string => {
    const found = resolveModule(specifier, file, 'import');
    return (found ? pathToFileURL(found) : new URL(specifier, url)).href;
  };
  return { url, filename: file, dirname: dirname(file), env: process.env, resolve };
}

export class ConfigurationModules {
  /** The files that were run or read. */
  readonly modules = new Map<string, CommonJsModule>();

  constructor(private readonly surroundings: Surroundings) {}

  /** Runs `work` with `require` patched, for every caller, to return the substitutes and to load TypeScript. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    const { _load: loadByNode } = commonJsLoader;
    commonJsLoader._load = (specifier, parent, ...rest) => {
      const importer = parent?.filename;
      const substitute = importer && this.surroundings.substitute?.(specifier, importer);
      if (substitute) return substitute;
      const isOwn = importer && this.modules.has(importer) && !isBuiltin(specifier);
      const file = isOwn && this.ownFileOf(specifier, importer, 'require');
      return file ? this.require(file) : loadByNode.call(Module, specifier, parent, ...rest);
    };
    try {
      return await work();
    } finally {
      commonJsLoader._load = loadByNode;
    }
  }

  /** The namespace of a file. */
  async import(file: string): Promise<Exports> {
    const { module, code, shape } = this.open(file);
    if (code !== undefined && shape) {
      const imported: Exports[] = [];
      for (const { specifier } of shape.requests) imported.push(await this.importFrom(specifier, file));
      const body = this.link(module, code, shape, imported);
      while (!(await body.next()).done);
    }
    return namespaceOf(module.exports);
  }

  private require(file: string): unknown {
    const { module, code, shape } = this.open(file);
    if (code !== undefined && shape) {
      if (shape.isAsync) throw new Error(`require() cannot load ${file}, which has a top-level await`);
      const imported = shape.requests.map(({ specifier }) => namespaceOf(module.require(specifier)));
      Array.from(this.link(module, code, shape, imported) as Generator);
    }
    return module.exports;
  }

  private ownFileOf(specifier: string, importer: string, kind: ResolveKind): string | undefined {
    const file = resolveModule(specifier, importer, kind);
    const isOwn = file && (isTypeScript(file) || !isInNodeModules(file));
    return isOwn && (isScript(file) || file.endsWith('.json')) ? file : undefined;
  }

  private async importFrom(specifier: string, importer: string): Promise<Exports> {
    const substitute = this.surroundings.substitute?.(specifier, importer);
    if (substitute) return 'default' in substitute ? substitute : namespaceOf(substitute);
    if (isBuiltin(specifier)) return namespaceOf(process.getBuiltinModule(specifier));
    const own = this.ownFileOf(specifier, importer, 'import');
    if (own) return this.import(own);
    const file = resolveModule(specifier, importer, 'import') ?? createRequire(importer).resolve(specifier);
    if (file.endsWith('.json')) return namespaceOf(readJsonValue(file));
    const loaded = await import(pathToFileURL(file).href);
    return Object.hasOwn(commonJsLoader._cache, file) ? namespaceOf(loaded.default) : loaded;
  }

  /** Runs a file that needs no linking. It gives the code of an ES module that is still to run. */
  private open(file: string): Partial<Code> & { module: CommonJsModule } {
    const known = this.modules.get(file);
    if (known) return { module: known };
    const module = Object.assign(new Module(file) as CommonJsModule, { filename: file });
    module.paths = Reflect.get(Module, '_nodeModulePaths')(dirname(file));
    this.modules.set(file, module);
    if (!isScript(file)) return { module: Object.assign(module, { exports: readJsonValue(file, true) }) };
    const { code, shape } = codeOf(file, this.surroundings.cacheFolder);
    if (shape) module.exports = Object.defineProperty({}, '__esModule', { value: true });
    else module._compile(code, file, 'commonjs');
    return { module, code, shape };
  }

  /** The body of an ES module, with its imports and exports connected. */
  private link(
    module: CommonJsModule,
    code: string,
    shape: ModuleShape,
    imported: Exports[],
  ): Generator | AsyncGenerator {
    const { exports, filename } = module;
    const define = (name: string, get: () => unknown): unknown =>
      Object.defineProperty(exports, name, { enumerable: true, configurable: true, get });
    const namespace = (request: number): Exports => imported[request] as Exports;
    for (const source of shape.stars.map(namespace))
      for (const name of Object.keys(source)) if (name !== 'default') define(name, () => source[name]);
    for (const [name, request, there] of shape.forwards)
      define(name, () => (there === '*' ? namespace(request) : namespace(request)[there]));
    const variables = { __filename: filename, __dirname: dirname(filename), module, exports };
    const context = {
      bindings: namespace,
      namespace,
      meta: () => metaOf(filename),
      commonJs: () => ({ ...variables, require: createRequire(filename) }),
      set getters(getters: [string, () => unknown][]) {
        for (const [name, get] of getters) define(name, get);
      },
    };
    const create = module._compile(`return ${code}`, filename, 'commonjs') as (given: object) => Generator;
    return create(context);
  }
}
