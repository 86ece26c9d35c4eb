const { getOwnPropertyDescriptor, getPrototypeOf } = Object;

/** What every function has, and a mock has of its own. */
const FUNCTION_KEYS = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller', 'mock']);

/** The keys of an object and of its classes, up to those of the language. */
function keysOf(object: object): Set<PropertyKey> {
  const keys = new Set<PropertyKey>();
  for (
    let holder = object;
    holder && holder !== Object.prototype && holder !== Function.prototype;
    holder = getPrototypeOf(holder)
  ) {
    for (const key of Reflect.ownKeys(holder)) keys.add(key);
  }
  keys.delete('constructor');
  return keys;
}

function read(object: object, key: PropertyKey): unknown {
  try {
    return Reflect.get(object, key);
  } catch {
    // A getter that works only on an instance, or an export that a cycle has not set yet.
    return undefined;
  }
}

/** A copy of a module's exports in which each function and method is what `createMock` gives. Data stays. */
export function automock(exports: unknown, createMock: () => object): unknown {
  const copies = new Map<unknown, object>();

  function fill(copy: object, original: object): void {
    for (const key of keysOf(original)) {
      if (typeof original === 'function' && FUNCTION_KEYS.has(key)) continue;
      const enumerable = !!getOwnPropertyDescriptor(original, key)?.enumerable;
      Reflect.defineProperty(copy, key, {
        value: copyOf(read(original, key)),
        enumerable,
        writable: true,
        configurable: true,
      });
    }
  }

  function copyOf(value: unknown): unknown {
    const isFunction = typeof value === 'function';
    // Arrays, maps, dates and the like are data.
    if (!isFunction && !/ (Object|Module)\]$/.test(Object.prototype.toString.call(value))) return value;
    if (copies.has(value)) return copies.get(value);
    const copy = isFunction ? createMock() : {};
    copies.set(value, copy);
    fill(copy, value as object);
    if (isFunction && value.prototype) fill(Reflect.get(copy, 'prototype'), value.prototype);
    return copy;
  }

  return copyOf(exports);
}
