import type { Change } from './change.js';
import { descriptorOf, type Fields, ObjectBaseline, type Property } from './object-baseline.js';

const { defineProperty, getPrototypeOf, set } = Reflect;

type LeavesOut = (key: PropertyKey) => boolean;

export function isClass(key: PropertyKey, value: unknown): boolean {
  return typeof key === 'string' && typeof value === 'function' && /^[A-Z]/.test(key);
}

/** The objects that outlive a file, each with its baseline. */
export class WatchedObjects {
  private readonly baselines: ObjectBaseline[] = [];
  private readonly byObject = new WeakMap<object, ObjectBaseline>();

  baselineOf(object: unknown): ObjectBaseline | undefined {
    return this.byObject.get(object as object);
  }

  private add(name: string, object: unknown, leavesOut?: LeavesOut): ObjectBaseline | undefined {
    if (Object(object) !== object || this.byObject.has(object as object)) return undefined;
    const baseline = new ObjectBaseline(name, object as Fields, leavesOut);
    this.byObject.set(object as object, baseline);
    this.baselines[this.baselines.length] = baseline;
    if (typeof object === 'function') {
      this.add(`${name}.prototype`, object.prototype);
      const base = getPrototypeOf(object) as { name: string };
      this.add(base?.name, base);
    }
    return baseline;
  }

  /** Watches an object, and the classes among its properties with their prototypes. */
  watch(name: string, object: unknown, leavesOut?: LeavesOut): void {
    for (const { key, value } of this.add(name, object, leavesOut)?.properties ?? []) {
      if (isClass(key, value)) this.watch(`${name}.${key as string}`, value);
    }
  }

  /**
   * Watches the global object or a module, and shows each of its values to `visit`. Node makes many of them when
   * they are first read, which is slow and changes how they are defined, so those are shown only then.
   */
  watchNamespace(
    name: string,
    object: object,
    visit: (key: PropertyKey, value: unknown) => void,
    leavesOut?: LeavesOut,
  ): ObjectBaseline {
    // It may be known already, as the base of a class.
    const baseline = this.add(name, object, leavesOut) ?? (this.byObject.get(object) as ObjectBaseline);
    for (const property of baseline.properties) {
      if (property.isRead) visit(property.key, property.value);
      else if (property.descriptor.configurable) awaitReading(baseline, property, visit);
      // Those that are not listed are deprecated, and warn when read.
      else if (property.descriptor.set && property.descriptor.enumerable)
        baseline.keep(property.key, baseline.capture(property.key, true));
    }
    return baseline;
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
    return fault;
  }
}

/** Stands in for an accessor until it is first used, and from then on knows it by its value. */
function awaitReading(
  baseline: ObjectBaseline,
  property: Property,
  visit: (key: PropertyKey, value: unknown) => void,
): void {
  const { object } = baseline;
  const { key, descriptor: lazy } = property;
  let settled: Property | undefined;
  const get = (): unknown => {
    if (settled) return settled.descriptor.get ? settled.descriptor.get.call(object) : settled.value;
    // A test may have put something else in its place, and be calling the getter that it saved.
    const current = descriptorOf(object, key);
    defineProperty(object, key, lazy);
    settled = baseline.capture(key, true) as Property;
    baseline.keep(key, settled);
    if (current && current.get !== get) defineProperty(object, key, current);
    visit(key, settled.value);
    return settled.value;
  };
  const write = (value: unknown): void => {
    get();
    if (descriptorOf(object, key)?.get === get) defineProperty(object, key, (settled as Property).descriptor);
    set(object, key, value);
  };
  property.descriptor = { ...lazy, get, set: lazy.set && write };
  defineProperty(object, key, property.descriptor);
}
