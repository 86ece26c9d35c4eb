// In Jest the global object is jsdom's window. Here it only stands for the window, and these make up the difference.
import type { FileRun } from '../../../engine/index.js';
import type { DomWindow } from '../../../hosts/node/environments/windows.js';
import { perFile } from '../../common/runtime/library.js';
import { isCalledFromOutside } from './callers.js';
import { useWindowTimers } from './window-timers.js';

/** Polyfills, and React's scheduler, ask whether these are `in` the global object. */
const DELETED = ['fetch', 'Request', 'Response', 'MessageChannel', 'BroadcastChannel'];
/** jsdom and the runner may need these, so they are hidden from tests alone. */
const HIDDEN =
  `TextEncoder TextDecoder TextEncoderStream TextDecoderStream ReadableStream WritableStream TransformStream
  CompressionStream DecompressionStream structuredClone PerformanceObserver`.split(/\s+/);
/** Jest 28 took these away. */
const IMMEDIATES = ['setImmediate', 'clearImmediate'];
/** Tests get the window's, while Node's stay for the others. */
const SPLIT = ['URL', 'URLSearchParams', 'crypto'];
/** Without Node's `fetch`, nothing needs Node's own. */
const OF_WINDOW = ['AbortController', 'AbortSignal', 'Headers'];

const { getPrototypeOf, setPrototypeOf, hasOwn } = Object;
const GLOBAL_PROTOTYPE = getPrototypeOf(globalThis);
const hasBridge = perFile(() => ({ value: false }));

function define(name: PropertyKey, value: unknown): void {
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

/** Takes away the globals that a jsdom window lacks, but for those that the project's environment has `defined`. */
export function hideNodeGlobals(window: DomWindow, version: number, defined: Set<PropertyKey>): void {
  const isLacking = (name: string): boolean => !defined.has(name) && !hasOwn(window, name);
  for (const name of OF_WINDOW) if (!defined.has(name) && !defined.has('fetch')) define(name, window[name]);
  for (const name of DELETED.filter(isLacking)) Reflect.deleteProperty(globalThis, name);
  const hidden = [...HIDDEN, ...(version < 28 ? [] : IMMEDIATES)].filter(isLacking);
  for (const name of [...hidden, ...SPLIT.filter((own) => !defined.has(own) && window[own])]) {
    const inWindow = hidden.includes(name) ? undefined : window[name];
    const field = Object.getOwnPropertyDescriptor(globalThis, name);
    // Node loads some of them on first use, and then defines them anew.
    const read = (): unknown => field?.value ?? ofNode(name);
    const get = (): unknown => (isCalledFromOutside(get) ? read() : inWindow);
    Object.defineProperty(globalThis, name, { configurable: true, get, set: (value) => define(name, value) });
  }
}

function ofNode(name: string): unknown {
  if (name === 'crypto') return process.getBuiltinModule('crypto').webcrypto;
  const module = name.endsWith('Stream') ? 'stream/web' : name.startsWith('Performance') ? 'perf_hooks' : 'util';
  return Reflect.get(process.getBuiltinModule(module), name);
}

/** Has `holder` find in `other` what it lacks itself. */
function fallBack(holder: object, other: object): void {
  const has = (target: object, name: PropertyKey): boolean => name in target || hasOwn(other, name);
  const get = (target: object, name: PropertyKey, receiver: unknown): unknown =>
    name in target || !hasOwn(other, name) ? Reflect.get(target, name, receiver) : Reflect.get(other, name);
  setPrototypeOf(holder, new Proxy(Object.create(getPrototypeOf(holder)), { has, get }));
}

/** The page's scripts and `onclick` attributes run in jsdom's own realm, and must share their globals with the tests. */
export function shareGlobals(run: FileRun, window: DomWindow): void {
  if (!window._runScripts) return;
  fallBack(window.Window.prototype, globalThis);
  // With a proxy behind it, the window itself would claim to have every name.
  fallBack(globalThis, window.jsdom.getInternalVMContext());
  hasBridge(run).value = true;
}

/**
 * From jsdom 21, `location` cannot be deleted. Ours must be, for the next file. So it is inherited, where `delete` has no
 * effect on it.
 */
export function protectLocation(run: FileRun, window: DomWindow): void {
  const own = Object.getOwnPropertyDescriptor(globalThis, 'location');
  if (!own?.get || Object.getOwnPropertyDescriptor(window, 'location')?.configurable) return;
  setPrototypeOf(globalThis, Object.create(getPrototypeOf(globalThis), { location: { ...own, configurable: false } }));
  Reflect.deleteProperty(globalThis, 'location');
  hasBridge(run).value = true;
}

export function releaseWindow(run: FileRun): void {
  if (hasBridge(run).value) setPrototypeOf(globalThis, GLOBAL_PROTOTYPE);
}

/** Assigning to these has no effect on a window, and to `location` it navigates. */
function keepReadOnly(window: DomWindow): void {
  for (const name of [
    'document',
    'navigator',
    'history',
    'localStorage',
    'sessionStorage',
    'location',
    'window',
    'top',
  ]) {
    const { get } = Object.getOwnPropertyDescriptor(globalThis, name) ?? {};
    if (get) Object.defineProperty(globalThis, name, { get, set: (value) => void Reflect.set(window, name, value) });
  }
}

/** Has the global object pass for the window with jsdom, as in `{ view: window }` and `event.target === window`. */
function identifyWithWindow(window: DomWindow): void {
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

/** Makes a file's window like that of jest-environment-jsdom. */
export function adaptWindow(window: DomWindow, userAgent: unknown): void {
  if (userAgent) Object.defineProperty(window.navigator, 'userAgent', { value: userAgent, configurable: true });
  window.jsdom.virtualConsole.removeAllListeners('jsdomError').on('jsdomError', (error: Error) => console.error(error));
  identifyWithWindow(window);
  keepReadOnly(window);
  useWindowTimers(window);
}
