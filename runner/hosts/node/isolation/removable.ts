// Packages mark what they have patched with a symbol or a `_name` that cannot be deleted, counting on a process of their own.
// Such a mark would force a new worker for each file. So it is made configurable, but still refuses to be redefined.

import { callerOf, isBundledWithNode } from '../../../platform/caller.js';
import { descriptorOf, type ObjectBaseline } from './object-baseline.js';
import type { WatchedObjects } from './watched-objects.js';

const { create, defineProperty, defineProperties } = Object;
const { defineProperty: tryDefining, ownKeys } = Reflect;

/** Some packages check that these functions are native before using them. A bound function prints as native code. */
function replaceNative(owner: object, name: string, replacement: (...given: never[]) => unknown): void {
  Reflect.set(owner, name, defineProperty(replacement.bind(undefined), 'name', { value: name }));
}

/** Whether a definition would make a property impossible to delete. */
function makesPermanent(descriptor: PropertyDescriptor | undefined, current: PropertyDescriptor | undefined): boolean {
  return current ? !!current.configurable && descriptor?.configurable === false : !descriptor?.configurable;
}

export class RemovableProperties {
  /** Whether new globals with names are kept removable too, as those of a window are. */
  coversGlobals = false;
  /** For each object, its removable properties as they were asked for. */
  private requested = new Map<object, object>();

  /** `onDefine` is told of each property that is about to be defined on a watched object. */
  constructor(
    private readonly objects: WatchedObjects,
    private readonly onDefine: (object: object, key: PropertyKey) => void,
  ) {
    const define = (object: object, key: PropertyKey, descriptor: PropertyDescriptor): object => {
      const baseline = objects.baselineOf(object);
      if (baseline) this.define(baseline, key, descriptor, defineProperty, define);
      return baseline ? object : defineProperty(object, key, descriptor);
    };
    const attempt = (object: object, key: PropertyKey, descriptor: PropertyDescriptor): unknown => {
      const baseline = objects.baselineOf(object);
      return baseline
        ? this.define(baseline, key, descriptor, tryDefining, attempt)
        : tryDefining(object, key, descriptor);
    };
    replaceNative(Object, 'defineProperty', define);
    replaceNative(Reflect, 'defineProperty', attempt);
    replaceNative(Object, 'defineProperties', (object: object, descriptors: PropertyDescriptorMap): object => {
      if (!this.objects.baselineOf(object) || !descriptors) return defineProperties(object, descriptors);
      for (const key of ownKeys(descriptors)) {
        if (descriptorOf(descriptors, key)?.enumerable) define(object, key, descriptors[key] as PropertyDescriptor);
      }
      return object;
    });
  }

  private define(
    baseline: ObjectBaseline,
    key: PropertyKey,
    descriptor: PropertyDescriptor,
    apply: (object: object, key: PropertyKey, descriptor: PropertyDescriptor) => unknown,
    callee: (...given: never[]) => unknown,
  ): unknown {
    const { object } = baseline;
    baseline.isTouched = true;
    this.onDefine(object, key);
    if (typeof key === 'symbol' && isBundledWithNode(callerOf(callee))) {
      apply(object, key, descriptor);
      baseline.keep(key, baseline.capture(key));
      return true;
    }
    // The `undici` package and Node's `fetch` share one mark, which Node sets only if it comes first.
    if (typeof key === 'symbol' && key.description?.startsWith('undici.')) void globalThis.Headers;
    const current = descriptorOf(object, key);
    const asRequested = this.requested.get(object) ?? create(null);
    const wasPermanent = !!current && key in asRequested;
    const isCovered =
      typeof key === 'symbol' || `${key}`[0] === '_' || (this.coversGlobals && object === (globalThis as object));
    if (!wasPermanent && !(isCovered && makesPermanent(descriptor, current))) return apply(object, key, descriptor);
    this.requested.set(object, asRequested);
    if (current) tryDefining(asRequested, key, { ...current, configurable: !wasPermanent });
    return (
      apply(asRequested, key, descriptor) &&
      apply(object, key, { ...descriptorOf(asRequested, key), configurable: true })
    );
  }

  /** Call once the properties are gone. */
  reset(): void {
    this.coversGlobals = false;
    if (this.requested.size > 0) this.requested = new Map();
  }
}
