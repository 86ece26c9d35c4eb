// Vitest's automatic mocks: functions become mocks, arrays become empty, and other data stays.
import type { FileRun } from '../../../engine/file-run.js';
import { libraryOf, type Untyped } from './file.js';

const FUNCTION_KEYS = new Set<PropertyKey>(['length', 'name', 'arguments', 'caller', 'prototype']);
const ROOTS = new Set<unknown>([null, Object.prototype, Function.prototype, RegExp.prototype]);

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** The properties of an object and of its classes, the nearest of each name. */
function propertiesOf(object: object): Map<PropertyKey, PropertyDescriptor> {
  const found = new Map<PropertyKey, PropertyDescriptor>();
  for (let holder = object; !ROOTS.has(holder); holder = Object.getPrototypeOf(holder)) {
    for (const key of Reflect.ownKeys(holder)) {
      const isOwed = key !== 'constructor' && !(typeof object === 'function' && FUNCTION_KEYS.has(key));
      if (isOwed && !found.has(key)) found.set(key, Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor);
    }
  }
  return found;
}

function methodsOf({ prototype }: Untyped): PropertyKey[] {
  return [...propertiesOf(prototype ?? {})].flatMap(([key, { value }]) => (typeof value === 'function' ? [key] : []));
}

/** Before Vitest 4 the spies do not know classes. Each instance gets mocks of its own, which call the class's. */
function createOlderMock(spy: Untyped, original: Untyped, keepsCode: boolean): Untyped {
  const methods = methodsOf(original);
  const create = (): Untyped =>
    function (this: Untyped, ...given: unknown[]): unknown {
      const isNew = this instanceof mock;
      const result = keepsCode && (isNew ? Reflect.construct(original, given, mock) : original.apply(this, given));
      const instance = keepsCode ? result : this;
      for (const key of isNew ? methods : []) instance[key] = spy.fn(instance[key]);
      return keepsCode ? result : undefined;
    };
  const mock = keepsCode || methods.length > 0 ? spy.fn(create()) : spy.fn();
  return mock.mockName(original.name || 'spy');
}

/** A mocked copy of a value. If it `keepsCode`, its functions are spied on and do what they did. */
export function automock(run: FileRun, whole: unknown, keepsCode: boolean): Untyped {
  const { spy } = libraryOf(run);
  const copies = new Map<unknown, object>();

  function mockOf(original: Untyped): Untyped {
    if (!spy.createMockInstance) return createOlderMock(spy, original, keepsCode);
    const mock = spy.createMockInstance({
      name: original.name,
      prototypeMembers: methodsOf(original),
      originalImplementation: keepsCode ? original : undefined,
      keepMembersImplementation: keepsCode,
    });
    return Object.defineProperty(mock, 'length', { value: original.length });
  }

  function fill(copy: object, original: Untyped): void {
    const isModule = tagOf(original) === 'Module' || Object.hasOwn(original, '__esModule');
    for (const [key, descriptor] of propertiesOf(original)) {
      const { get, set, enumerable } = descriptor;
      const accessor = keepsCode ? descriptor : { enumerable, get: () => undefined, set: set && (() => undefined) };
      const mocked = get && !isModule ? accessor : { enumerable, value: copyOf(original[key]), writable: true };
      Reflect.defineProperty(copy, key, { ...mocked, configurable: true });
    }
  }

  function copyOf(value: Untyped): unknown {
    if (Array.isArray(value)) return keepsCode ? (spy.createMockInstance ? value.map(copyOf) : value) : [];
    const isFunction = typeof value === 'function';
    if (isFunction ? value._isMockFunction : !/^(Object|Module)$/.test(tagOf(value))) return value;
    if (copies.has(value)) return copies.get(value);
    const copy = isFunction ? mockOf(value) : {};
    copies.set(value, copy);
    fill(copy, value);
    if (isFunction && value.prototype && copy.prototype) fill(copy.prototype, value.prototype);
    return copy;
  }

  return copyOf(whole);
}
