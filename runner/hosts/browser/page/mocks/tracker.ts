// `mock` in a page, where there is no `node:test` to take it from.
import type { MockTracker } from 'node:test';
import { addPatch, type Patch, release, rememberProperty, throwFirst } from '../../../../engine/mocks/patches.js';
import type { Tracker } from '../../../../engine/mocks/trackers.js';
import { append, takeLast } from '../../../../engine/unpatched.js';
import { type Call, FunctionContext, mockOf, requireFunction } from './functions.js';
import { Timers } from './timers.js';

interface Options {
  times?: number;
  getter?: boolean;
  setter?: boolean;
}

/** The options may take the place of the functions before them. */
function sort(given: unknown[]): [functions: unknown[], options: Options] {
  const index = given.findIndex((each) => typeof each === 'object' && each !== null);
  return index < 0 ? [given, {}] : [given.slice(0, index), given[index] as Options];
}

function findProperty(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? findProperty(Object.getPrototypeOf(object), key))
    : undefined;
}

class PageTracker implements Tracker {
  readonly api: MockTracker;
  private readonly timers = new Timers();
  private readonly contexts: FunctionContext[] = [];
  private readonly patches: Patch[] = [];

  constructor() {
    const replacing =
      (added: Options) =>
      (object: object, key: PropertyKey, ...rest: unknown[]): Call => {
        const [[implementation], options] = sort(rest);
        return this.replace(object, key, implementation, { ...options, ...added });
      };
    const lacking = (name: string, advice: string) => (): never => {
      throw new Error(`mock.${name}() is not offered in a browser. ${advice}`);
    };
    this.api = {
      fn: (...given: unknown[]) => this.createFunction(...sort(given)),
      method: replacing({}),
      getter: replacing({ getter: true }),
      setter: replacing({ setter: true }),
      property: lacking('property', 'Use mock.getter, or set it and put it back in a hook.'),
      module: lacking('module', 'Use mockModule.'),
      timers: this.timers,
      restoreAll: () => throwFirst(this.restore()),
      reset: () => throwFirst(this.reset()),
    } as unknown as MockTracker;
  }

  private createFunction([given, implementation = given]: unknown[], { times = Infinity }: Options): Call {
    // biome-ignore lint/complexity/useArrowFunction: a mock may be called with `new`
    const original = requireFunction(given ?? function () {}, 'original');
    const first = requireFunction(implementation ?? original, 'implementation');
    const context = new FunctionContext(first, times, (own) => own.mockImplementation(original));
    append(this.contexts, context);
    return mockOf(original, context);
  }

  private replace(object: object, key: PropertyKey, implementation: unknown, options: Options): Call {
    const { getter, setter, times = Infinity } = options;
    if (Object(object) !== object)
      throw new TypeError(`Only a method of an object can be mocked, not one of ${object}.`);
    if (Reflect.get(object, Symbol.toStringTag) === 'Module')
      throw new TypeError(`A browser cannot replace the export ${String(key)} of a module. Use mockModule.`);
    const property = findProperty(object, key);
    const part = getter ? 'get' : setter ? 'set' : 'value';
    const original = requireFunction(property?.[part], `${part === 'value' ? 'method' : `${part}ter`} ${String(key)}`);
    const patch = addPatch(object, key, rememberProperty(object, key));
    const context = new FunctionContext(requireFunction(implementation ?? original, 'implementation'), times, () =>
      release(patch, []),
    );
    const mock = mockOf(original, context);
    const configurable = property?.configurable || !Object.hasOwn(object, key);
    append(this.patches, patch);
    Object.defineProperty(object, key, { ...property, configurable, [part]: mock });
    return mock;
  }

  private restore(): unknown[] {
    const errors: unknown[] = [];
    for (let last = takeLast(this.patches); last; last = takeLast(this.patches)) release(last, errors);
    for (let index = 0; index < this.contexts.length; index++) this.contexts[index]?.restore();
    return errors;
  }

  get pendingTimers(): number {
    return this.timers.pendingCount;
  }

  reset(): unknown[] {
    const errors = this.restore();
    this.contexts.length = 0;
    this.timers.reset();
    return errors;
  }
}

export function createTracker(): Tracker {
  return new PageTracker();
}
