// This runs after every file, on built-ins that may have been patched. So it has indexed loops and calls no methods.

const { getOwnPropertySymbols, is, setPrototypeOf: setPrototype } = Object;
const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const { getPrototypeOf, isExtensible, ownKeys, set, setPrototypeOf } = Reflect;
const __lookupGetter__: (key: unknown) => unknown = Reflect.get(Object.prototype, '__lookupGetter__');

export type Fields = Record<PropertyKey, unknown>;

/** Unlike a descriptor, this makes no lazy value. */
export function getterOf(object: object, key: PropertyKey): unknown {
  return apply(__lookupGetter__, object, [key]);
}

/** Without a prototype, to which a test may have added `get` or `value`. */
export function descriptorOf(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const descriptor = getOwnPropertyDescriptor(object, key);
  return descriptor && setPrototype(descriptor, null);
}

export interface Property {
  key: PropertyKey;
  descriptor: PropertyDescriptor;
  /** Whether it can be read without effect. If not, it is known by its getter alone. */
  isRead: boolean;
  value: unknown;
}

function isAlike(left: PropertyDescriptor, right: PropertyDescriptor | undefined): boolean {
  if (!right || !is(left.value, right.value) || left.get !== right.get || left.set !== right.set) return false;
  return (
    left.writable === right.writable && left.enumerable === right.enumerable && left.configurable === right.configurable
  );
}

/** What every function has. */
function isFunctionKey(key: PropertyKey): boolean {
  return key === 'length' || key === 'name' || key === 'prototype' || key === 'arguments' || key === 'caller';
}

/** Whether assignment has added a property. Far quicker than `ownKeys` on a function. */
function hasAssignedKey(object: object): boolean {
  for (const _ in object) return true;
  return getOwnPropertySymbols(object).length > 0;
}

/** The own properties and the prototype that an object is to have when a file begins. */
export class ObjectBaseline {
  readonly properties: Property[] = [];
  /** A property has been defined, which may have changed no value. */
  isTouched = false;
  private indexes: Record<PropertyKey, number | undefined> | undefined;
  private keyCount: number;
  private readonly prototype: object | null;
  private readonly isOpen: boolean;

  /** `ignores` accepts the properties to leave alone. A method is a function that is no class. */
  constructor(
    readonly name: string,
    readonly object: Fields,
    private readonly ignores: (object: object, key: PropertyKey) => boolean,
    private readonly isMethod: boolean,
  ) {
    this.prototype = getPrototypeOf(object);
    this.isOpen = isExtensible(object);
    const keys = ownKeys(object);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      if (this.leavesOut(key)) continue;
      const descriptor = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
      this.properties[this.properties.length] = {
        key,
        descriptor,
        isRead: 'value' in descriptor,
        value: descriptor.value,
      };
    }
    this.keyCount = keys.length;
  }

  private leavesOut(key: PropertyKey): boolean {
    return this.isMethod ? isFunctionKey(key) : this.ignores(this.object, key);
  }

  private indexOf(key: PropertyKey): number | undefined {
    if (!this.indexes) {
      const indexes: Record<PropertyKey, number> = setPrototype({}, null);
      const { properties } = this;
      for (let index = 0; index < properties.length; index++) indexes[(properties[index] as Property).key] = index;
      this.indexes = indexes;
    }
    return this.indexes[key];
  }

  /** A quick look, which may be wrong only in saying yes. */
  mayHaveChanged(): boolean {
    const { object, properties } = this;
    if (this.isMethod && properties.length === 0) return this.isTouched || hasAssignedKey(object);
    if (this.isTouched || ownKeys(object).length !== this.keyCount) return true;
    if (getPrototypeOf(object) !== this.prototype || isExtensible(object) !== this.isOpen) return true;
    try {
      for (let index = 0; index < properties.length; index++) {
        const { key, descriptor, isRead, value } = properties[index] as Property;
        if (isRead ? !is(object[key], value) : getterOf(object, key) !== descriptor.get) return true;
      }
      return false;
    } catch {
      // A property has become a getter that throws.
      return true;
    }
  }

  private holds({ key, descriptor, isRead, value }: Property): boolean {
    if (!isAlike(setPrototype(descriptor, null), descriptorOf(this.object, key))) return false;
    return !isRead || !descriptor.get || is(this.object[key], value);
  }

  /** The properties that were added, changed or removed. */
  changedKeys(): PropertyKey[] {
    const changed: PropertyKey[] = [];
    const keys = ownKeys(this.object);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      if (this.indexOf(key) === undefined && !this.leavesOut(key)) changed[changed.length] = key;
    }
    for (let index = 0; index < this.properties.length; index++) {
      const property = this.properties[index] as Property;
      if (!this.holds(property)) changed[changed.length] = property.key;
    }
    return changed;
  }

  /** Puts one property back, and returns whether it could. */
  restoreKey(key: PropertyKey): boolean {
    const index = this.indexOf(key);
    if (index === undefined) return deleteProperty(this.object, key);
    const property = this.properties[index] as Property;
    if (!defineProperty(this.object, key, property.descriptor)) return false;
    if (!this.holds(property)) set(this.object, key, property.value);
    return this.holds(property);
  }

  /** Puts all back. Says what could not be. */
  restore(): string | undefined {
    if (this.isOpen && !isExtensible(this.object)) return `froze or sealed ${this.name}`;
    setPrototypeOf(this.object, this.prototype);
    const changed = this.changedKeys();
    for (let index = 0; index < changed.length; index++) {
      const key = changed[index] as PropertyKey;
      if (!this.restoreKey(key)) return `made a change to ${this.nameOf(key)} that cannot be undone`;
    }
    this.keyCount = ownKeys(this.object).length;
    this.isTouched = false;
    return undefined;
  }

  nameOf(key: PropertyKey): string {
    return typeof key === 'symbol' ? `${this.name}[${String(key)}]` : `${this.name}.${key}`;
  }

  /** Takes a property, as it is now, for what it should be. Its getter is called only if `reads`. */
  capture(key: PropertyKey, reads = false): Property | undefined {
    const value = reads ? this.object[key] : undefined;
    const descriptor = descriptorOf(this.object, key);
    if (!descriptor) return undefined;
    return { key, descriptor, isRead: reads || 'value' in descriptor, value: reads ? value : descriptor.value };
  }

  /** Makes a property, or the lack of it, part of the baseline. */
  keep(key: PropertyKey, property: Property | undefined): void {
    const index = this.indexOf(key);
    if (property) {
      this.properties[index ?? this.properties.length] = property;
      if (index === undefined) (this.indexes as Fields)[key] = this.properties.length - 1;
    } else if (index !== undefined) {
      this.properties.splice(index, 1);
      this.indexes = undefined;
    }
    if (!property || index === undefined) this.isTouched = true;
  }
}
