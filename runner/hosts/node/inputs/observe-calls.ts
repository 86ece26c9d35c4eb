import { acceptWrapper, SafeWeakMap, unpatched } from '../../../engine/unpatched.js';

const { apply } = Reflect;
/** Seen through any proxy that a later tool puts around the function. */
const OBSERVED = Symbol('observed');
/** Isolation may take a proxy off after a file. The next file gets the same one. */
const proxies = new SafeWeakMap<object, object>();

/**
 * Shows `before` the arguments of each call of a method, if the owner has it and it is not observed yet.
 * A call is passed over while `observerOf` gives nothing.
 */
export function observeCalls<Observer>(
  owner: object,
  method: string,
  observerOf: () => Observer | undefined,
  before: (observer: Observer, given: unknown[]) => void,
): void {
  const original = Reflect.get(owner, method);
  if (typeof original !== 'function' || OBSERVED in original) return;
  const handler: ProxyHandler<typeof original> = {
    has: (target, key) => key === OBSERVED || key in target,
    apply(target, receiver, given) {
      const observer = observerOf();
      if (observer) unpatched(() => before(observer, given));
      return apply(target, receiver, given);
    },
  };
  if (!proxies.has(original)) {
    proxies.set(original, new Proxy(original, handler));
    // Taking it off and putting it back for each piece of the runner's own work would cost more than all else here.
    acceptWrapper(original, proxies.get(original));
  }
  Reflect.set(owner, method, proxies.get(original));
}
