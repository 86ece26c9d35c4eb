// Tests replace built-in methods, and the engine works while those stubs are in place. What runs for every test
// uses only syntax and the collections here. All else goes through `unpatched`.

type Fields = Record<PropertyKey, unknown>;

interface Method {
  object: Fields;
  key: PropertyKey;
  value: unknown;
}

const { defineProperty, getOwnPropertyDescriptor, ownKeys, deleteProperty } = Reflect;
const { setPrototypeOf } = Object;

export const NativePromise: PromiseConstructor = Promise;
export const { parse, stringify } = JSON;

function withOwnMethods<Class extends { prototype: object }>(Base: Class): Class {
  const Safe = class extends (Base as unknown as ObjectConstructor) {
    // The implicit one would spread its arguments, by the arrays' iterator.
    constructor(items?: unknown) {
      super(items);
    }
  };
  Object.defineProperties(Safe.prototype, Object.getOwnPropertyDescriptors(Base.prototype));
  return Safe as unknown as Class;
}

/** A Map that a stub on `Map.prototype` does not reach. */
export const SafeMap: MapConstructor = withOwnMethods(Map);
/** A Set that a stub on `Set.prototype` does not reach. */
export const SafeSet: SetConstructor = withOwnMethods(Set);
/** A WeakMap that a stub on `WeakMap.prototype` does not reach. */
export const SafeWeakMap: WeakMapConstructor = withOwnMethods(WeakMap);

/** Adds an item to the end of a list. */
export function append<Item>(list: Item[], item: Item): void {
  list[list.length] = item;
}

/** Takes the last item off a list. */
export function takeLast<Item>(list: Item[] | undefined): Item | undefined {
  if (!list?.length) return undefined;
  const item = list[list.length - 1];
  list.length--;
  return item;
}

const methods: Method[] = [];

/** Making the quick check takes as long as about this many slow ones. */
const CALLS_BEFORE_QUICK_CHECK = 100;
const NativeFunction = Function;
let calls = 0;
let areAllIntact: (() => boolean) | undefined;

/**
 * Loading a package calls `unpatched` thousands of times. A loop reads every method at one place, which V8 can only look
 * up by name. Written out, each read has a place of its own, and is remembered.
 */
function createQuickCheck(): () => boolean {
  let [names, tests] = ['', 'true'];
  for (let index = 0; index < methods.length; index++) {
    const { key } = methods[index] as Method;
    names += `const { object: o${index}, key: k${index}, value: v${index} } = methods[${index}];`;
    tests += ` && o${index}[${typeof key === 'string' ? stringify(key) : `k${index}`}] === v${index}`;
  }
  try {
    return new NativeFunction('methods', `${names} return () => ${tests};`)(methods);
  } catch {
    // Making code from strings is forbidden.
    return () => false;
  }
}

/** Has `unpatched` cover an object's methods as they are now, or else the properties that are named. */
export function remember(object: object, names?: string[]): void {
  const keys = names ?? ownKeys(object);
  areAllIntact = undefined;
  calls = 0;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as PropertyKey;
    const value: unknown = getOwnPropertyDescriptor(object, key)?.value;
    if (names || typeof value === 'function') append(methods, { object: object as Fields, key, value });
  }
}

/** Has `unpatched` leave a wrapper in place of the method that it covers. The wrapper must heed `isUnpatched`. */
export function acceptWrapper(original: unknown, wrapper: unknown): void {
  areAllIntact = undefined;
  calls = 0;
  for (let index = 0; index < methods.length; index++) {
    const method = methods[index] as Method;
    if (method.value === original) method.value = wrapper;
  }
}

for (const { prototype } of [Object, Array, String, RegExp, Map, Set, Function]) remember(prototype);
for (const object of [Object, Array, Number, Math, JSON, Reflect]) remember(object);
remember(globalThis, ['Array', 'Error', 'Map', 'Number', 'Object', 'RegExp', 'Set', 'String', 'decodeURIComponent']);
remember(Error, ['captureStackTrace']);

function withoutStubs<Result>(work: () => Result): Result {
  const stubs: { method: Method; stub: PropertyDescriptor | undefined }[] = [];
  for (let index = 0; index < methods.length; index++) {
    const method = methods[index] as Method;
    const { object, key, value } = method;
    if (object[key] === value) continue;
    // Without prototypes, to which a test may have added `get` or `value`.
    const stub = getOwnPropertyDescriptor(object, key);
    append(stubs, { method, stub: stub && setPrototypeOf(stub, null) });
    defineProperty(object, key, { __proto__: null, value, configurable: true } as PropertyDescriptor);
  }
  try {
    return work();
  } finally {
    for (let last = takeLast(stubs); last; last = takeLast(stubs)) {
      if (last.stub) defineProperty(last.method.object, last.method.key, last.stub);
      else deleteProperty(last.method.object, last.method.key);
    }
  }
}

let depth = 0;

/** Whether the runner is at its own work. */
export const isUnpatched = (): boolean => depth > 0;

/** Does the runner's own work with the built-in methods as they were before any test, and then puts the stubs back. */
export function unpatched<Result>(work: () => Result): Result {
  if (++calls === CALLS_BEFORE_QUICK_CHECK) areAllIntact = createQuickCheck();
  depth++;
  try {
    return areAllIntact?.() ? work() : withoutStubs(work);
  } finally {
    depth--;
  }
}
