// `require`. Node's own machinery stays, since packages hook it and read its cache. What is ours is where the code
// comes from, and that it is compiled once.

import Module, { isBuiltin } from 'node:module';
import { dirname, isAbsolute, resolve as resolvePath } from 'node:path';
import { type CommonJsModule, commonJsLoader, hookRequire } from '../../../../compiler/project/commonjs-hooks.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { noteSearch } from '../../../../compiler/project/read-text.js';
import { parse } from '../../../platform/originals.js';
import { assetValue, isAsset } from './assets.js';
import { evaluate } from './evaluate.js';
import type { Instance } from './instance.js';
import { link, reportWarnings } from './link.js';
import type { ModuleMock } from './module-mocks.js';
import { namespaceOf } from './namespace.js';
import { placeSyntaxError } from './positions.js';
import type { Registry } from './registry.js';
import { type CommonJsFunction, createCommonJsFunction, type Import } from './script.js';
import { builtinName, codedError, createTarget, isOwnFile, isPackageFile } from './target.js';

/** What `require` needs of the loader. */
export interface RequireHost {
  /** Where modules are being loaded into. */
  readonly registry: Registry;
  readonly load: Import;
  /** Has all that `work` loads go into a registry, if that one outlives its file. */
  inside<Result>(registry: Registry, work: () => Result): Result;
  /** Whether a file belongs in the registry that outlives the current one. */
  isLasting(file: string): boolean;
  requireLasting(file: string): unknown;
  /** Is called with each of Node's modules, and each native addon, before the code that asked for it gets it. */
  noteNativeModule(name: string, exports: unknown): void;
}

const { apply } = Reflect;

/** What `require` gives for an ES module. */
function requiredValue(instance: Instance): unknown {
  const { bindings, commonJs } = instance;
  if (commonJs && Object.keys(bindings).length === 0) return commonJs.exports;
  if ('module.exports' in bindings) return bindings['module.exports'];
  if (instance.isLenient || !('default' in bindings) || '__esModule' in bindings) return namespaceOf(instance);
  const marks = { __esModule: { value: true }, [Symbol.toStringTag]: { value: 'Module' } };
  const getters = Object.keys(bindings).map((name) => [name, { enumerable: true, get: () => bindings[name] }]);
  return Object.create(null, { ...Object.fromEntries(getters), ...marks });
}

function requireModule(registry: Registry, module: CommonJsModule, file: string): void {
  const { done, value } = link(registry, createTarget('file', file), true).next();
  // One that comes back to this module in a cycle gets its exports, as far as they have values.
  if (done && !('module.exports' in value.bindings)) module.exports = requiredValue(value);
  if (!done || evaluate(registry, value)) {
    const name = relativePath(registry.run.options.root, file);
    throw codedError(
      'ERR_REQUIRE_ASYNC_MODULE',
      `require() cannot load ${name}, which has a top-level await. Use import().`,
    );
  }
  module.exports = requiredValue(value);
}

function requireMock(registry: Registry, mock: ModuleMock): unknown {
  if (mock.isBeingMade) return mock.actual.require();
  const value = registry.mockValueOf(mock);
  if (!(value instanceof Promise)) return value;
  throw codedError('ERR_REQUIRE_ASYNC_MODULE', `require() cannot wait for the async factory of '${mock.specifier}'.`);
}

function mockOf({ mocks }: Registry, specifier: string, parent: NodeJS.Module): ModuleMock | undefined {
  const path = isBuiltin(specifier)
    ? builtinName(specifier)
    : (mocks.virtualPathOf(specifier, parent.filename) ?? commonJsLoader._resolveFilename(specifier, parent));
  return mocks.byPath.get(path);
}

function requireFile(registry: Registry, module: CommonJsModule, file: string): void {
  const { caches, run } = registry;
  if ((isAsset(file) || caches.style.isAsset?.(file, '')) && !caches.style.claims?.(file)) {
    module.exports = assetValue(file);
    return;
  }
  const source = caches.sources.get(run, file, true);
  if (source.facts.shape) {
    requireModule(registry, module, file);
    return;
  }
  reportWarnings(run, source);
  try {
    // By way of the method, which tools replace to transform the code.
    if (caches.sharing) caches.sharing.evaluate(file, () => module._compile(source.code, file, 'commonjs'));
    else module._compile(source.code, file, 'commonjs');
  } catch (error) {
    throw placeSyntaxError(error, source);
  }
}

function requireJson({ caches, run }: Registry, module: CommonJsModule, file: string): void {
  const { code } = caches.sources.get(run, file, true);
  try {
    module.exports = parse(code);
  } catch (error) {
    (error as Error).message = `${file}: ${(error as Error).message}`;
    throw error;
  }
}

function createRequire(host: RequireHost, module: CommonJsModule): NodeJS.Require {
  const { registry } = host;
  const require = (specifier: string): unknown => host.inside(registry, () => module.require(specifier));
  const resolve = (specifier: string, options?: object): string =>
    commonJsLoader._resolveFilename(specifier, module, false, options);
  resolve.paths = (specifier: string): string[] | null => commonJsLoader._resolveLookupPaths(specifier, module);
  require.resolve = resolve;
  require.main = process.mainModule;
  require.extensions = commonJsLoader._extensions;
  require.cache = commonJsLoader._cache;
  return require as never;
}

function hookCompiling(host: RequireHost): void {
  const prototype = Module.prototype as CommonJsModule;
  const { _compile: compileByNode } = prototype;
  const { wrap, wrapper } = commonJsLoader;
  const [header] = wrapper;
  prototype._compile = function (code, file, ...rest) {
    // Some tools change the wrapper, to reach a module's variables.
    const isWrappedAnew = commonJsLoader.wrap !== wrap || commonJsLoader.wrapper[0] !== header;
    if (isWrappedAnew || rest[0] === 'module' || isOwnFile(file ?? ''))
      return compileByNode.call(this, code, file, ...rest);
    const source = host.registry.caches.sources.find(file);
    const run = source?.code === code ? source.factory : createCommonJsFunction(code, file, host.load);
    const require = createRequire(host, this);
    host.registry.caches.style.prepareModule?.(this, require);
    const variables = [this.exports, require, this, file, dirname(file ?? '')];
    return apply(run as CommonJsFunction, this.exports, variables);
  };
}

function hookResolving(host: RequireHost): void {
  const resolveByNode = commonJsLoader._resolveFilename;
  const find: typeof resolveByNode = (given, parent, ...rest) => {
    const { sources, style, resolver } = host.registry.caches;
    const importer = parent?.filename;
    const options = rest[1] as { paths?: string[] } | undefined;
    if (resolver.observer) for (const folder of options?.paths ?? []) noteSearch(given, resolvePath(folder));
    const chosen =
      importer && style.resolve && !isOwnFile(importer) && style.resolve(given, importer, 'require', options?.paths);
    if (chosen) return chosen;
    const specifier = (importer && style.redirect?.(given, importer, 'require')) || given;
    // What an installed package requires stays where it is.
    if (!importer || options || isAbsolute(specifier) || !sources.isSettled(importer))
      return resolveByNode.call(commonJsLoader, specifier, parent, ...rest);
    const files = resolver.requiredByPackages.get(importer) ?? new Map<string, string>();
    const file = files.get(specifier) ?? resolveByNode.call(commonJsLoader, specifier, parent, ...rest);
    resolver.requiredByPackages.set(importer, files.set(specifier, file));
    return file;
  };
  commonJsLoader._resolveFilename = (specifier, parent, ...rest) => {
    const { sources, resolver } = host.registry.caches;
    const search = (): string => sources.relocate(find(specifier, parent, ...rest));
    return resolver.observer && parent?.filename
      ? resolver.observer.search(specifier, parent.filename, search, String)
      : search();
  };
}

function servedName({ caches, run }: Registry, specifier: string, importer: string | undefined): string | undefined {
  if (specifier[0] === '.') return undefined;
  const name = (importer && caches.style.redirect?.(specifier, importer, 'require')) || specifier;
  return caches.resolver.served.has(name, !!importer && isPackageFile(run, importer)) ? name : undefined;
}

function hookLoading(host: RequireHost): void {
  const loadByNode = commonJsLoader._load;
  const load: typeof loadByNode = (specifier, parent, ...rest) => {
    const { registry } = host;
    const { caches, run } = registry;
    const importer = parent?.filename;
    const name = servedName(registry, specifier, importer);
    if (name) return caches.resolver.served.get(name);
    if (importer && /\?(raw|url|inline)$/.test(specifier)) {
      const { path, suffix } = caches.resolver.resolve(run, specifier, importer, 'fresh');
      return assetValue(path, suffix);
    }
    const mock = importer && registry.mocks.byPath.size > 0 && mockOf(registry, specifier, parent);
    if (mock && caches.style.isMockedFor?.(importer, 'require') !== false) return requireMock(registry, mock);
    const exports = loadByNode.call(commonJsLoader, specifier, parent, ...rest);
    if (isBuiltin(specifier)) host.noteNativeModule(builtinName(specifier), exports);
    else if (importer) caches.sharing?.noteImport(importer, commonJsLoader._resolveFilename(specifier, parent));
    return exports;
  };
  commonJsLoader._load = (specifier, parent, ...rest) => {
    const { style } = host.registry.caches;
    const importer = parent?.filename;
    if (!importer || !style.require || isOwnFile(importer) || servedName(host.registry, specifier, importer))
      return load(specifier, parent, ...rest);
    return style.require(specifier, importer, (wanted) => load(wanted, parent, ...rest));
  };
}

/** Connects `require` to the loader. */
export function installRequire(host: RequireHost): void {
  const load = (module: CommonJsModule, file: string): boolean => {
    if (isOwnFile(file)) return false;
    if (host.isLasting(file)) module.exports = host.requireLasting(file);
    else requireFile(host.registry, module, file);
    return true;
  };
  hookRequire(load, (specifier, importer) => {
    const { run, caches } = host.registry;
    return caches.resolver.resolveRequired(run, specifier, importer);
  });
  commonJsLoader._extensions['.json'] = (module, file) => requireJson(host.registry, module, file);
  hookCompiling(host);
  hookResolving(host);
  hookLoading(host);
}
