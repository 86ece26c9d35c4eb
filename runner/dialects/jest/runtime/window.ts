// Where a window of jest-environment-jsdom differs from ours in ways that suites lean on.
import type { DomWindow } from '../../../hosts/node/environments/windows.js';
import { type Callable, isCalledByOutsider, splitByCaller } from './outsiders.js';

/** Polyfills, and React's scheduler, choose their ways by whether these are there. */
const ONLY_IN_NODE = ['fetch', 'Request', 'Response', 'Headers', 'MessageChannel', 'BroadcastChannel'];
/** Jest 28 took these away. jsdom itself may need them. */
const IMMEDIATES = ['setImmediate', 'clearImmediate'];

function define(name: PropertyKey, value: unknown): void {
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

/** Takes away the globals that a jsdom window lacks. */
export function hideNodeGlobals(window: DomWindow, version: number): void {
  // Without `fetch`, nothing needs Node's.
  for (const name of ['AbortController', 'AbortSignal']) define(name, window[name]);
  for (const name of ONLY_IN_NODE) Reflect.deleteProperty(globalThis, name);
  for (const name of version < 28 ? [] : IMMEDIATES) {
    const real = Reflect.get(globalThis, name);
    const get = (): unknown => (isCalledByOutsider(get) ? real : undefined);
    Object.defineProperty(globalThis, name, { configurable: true, get, set: (value) => define(name, value) });
  }
}

/** Has timers be numbers, as they are in a browser. Node's `clearTimeout` takes those too. */
export function numberTimers(): void {
  for (const name of ['setTimeout', 'setInterval']) {
    const real: Callable = Reflect.get(globalThis, name);
    const numbered: Callable = (callback, ms, ...given) =>
      Number(real(typeof callback === 'function' ? callback : () => undefined, Math.max(0, Number(ms) | 0), ...given));
    Reflect.set(globalThis, name, splitByCaller(numbered, real));
  }
}

/** Has the global object pass for the window with jsdom, as in `{ view: window }` and `event.target === window`. */
export function identifyWithWindow(window: DomWindow): void {
  // jsdom knows its objects by a symbol.
  const mark = Object.getOwnPropertySymbols(window.document).find(({ description }) => description === 'impl');
  if (mark) define(mark, window[mark as never]);
  define(Symbol.toStringTag, 'Window');
  const value = (candidate: unknown): boolean => candidate === globalThis || candidate === window;
  Object.defineProperty(window.Window, Symbol.hasInstance, { value });
  const places = { target: 'Event', currentTarget: 'Event', view: 'UIEvent', source: 'MessageEvent' };
  for (const [name, owner] of Object.entries(places)) {
    const { prototype } = window[owner];
    const read = Object.getOwnPropertyDescriptor(prototype, name)?.get as () => unknown;
    Object.defineProperty(prototype, name, {
      get() {
        const found = Reflect.apply(read, this, []);
        return found === window ? globalThis : found;
      },
    });
  }
}
