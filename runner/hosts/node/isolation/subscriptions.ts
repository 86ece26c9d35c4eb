// Calls that have Node hold on to a file's code, with no property to show for it.

import type { Change } from './change.js';

// biome-ignore lint/suspicious/noExplicitAny: these are parts of Node that have no types, and differ by version
type Untyped = any;

/** Ends what a call began, given its receiver, its arguments and its result. */
type Undo = (receiver: Untyped, given: Untyped[], result: Untyped) => unknown;

/** For an export or global of that name: where its methods are, and how each is undone, if it can be. */
const CALLS: Record<string, (value: Untyped) => [owner: Untyped, method: string, undo?: Undo][]> = {
  'node:async_hooks': ({ AsyncLocalStorage, createHook }) => [
    [Object.getPrototypeOf(createHook({})), 'enable', (hook) => hook.disable()],
    [AsyncLocalStorage.prototype, '_enable', (storage) => storage.disable()],
  ],
  'node:diagnostics_channel': ({ channel }) => {
    // A channel has other methods while it has subscribers.
    const [sample, listener] = [channel(Symbol()), () => undefined];
    sample.subscribe(listener);
    const active = Object.getPrototypeOf(sample);
    return [
      [active, 'subscribe', (subscribed, [subscriber]) => subscribed.unsubscribe(subscriber)],
      [active, 'bindStore', (bound, [store]) => bound.unbindStore(store)],
    ];
  },
  'node:module': (module) => [
    [module, 'register'],
    [module, 'registerHooks', (_, __, hooks) => hooks.deregister()],
  ],
  'node:v8': (v8) => [[v8, 'setFlagsFromString']],
  PerformanceObserver: ({ prototype }) => [[prototype, 'observe', (observer) => observer.disconnect()]],
  performance: (performance) => [
    [Object.getPrototypeOf(performance), 'mark', () => performance.clearMarks()],
    [Object.getPrototypeOf(performance), 'measure', () => performance.clearMeasures()],
  ],
};

export class Subscriptions {
  private readonly followed = new Set<string>();
  /** By receiver or first argument, so that a call in a loop is noted once. */
  private readonly open = new Map<unknown, Map<unknown, Change>>();

  /** Follows the calls of a module or global that has any. Call it before that is watched. */
  follow(name: string, value: unknown): void {
    if (!Object.hasOwn(CALLS, name) || this.followed.has(name)) return;
    this.followed.add(name);
    for (const [owner, method, undo] of CALLS[name]?.(value) ?? []) {
      if (!owner[method]) continue;
      const apply = (original: () => unknown, receiver: unknown, given: unknown[]): unknown => {
        const result = Reflect.apply(original, receiver, given);
        this.note(`${name}'s ${method}()`, undo && (() => undo(receiver, given, result)), receiver, given[0]);
        return result;
      };
      owner[method] = new Proxy(owner[method], { apply });
    }
  }

  private note(call: string, undo: (() => unknown) | undefined, receiver: unknown, argument: unknown): void {
    const byArgument = this.open.get(receiver) ?? new Map<unknown, Change>();
    const key = Object(argument) === argument ? argument : call;
    if (byArgument.has(key)) return;
    const keep = (): boolean => byArgument.delete(key);
    const end = (): boolean => {
      undo?.();
      return !!undo;
    };
    this.open.set(receiver, byArgument.set(key, { subject: `a call of ${call}`, value: key, undo: end, keep }));
  }

  changes(): Change[] {
    return [...this.open.values()].flatMap((byArgument) => [...byArgument.values()]);
  }

  reset(): void {
    this.open.clear();
  }
}
