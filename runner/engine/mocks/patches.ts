// What mocks have replaced. Mocks of one thing lie on top of each other, and their owners may end in any order.
import { append, SafeMap, SafeWeakMap, takeLast } from '../unpatched.js';

const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

export interface Patch {
  /** All that lie on the same thing, oldest first. */
  readonly pile: Patch[];
  readonly undo: () => void;
  isReleased: boolean;
}

const piles = new SafeWeakMap<object, Map<PropertyKey, Patch[]>>();

/** Notes that `object[key]` has been replaced. */
export function addPatch(object: object, key: PropertyKey, undo: () => void): Patch {
  const byKey = piles.get(object) ?? new SafeMap<PropertyKey, Patch[]>();
  const pile = byKey.get(key) ?? [];
  piles.set(object, byKey.set(key, pile));
  const patch = { pile, undo, isReleased: false };
  append(pile, patch);
  return patch;
}

/** Undoes a patch, at once or when those on top of it have gone. What that throws is added to `errors`. */
export function release(patch: Patch, errors: unknown[]): void {
  const { pile } = patch;
  patch.isReleased = true;
  while (pile[pile.length - 1]?.isReleased) {
    try {
      takeLast(pile)?.undo();
    } catch (error) {
      append(errors, error);
    }
  }
}

/** Returns what puts a property back as it is now. If that cannot be done, it throws. */
export function rememberProperty(object: object, key: PropertyKey): () => void {
  const before = getOwnPropertyDescriptor(object, key);
  return () => {
    const isRestored = before
      ? // A sealed object still takes the old value.
        defineProperty(object, key, before) || defineProperty(object, key, { ...before, configurable: false })
      : deleteProperty(object, key);
    if (isRestored || isSameMethod(before, getOwnPropertyDescriptor(object, key))) return;
    throw new Error(`The mock of ${String(key)} cannot be restored, since its object has been frozen or locked.`);
  };
}

function isSameMethod(left: PropertyDescriptor | undefined, right: PropertyDescriptor | undefined): boolean {
  return left?.value === right?.value && left?.get === right?.get && left?.set === right?.set;
}

/** Throws the first of the errors that `release` has gathered, if there is one. */
export function throwFirst(errors: unknown[]): void {
  if (errors.length > 0) throw errors[0];
}
