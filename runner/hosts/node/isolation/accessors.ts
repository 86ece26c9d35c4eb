// Node makes many of its values when they are first read, which is slow and may warn. So an accessor is not read until a
// test reads it, and its value is watched from then on.
import { descriptorOf, type ObjectBaseline, type Property } from './object-baseline.js';

const { apply, defineProperty, set } = Reflect;

/** Reads an accessor, and makes the result part of the baseline. */
function settle(baseline: ObjectBaseline, key: PropertyKey): Property {
  const property = baseline.capture(key, true) as Property;
  const { get, set: setter } = property.descriptor;
  // What a mere getter gives may change by itself, and could not be put back.
  baseline.keep(key, get && !setter ? { ...property, isRead: false } : property);
  return property;
}

/** Shows `visit` the value of an accessor once that is first used. */
export function watchAccessor(baseline: ObjectBaseline, property: Property, visit: (value: unknown) => void): void {
  const { object } = baseline;
  const { key, descriptor: lazy } = property;
  if (!lazy.configurable) {
    // Nothing can stand in for it. A module hides those that are deprecated, and warn when they are read.
    if (lazy.get && (lazy.enumerable || typeof object === 'function')) visit(settle(baseline, key).value);
    return;
  }
  let settled: Property | undefined;
  function get(this: unknown): unknown {
    if (settled) return settled.descriptor.get ? apply(settled.descriptor.get, this ?? object, []) : settled.value;
    // A test may have put something else in its place, and be calling the getter that it saved.
    const current = descriptorOf(object, key);
    defineProperty(object, key, lazy);
    settled = settle(baseline, key);
    if (current && current.get !== get) defineProperty(object, key, current);
    visit(settled.value);
    return this === object ? settled.value : apply(get, this, []);
  }
  const write = (value: unknown): void => {
    apply(get, object, []);
    if (descriptorOf(object, key)?.get === get) defineProperty(object, key, (settled as Property).descriptor);
    set(object, key, value);
  };
  property.descriptor = { ...lazy, get, set: lazy.set && write };
  defineProperty(object, key, property.descriptor);
}
