// Makes the global object stand for a window. Tests stay in Node's realm, so there is one `Uint8Array` and one `Error`.
import type { DomWindow } from './windows.js';

/** Node has these globals too, but the DOM accepts only the window's. For the rest, such as `fetch`, Node's stay. */
const WINDOW_WINS =
  /^((Custom|Message|Close|Error)?Event(Target)?|DOMException|Blob|File|FormData|[nN]avigator|(local|session)?Storage)$/;
const SELVES = ['window', 'self', 'top', 'parent', 'frames'];

/** The names of a window's properties, its inherited ones too. */
export function namesOf(window: DomWindow): Set<string> {
  // On Node 20, the global object of a context lists only some of its own.
  const context: object = window._runScripts ? window.jsdom.getInternalVMContext() : {};
  const names = new Set(Object.getOwnPropertyNames(context));
  for (let holder = window; Object.getPrototypeOf(holder); holder = Object.getPrototypeOf(holder)) {
    for (const name of Object.getOwnPropertyNames(holder)) names.add(name);
  }
  return names;
}

function defineGlobal(name: string, descriptor: PropertyDescriptor): void {
  Object.defineProperty(globalThis, name, { configurable: true, ...descriptor });
}

/** Gives the global object the window's properties. */
export function exposeWindow(window: DomWindow): void {
  for (const name of namesOf(window)) {
    if (name.startsWith('_') || (name in globalThis && !WINDOW_WINS.test(name))) continue;
    let override: { value: unknown } | undefined;
    const get = (): unknown => {
      if (override) return override.value;
      const value = window[name];
      if (typeof value !== 'function' || name.startsWith('on')) return value;
      override = { value: /^[A-Z]/.test(name) ? value : value.bind(window) };
      return override.value;
    };
    const set = (value: unknown): void => {
      // A test that assigns to `location` means to replace it, and no window here can navigate.
      const isTaken = name !== 'location' && Reflect.set(window, name, value) && window[name] === value;
      // A function is handed back as it was given, since it may be a spy.
      override = isTaken && !override && (typeof value !== 'function' || name.startsWith('on')) ? undefined : { value };
    };
    defineGlobal(name, { get, set });
  }
  // They are accessors in a browser too, and tests spy on them as such.
  for (const name of SELVES)
    defineGlobal(name, { get: () => globalThis, set: (value) => defineGlobal(name, { value, writable: true }) });
  Object.defineProperty(window.document, 'defaultView', { configurable: true, get: () => globalThis });
}

/** An error in a listener fails the test, unless the test listens for errors itself, as a page could. */
export function raiseWindowErrors(window: DomWindow, ignoresOnError: boolean): void {
  const { addEventListener: add, removeEventListener: remove } = window;
  const listeners = new Set<unknown>();
  add.call(window, 'error', (event: { error?: unknown; preventDefault(): void }) => {
    const isHandled = listeners.size > 0 || (!ignoresOnError && window.onerror);
    if (event.error === undefined || event.error === null || isHandled) return;
    event.preventDefault();
    process.emit('uncaughtException', event.error as Error);
  });
  window.addEventListener = (...given: unknown[]): unknown => {
    if (given[0] === 'error') listeners.add(given[1]);
    return add.apply(window, given);
  };
  window.removeEventListener = (...given: unknown[]): unknown => {
    if (given[0] === 'error') listeners.delete(given[1]);
    return remove.apply(window, given);
  };
}
