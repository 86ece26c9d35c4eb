// Remembers the properties of built-in objects, to tell whether a test file has changed any.

const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf, is, isExtensible } = Object;
const { ownKeys, set } = Reflect;
/** Unlike a descriptor, this allocates nothing and makes no lazy value. */
export const lookUpGetter: (this: object, key: unknown) => unknown = Reflect.get(Object.prototype, '__lookupGetter__');

export type Fields = Record<PropertyKey, unknown>;

/** Indexed loops and no methods: this runs after every file, on built-ins that may have been patched. */
export class Snapshot {
  private keyCount: number;
  private readonly prototype: unknown;
  private readonly isOpen: boolean;
  /** Properties that can be read without effect, and their values. */
  readonly keys: PropertyKey[] = [];
  readonly values: unknown[] = [];
  /** Properties that cannot, and their getters. */
  readonly accessors: PropertyKey[] = [];
  readonly getters: unknown[] = [];

  constructor(
    readonly object: Fields,
    leavesOut?: (key: PropertyKey) => boolean,
  ) {
    this.prototype = getPrototypeOf(object);
    this.isOpen = isExtensible(object);
    const keys = ownKeys(object);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      if (leavesOut?.(key)) continue;
      const { get, value, configurable, writable } = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      if (get) {
        this.accessors[this.accessors.length] = key;
        this.getters[this.getters.length] = get;
      } else if (configurable || writable) this.remember(key, value);
    }
    // Counted last, since Node may add a property in making another.
    this.keyCount = ownKeys(object).length;
  }

  /** Reads properties that were left out, and accepts any that Node adds in making them. */
  include(keys: PropertyKey[]): unknown[] {
    const { object } = this;
    const before = new Set(ownKeys(object));
    const values = keys.map((key) => object[key]);
    const added = ownKeys(object).filter((key) => !before.has(key));
    this.keyCount += added.length;
    for (const key of [...keys, ...added]) this.remember(key, object[key]);
    return values;
  }

  remember(key: PropertyKey, value: unknown): void {
    this.keys[this.keys.length] = key;
    this.values[this.values.length] = value;
  }

  isChanged(): boolean {
    const { object, keys, values, accessors, getters } = this;
    if (ownKeys(object).length !== this.keyCount) return true;
    if (getPrototypeOf(object) !== this.prototype || isExtensible(object) !== this.isOpen) return true;
    for (let index = 0; index < keys.length; index++) {
      if (!is(object[keys[index] as PropertyKey], values[index])) return true;
    }
    for (let index = 0; index < accessors.length; index++) {
      const getter = getters[index];
      if (getter && lookUpGetter.call(object, accessors[index]) !== getter) return true;
    }
    return false;
  }
}

const snapshots: Snapshot[] = [];
const watched = new WeakSet<object>();

function take(object: unknown, leavesOut?: (key: PropertyKey) => boolean): Snapshot | undefined {
  if (Object(object) !== object || watched.has(object as object)) return undefined;
  watched.add(object as object);
  const snapshot = new Snapshot(object as Fields, leavesOut);
  snapshots.push(snapshot);
  return snapshot;
}

/** Watches an object, and the classes among its properties with their prototypes. */
export function watch(object: unknown, leavesOut?: (key: PropertyKey) => boolean): void {
  const snapshot = take(object, leavesOut);
  if (typeof object === 'function') take(object.prototype);
  snapshot?.keys.forEach((key, index) => {
    const value = snapshot.values[index];
    if (typeof key === 'string' && /^[A-Z]/.test(key) && typeof value === 'function') watch(value);
  });
}

/**
 * Watches the global object or a module. Node makes many of their properties when they are first read, which is
 * slow and changes how they are defined, so each is watched only from then on.
 */
export function watchNamespace(
  object: object,
  watchValue: (key: PropertyKey, value: unknown) => void,
  leavesOut?: (key: PropertyKey) => boolean,
): Snapshot | undefined {
  const snapshot = take(object, leavesOut);
  if (!snapshot) return undefined;
  if (typeof object === 'function') take(object.prototype);
  snapshot.keys.forEach((key, index) => {
    watchValue(key, snapshot.values[index]);
  });
  snapshot.accessors.forEach((key, index) => {
    const lazy = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    if (!lazy.configurable) return;
    const get = (): unknown => {
      if (!snapshot.getters[index]) return lazy.get?.call(object);
      defineProperty(object, key, lazy);
      const value = snapshot.object[key];
      snapshot.getters[index] = undefined;
      snapshot.remember(key, value);
      watchValue(key, value);
      return value;
    };
    const write = (value: unknown): void => {
      get();
      set(object, key, value);
    };
    defineProperty(object, key, { get, set: lazy.set && write });
    snapshot.getters[index] = get;
  });
  return snapshot;
}

export function hasChanges(): boolean {
  try {
    for (let index = 0; index < snapshots.length; index++) if (snapshots[index]?.isChanged()) return true;
    return false;
  } catch {
    // A property has become a getter that throws.
    return true;
  }
}

/** The prototypes that no global leads to. */
export function hiddenPrototypes(): object[] {
  const iterators = [
    [][Symbol.iterator](),
    ''[Symbol.iterator](),
    new Map()[Symbol.iterator](),
    new Set()[Symbol.iterator](),
  ].map(getPrototypeOf);
  return [...iterators, getPrototypeOf(iterators[0]), getPrototypeOf(Int8Array)];
}
