import { types } from 'node:util';
import { watchAccessor } from './accessors.js';
import type { Change } from './change.js';
import { CollectionBaseline } from './collection-baseline.js';
import { type Fields, ObjectBaseline } from './object-baseline.js';

const { getPrototypeOf } = Reflect;
const { isFrozen } = Object;
const { isView } = ArrayBuffer;
const { isMap, isSet } = types;

/** How many properties lie between a module and the last object that is watched, as in `util.inspect.colors.red`. */
const MAX_DEPTH = 3;

export interface WatchRules {
  /** Whether a property is left as a file leaves it. */
  ignores(object: object, key: PropertyKey): boolean;
  /** Is shown each value just before it is watched, with the name of its property or module. */
  prepare(key: string, value: object): void;
}

export function isClass(key: PropertyKey, value: unknown): boolean {
  return typeof key === 'string' && typeof value === 'function' && /^[A-Z]/.test(key);
}

/** The objects that outlive a file, each with its baseline. */
export class WatchedObjects {
  private readonly baselines: ObjectBaseline[] = [];
  private readonly collections: CollectionBaseline[] = [];
  private readonly byObject = new WeakMap<object, ObjectBaseline>();
  /** How many more properties have been followed from each object. */
  private readonly depths = new WeakMap<object, number>();

  constructor(private readonly rules: WatchRules) {}

  baselineOf(object: unknown): ObjectBaseline | undefined {
    return this.byObject.get(object as object);
  }

  /** Watches an object and all that it leads to: its prototypes, and the values of its properties. */
  watch(name: string, object: unknown): void {
    this.visit(name, name, object, MAX_DEPTH);
  }

  /** Watches the class of an object, but not the object. */
  watchClassOf(name: string, object: object): void {
    this.watchPrototype(name, getPrototypeOf(object));
  }

  /** Sets a property, and makes that part of the baseline. */
  install(object: object, key: string, value: unknown): void {
    Reflect.set(object, key, value);
    const baseline = this.baselineOf(object);
    baseline?.keep(key, baseline.capture(key));
  }

  private add(name: string, object: object, isMethod: boolean): ObjectBaseline {
    const baseline = new ObjectBaseline(name, object as Fields, this.rules.ignores, isMethod);
    this.byObject.set(object, baseline);
    this.baselines[this.baselines.length] = baseline;
    if (isMap(object) || isSet(object))
      this.collections[this.collections.length] = new CollectionBaseline(object, isMap(object));
    return baseline;
  }

  private visit(name: string, key: string, value: unknown, depth: number): void {
    if (typeof value !== 'function' && (typeof value !== 'object' || value === null || isView(value))) return;
    if ((this.depths.get(value) ?? -1) >= depth || isFrozen(value)) return;
    this.depths.set(value, depth);
    const known = this.byObject.get(value);
    this.rules.prepare(key, value);
    const isMethod = typeof value === 'function' && !isClass(key, value) && !isClass(value.name, value);
    const baseline = known ?? this.add(name, value, isMethod);
    if (isMethod && baseline.properties.length === 0) return;
    if (typeof value === 'function' && !isMethod) {
      this.watchPrototype(`${name}.prototype`, value.prototype);
      const base = getPrototypeOf(value) as { name: string };
      if (base !== Function.prototype) this.visit(base?.name, base?.name, base, depth);
    } else this.watchClassOf(`the prototype of ${name}`, value);
    if (depth > 0) this.visitProperties(baseline, depth - 1, !known);
  }

  private visitProperties(baseline: ObjectBaseline, depth: number, isNew: boolean): void {
    const { properties, object } = baseline;
    for (let index = 0; index < properties.length; index++) {
      const property = properties[index] as (typeof properties)[number];
      const { key } = property;
      const visit = (value: unknown): void => this.visit(baseline.nameOf(key), String(key), value, depth);
      if (typeof key === 'symbol') {
        // Symbols hide the workings of Node and of packages. Only their tables are followed, such as console's counts.
        if (object !== (globalThis as object) && (isMap(property.value) || isSet(property.value)))
          visit(property.value);
      } else if (property.isRead) {
        if (key !== 'prototype' && Object(property.value) === property.value) visit(property.value);
      }
      // The accessors of `RegExp` change with every match.
      else if (isNew && object !== (RegExp as object)) watchAccessor(baseline, property, visit);
    }
  }

  /** Watches a prototype and its class. Its accessors are for instances, and its methods too many to look into. */
  watchPrototype(name: string, prototype: object | null | undefined): void {
    if (Object(prototype) !== prototype || !prototype || this.byObject.has(prototype)) return;
    const owner = this.add(name, prototype, false).properties.find(({ key }) => key === 'constructor')?.value;
    if (typeof owner === 'function') this.visit(owner.name, owner.name, owner, 1);
    this.watchPrototype(`the prototype of ${name}`, getPrototypeOf(prototype));
  }

  changes(): Change[] {
    const changed = this.baselines.filter((baseline) => baseline.mayHaveChanged());
    return changed.flatMap((baseline) =>
      baseline.changedKeys().map((key) => {
        const property = baseline.capture(key);
        return {
          subject: baseline.nameOf(key),
          value: property?.descriptor.get ?? property?.value,
          undo: () => baseline.restoreKey(key),
          keep: () => baseline.keep(key, property),
        };
      }),
    );
  }

  /** Puts all back, relying on no built-in until it has. Says what could not be. */
  restore(): string | undefined {
    let fault: string | undefined;
    for (let index = 0; index < this.baselines.length; index++) {
      const baseline = this.baselines[index] as ObjectBaseline;
      const found = baseline.mayHaveChanged() ? baseline.restore() : undefined;
      fault ??= found;
    }
    for (let index = 0; index < this.collections.length; index++) this.collections[index]?.restore();
    return fault;
  }
}
