// Modules that Node's own loaders evaluate: dependencies, built-in modules, CommonJS and JSON.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { commonJsLoader } from '../../../compiler/project/commonjs-hooks.js';
import { currentRun } from '../engine/current.js';
import { servedModule } from '../served.js';
import type { Instance } from './instance.js';

type Exports = Record<string, unknown>;

/** Each takes the exports of a module that outlives a file again. */
const refreshers: { refresh(): void; isBuiltin: boolean }[] = [];

function adoptModule(instance: Instance, namespace: Exports): void {
  // `require` adds __esModule to what it returns.
  for (const name of Object.keys(namespace))
    if (name !== '__esModule') instance.define(name, { get: () => namespace[name] });
}

/** As in Node, named imports keep the values that they had when the module was loaded. */
function adoptCommonJs(instance: Instance, exports: unknown): void {
  const { usesInterop, kind } = instance.target;
  const fields = Object(exports) as Exports;
  const isCompiled = (usesInterop || kind === 'served') && !!fields.__esModule;
  const names = Array.isArray(exports) || fields !== exports ? [] : Object.keys(fields);
  const live = new Set(names.filter((name) => usesInterop || Object.getOwnPropertyDescriptor(fields, name)?.get));
  const values: Exports = Object.create(null);
  const refresh = (): void => {
    for (const name of names) if (!live.has(name)) values[name] = fields[name];
  };
  refresh();
  if (kind === 'builtin' || kind === 'dependency') refreshers.push({ refresh, isBuiltin: kind === 'builtin' });
  instance.commonJs = { exports };
  for (const name of [...new Set(isCompiled ? names : [...names, 'default'])].sort()) {
    if (name === 'default' && !isCompiled) instance.define(name, { get: () => exports });
    else instance.define(name, { get: live.has(name) ? () => fields[name] : () => values[name] });
  }
}

function adopt(instance: Instance, exports: unknown): void {
  if (types.isModuleNamespaceObject(exports)) adoptModule(instance, exports as Exports);
  else adoptCommonJs(instance, exports);
  instance.isComplete = true;
}

/** Loads by `require`, which is much the faster, unless the module needs `import()`. */
export function evaluateForeign(instance: Instance): Promise<void> | undefined {
  const { kind, path, suffix } = instance.target;
  const importNatively = async (): Promise<void> =>
    adopt(instance, await import(kind === 'url' ? path : pathToFileURL(path).href + suffix));
  if (kind === 'url' || (kind === 'dependency' && suffix)) return importNatively();
  try {
    const isMain = path === currentRun().assignment.file;
    adopt(instance, kind === 'served' ? servedModule(path) : commonJsLoader._load(path, undefined, isMain));
  } catch (error) {
    const needsImport = /^ERR_REQUIRE_(ASYNC_MODULE|ESM|CYCLE_MODULE)$/.test(
      String((error as { code?: unknown })?.code),
    );
    if (kind === 'dependency' && needsImport) return importNatively();
    throw error;
  }
  return undefined;
}

/** Lets an import reach a property of CommonJS that is inherited, hidden or added later. Returns whether it can. */
export function offerProperty(instance: Instance, name: string): boolean {
  const fields = Object(instance.commonJs?.exports) as Exports;
  if (instance.source || !instance.commonJs || !(instance.target.usesInterop || name in fields)) return false;
  instance.define(name, { get: () => fields[name] });
  return true;
}

/** Makes `syncBuiltinESMExports` reach the imports of project modules too. */
export function followBuiltinSync(): void {
  const sync = Module.syncBuiltinESMExports;
  Module.syncBuiltinESMExports = () => {
    sync();
    for (const { refresh, isBuiltin } of refreshers) if (isBuiltin) refresh();
  };
}

/** A module may have been imported while one of its functions was mocked. */
export function refreshSharedExports(): void {
  for (const { refresh } of refreshers) refresh();
}
