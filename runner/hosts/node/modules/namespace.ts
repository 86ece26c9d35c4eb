// The object that `import * as` and `import()` give. It behaves as the language's own does.
import { inspect } from 'node:util';
import type { Bindings, Instance } from './instance.js';

const { defineProperty, is, keys, preventExtensions, setPrototypeOf } = Object;
const instances = new WeakMap<object, Instance>();

/** The module behind a namespace, if the value is one. */
export function instanceOf(value: unknown): Instance | undefined {
  return instances.get(value as object);
}

function createNamespace(instance: Instance): object {
  const { bindings } = instance;
  // A proxy must agree with its target, which is also what `console.log` shows.
  const target: Record<PropertyKey, unknown> = defineProperty(Object.create(null), Symbol.toStringTag, {
    value: 'Module',
  });
  let isClosed = false;
  // Filling it waits until it is needed. Until then, this stands in for its values.
  setPrototypeOf(target, { [inspect.custom]: () => refresh() });
  const refresh = (): typeof target => {
    if (isClosed) return target;
    setPrototypeOf(target, null);
    for (const name of keys(bindings).sort()) {
      if (!(name in target)) defineProperty(target, name, { value: undefined, writable: true, enumerable: true });
      try {
        // A getter of CommonJS may warn or load, and waits until it is asked.
        if (instance.source) target[name] = bindings[name];
      } catch {
        // It has no value yet.
      }
    }
    // That of a style sheet has any name, and so is never closed.
    isClosed = instance.isComplete && !Object.getPrototypeOf(bindings);
    return isClosed ? preventExtensions(target) : target;
  };
  const describe = (key: PropertyKey): PropertyDescriptor | undefined => {
    if (typeof key === 'string' && key in refresh()) target[key] = bindings[key];
    return Reflect.getOwnPropertyDescriptor(target, key);
  };
  return new Proxy(target, {
    getPrototypeOf: () => null,
    get: (_, key) => (typeof key === 'string' ? bindings[key] : key === Symbol.toStringTag ? 'Module' : undefined),
    set: () => false,
    has: (_, key) => key in refresh(),
    ownKeys: () => [...keys(refresh()).sort(), Symbol.toStringTag],
    getOwnPropertyDescriptor: (_, key) => describe(key),
    defineProperty(_, key, wanted) {
      const current = describe(key);
      const fields = keys(wanted) as (keyof PropertyDescriptor)[];
      return !!current && fields.every((field) => field in current && is(wanted[field], current[field]));
    },
    deleteProperty: (_, key) => !(key in refresh()),
    setPrototypeOf: (_, prototype) => prototype === null,
    isExtensible: () => Reflect.isExtensible(refresh()),
    preventExtensions: () => !Reflect.isExtensible(refresh()),
  });
}

/** Where imports are compiled away, the namespace is a plain object whose exports can be replaced. */
function lenientNamespace({ bindings, commonJs, source, ignoresEsModuleMark }: Instance): object {
  if (!source && !ignoresEsModuleMark && (commonJs?.exports as Bindings | undefined)?.__esModule)
    return commonJs?.exports as object;
  if (!('__esModule' in bindings)) defineProperty(bindings, '__esModule', { value: true, configurable: true });
  return defineProperty(bindings, Symbol.toStringTag, { value: 'Module', configurable: true });
}

/** Reads as a lenient namespace does, but nothing in it can be replaced. */
function frozenNamespace(instance: Instance): object {
  const open = lenientNamespace(instance) as Bindings;
  const frozen = Object.create(null);
  for (const key of Reflect.ownKeys(open)) {
    const { enumerable } = Reflect.getOwnPropertyDescriptor(open, key) as PropertyDescriptor;
    defineProperty(frozen, key, { enumerable, get: () => open[key as string] });
  }
  return preventExtensions(frozen);
}

export function namespaceOf(instance: Instance): object {
  if (instance.freedom === 'none' && instance.isComplete) instance.namespace ??= frozenNamespace(instance);
  if (instance.isLenient) return instance.namespace ?? lenientNamespace(instance);
  if (!instance.namespace) {
    instance.namespace = createNamespace(instance);
    instances.set(instance.namespace, instance);
  }
  return instance.namespace;
}
