// Mocks of modules, and what else a test can ask of the loader.
import { createRequire, isBuiltin } from 'node:module';
import type { ActualModule, ModuleControl } from '../../../engine/module-control.js';
import { NativePromise, nextTurn } from '../../../platform/originals.js';
import { assetValue } from './assets.js';
import { load } from './evaluate.js';
import type { Bindings } from './instance.js';
import type { Loader } from './loader.js';
import { makeMock } from './make-mock.js';
import { imaginedPath, type ModuleMock } from './module-mocks.js';
import { instanceOf, namespaceOf } from './namespace.js';
import { requireActual } from './non-esm.js';
import { Registry } from './registry.js';
import type { Target } from './target.js';

/** A package may have one file for `import` and another for `require`. A mock stands in for both. */
function pathsOf(registry: Registry, specifier: string, importer: string): string[] {
  const paths: string[] = [];
  const errors: unknown[] = [];
  const finders = [
    (): string => registry.resolve(specifier, importer, 'fresh').path,
    (): string => createRequire(importer).resolve(specifier),
  ];
  for (const find of isBuiltin(specifier) ? finders.slice(0, 1) : finders) {
    try {
      paths.push(find());
    } catch (error) {
      errors.push(error);
    }
  }
  if (paths.length === 0) throw errors[0];
  return paths;
}

function actualOf(loader: Loader, specifier: string, importer: string, mock?: () => ModuleMock): ActualModule {
  const find = (): Target => loader.resolver.resolve(loader.registry.run, specifier, importer, 'fresh');
  // A project's own environment is loaded in this way, before any test file.
  loader.inputs?.observeVariables();
  return {
    require() {
      const { kind, path, suffix } = find();
      if (kind !== 'asset') return requireActual(path);
      return loader.style.valueOfAsset?.(path, suffix) ?? assetValue(path, suffix);
    },
    async import() {
      const target = find();
      const own = mock?.() ?? loader.registry.mocks.byPath.get(target.path);
      if (own) own.isLoadingActual = true;
      try {
        return namespaceOf(await load(loader.registry, target, false));
      } finally {
        if (own) own.isLoadingActual = false;
      }
    },
  };
}

/** A registry for the same file, with the same mocks, that has evaluated nothing or only the files that it `keeps`. */
function renew(loader: Loader, keeps?: (file: string) => boolean): void {
  const old = loader.registry;
  const registry = new Registry(loader, old.run, old.mocks);
  loader.sharing?.carryOver(old, registry);
  if (keeps) {
    for (const [key, instance] of old.instances) {
      if (!instance.mock && keeps(instance.target.path)) registry.instances.set(key, instance);
    }
    for (const file in old.required) if (keeps(file)) registry.required[file] = old.required[file];
  }
  loader.use(registry);
}

function patchable(object: unknown, name: PropertyKey): object | undefined {
  const instance = instanceOf(object);
  if (!instance || typeof name !== 'string' || !(name in instance.bindings)) return undefined;
  const [owner, declared] = instance.origins?.get(name) ?? [instance, name];
  const exports = owner.source ? undefined : (Object(owner.commonJs?.exports) as Bindings);
  // Those who `require` the module should see it too.
  if (exports && declared === name && Object.getOwnPropertyDescriptor(exports, name)?.writable) {
    owner.define(name, () => exports[name]);
    return exports;
  }
  const read = Object.getOwnPropertyDescriptor(owner.bindings, declared)?.get as () => unknown;
  const original = read();
  const holder: Bindings = { [name]: original };
  owner.define(declared, () => (holder[name] === original ? read() : holder[name]));
  return holder;
}

/** Waits for each pending `import()`, and for those that are started when it settles. */
async function importsSettled(loader: Loader): Promise<void> {
  await nextTurn();
  while (loader.registry.pendingImports.size > 0) {
    await NativePromise.allSettled(loader.registry.pendingImports);
    await nextTurn();
  }
}

export function controlOf(loader: Loader): ModuleControl {
  const imports = { import: loader.load, settled: () => importsSettled(loader) };
  return {
    ...imports,
    mock(specifier, importer, factory, { isVirtual = false } = {}) {
      const { mocks } = loader.registry;
      let paths: string[];
      try {
        paths = pathsOf(loader.registry, specifier, importer);
      } catch (error) {
        if (!isVirtual) throw error;
        paths = [imaginedPath(specifier, importer)];
        mocks.virtualPaths.add(paths[0] as string);
      }
      const actual = actualOf(loader, specifier, importer, () => mock);
      const mock: ModuleMock = {
        specifier,
        serial: ++mocks.serial,
        actual,
        make: () => makeMock(mock, factory),
        isBeingMade: false,
        isLoadingActual: false,
      };
      for (const path of paths) mocks.byPath.set(path, mock);
      return () => {
        for (const path of paths) if (mocks.byPath.get(path) === mock) mocks.byPath.delete(path);
      };
    },
    unmock(specifier, importer) {
      const { registry } = loader;
      for (const path of pathsOf(registry, specifier, importer)) registry.mocks.byPath.delete(path);
    },
    actual: (specifier, importer) => actualOf(loader, specifier, importer),
    resolve: (specifier, importer) => pathsOf(loader.registry, specifier, importer)[0] as string,
    reset: ({ keeps } = {}) => renew(loader, keeps),
    isolate() {
      const { registry } = loader;
      renew(loader);
      return () => loader.use(registry);
    },
    patchable,
    bytesOf: (file) => loader.sources.find(file)?.bytes,
  };
}
