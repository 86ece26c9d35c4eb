// Modules that are no ES modules, as an import sees them: CommonJS, JSON, assets, Node's own and those that are served.
import { types } from 'node:util';
import { commonJsLoader } from '../../../../compiler/project/commonjs-hooks.js';
import { noteUnobservable } from '../../../../compiler/project/read-text.js';
import { assetValue, CLASS_NAMES } from './assets.js';
import { isFoundByNode } from './commonjs-names.js';
import type { Bindings, Instance } from './instance.js';
import type { Registry } from './registry.js';

const { getOwnPropertyDescriptor, keys } = Object;

/** Fake timers replace the functions of these, and should reach those who import them by name. */
const LIVE_MODULES = /^node:timers(\/promises)?$/;

function adoptModule(instance: Instance, namespace: Bindings): void {
  // `require` adds __esModule to what it returns.
  for (const name of keys(namespace)) if (name !== '__esModule') instance.define(name, () => namespace[name]);
}

/** Where Node imports for another runner, it fixes the names that it finds in the text, and the others stay live. */
function fixedIfFound(path: string, fields: Bindings, name: string): () => unknown {
  const descriptor = getOwnPropertyDescriptor(fields, name) as PropertyDescriptor;
  if (descriptor.get) return () => fields[name];
  const { value } = descriptor;
  // The text is read only once a value has changed, which few ever do.
  return () => (fields[name] === value || !isFoundByNode(path, name) ? fields[name] : (value ?? fields[name]));
}

/** As in Node, named imports keep the values that they had when the module was loaded. */
export function adoptCommonJs(instance: Instance, exports: unknown): void {
  const { usesInterop, kind, path } = instance.target;
  const fields = Object(exports) as Bindings;
  // Other runners hand out such exports themselves, and not the namespace that Node makes of them.
  if (fields.__esModule && !instance.ignoresEsModuleMark) instance.freedom = 'assign';
  const isByNode = instance.freedom === 'none';
  const isLive = (usesInterop && !isByNode) || (kind === 'builtin' && LIVE_MODULES.test(path));
  instance.commonJs = { exports };
  for (const name of Array.isArray(exports) || fields !== exports ? [] : keys(fields)) {
    const descriptor = isLive ? undefined : getOwnPropertyDescriptor(fields, name);
    const value: unknown = descriptor?.value;
    if (isByNode && usesInterop && kind === 'file') instance.define(name, fixedIfFound(path, fields, name));
    else instance.define(name, !descriptor || descriptor.get ? () => fields[name] : () => value);
  }
  const isCompiled = (usesInterop || kind === 'served') && !instance.ignoresEsModuleMark && !!fields.__esModule;
  // Where imports go by Node's rules, a package that has no default export is one itself.
  if (!isCompiled || (instance.isLenient && kind === 'file' && !('default' in fields)))
    instance.define('default', () => exports);
  if (exports === CLASS_NAMES) Object.setPrototypeOf(instance.bindings, CLASS_NAMES);
}

function adopt(instance: Instance, exports: unknown): void {
  if (types.isModuleNamespaceObject(exports)) adoptModule(instance, exports as Bindings);
  else adoptCommonJs(instance, exports);
  instance.isComplete = true;
}

/** The factory's `default` is the default export. Without one, all that it made is. */
function adoptMock(instance: Instance, value: unknown): undefined {
  const fields = Object(value) as Bindings;
  instance.commonJs = { exports: value };
  for (const name of keys(fields)) if (name !== '__esModule') instance.define(name, () => fields[name]);
  const honoursMark = instance.target.usesInterop && instance.isLenient;
  const hasDefault = honoursMark ? !!fields.__esModule : 'default' in fields;
  if (!hasDefault) instance.define('default', () => value);
  // A factory may give a proxy, which has its own answer for a name that it lacks.
  if (instance.isLenient && types.isProxy(value))
    Object.setPrototypeOf(
      instance.bindings,
      new Proxy(Object.create(null), { get: (_, name) => fields[name as string] }),
    );
  instance.isComplete = true;
}

/** Has Node's `require` load a file, or one of its own modules. With no parent, no mock applies. */
export function requireActual(path: string, isMain = false): unknown {
  return commonJsLoader._load(path, undefined, isMain);
}

/** What `import()` gives for these exports once a compiler has made `require` of it. */
export function asImported(exports: unknown): object {
  const fields = Object(exports) as Bindings;
  if (fields.__esModule) return fields;
  const own = fields === exports ? keys(fields) : [];
  const getters = own.map((name) => [name, { configurable: true, enumerable: true, get: () => fields[name] }]);
  const whole = { configurable: true, enumerable: true, writable: true, value: exports };
  return Object.defineProperties({}, { ...Object.fromEntries(getters), default: whole });
}

const timesImported = new Map<string, number>();

/** Node evaluates a URL once for a process, so each later instance is asked for with a fragment of its own. */
function unusedUrl(url: string): string {
  const count = timesImported.get(url) ?? 0;
  timesImported.set(url, count + 1);
  return count === 0 ? url : `${url}#${count}`;
}

/** Loads a module by the means that it needs. It returns a promise only for one that Node must import, or whose factory awaits. */
export function evaluateNonEsm(registry: Registry, instance: Instance): Promise<void> | undefined {
  const { caches, run } = registry;
  const { kind, path, suffix } = instance.target;
  if (instance.mock) {
    const value = registry.mockValueOf(instance.mock);
    return value instanceof Promise
      ? value.then((settled) => adoptMock(instance, settled))
      : adoptMock(instance, value);
  }
  instance.ignoresEsModuleMark = kind === 'file' && !!caches.style.ignoresEsModuleMark;
  if (kind === 'url') noteUnobservable('imported a data: URL or WebAssembly, which Node loads');
  if (kind === 'url') return import(unusedUrl(path)).then((namespace) => adopt(instance, namespace));
  if (kind === 'served') adopt(instance, caches.resolver.served.get(path));
  else if (kind === 'asset') adopt(instance, caches.style.valueOfAsset?.(path, suffix) ?? assetValue(path, suffix));
  else adopt(instance, requireActual(path, path === run.assignment.file));
  return undefined;
}

/** Lets an import reach a property of CommonJS that is inherited, hidden or added later. Returns whether it can. */
export function exposeProperty(instance: Instance, name: string): boolean {
  const fields = Object(instance.commonJs?.exports) as Bindings;
  const { source, commonJs, target, mock, isLenient } = instance;
  if (source || !commonJs) return isLenient;
  if (target.usesInterop || name in fields) instance.define(name, () => fields[name]);
  else if (mock) {
    // A mock need have only what is used.
    const get = (): never => {
      throw new Error(`The mock of '${mock.specifier}' has no export named '${name}'. Return it from the factory.`);
    };
    Object.defineProperty(instance.bindings, name, { get, configurable: true });
  } else return false;
  return true;
}

/** Has the named imports of Node's modules take their values again, as `syncBuiltinESMExports` asks. */
export function syncBuiltins({ instances }: Registry): void {
  for (const instance of instances.values()) {
    if (instance.target.kind === 'builtin' && instance.commonJs) adoptCommonJs(instance, instance.commonJs.exports);
  }
}
