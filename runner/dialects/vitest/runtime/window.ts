// Where a window in Vitest differs from the one that the worker opens.
import type { FileRun } from '../../../engine/index.js';
import { environmentOf } from './environment.js';
import { optionsOf, type Untyped } from './file.js';
import { acceptWindowBodies } from './request-bodies.js';

/** Classes that Node has too, and whose global is the window's all the same. */
const ALWAYS = ['WebSocket', 'Crypto', 'Performance'];
const FOR_REQUESTS = ['URL', 'URLSearchParams', 'Headers', 'AbortController', 'AbortSignal'];
const OF_HAPPY_DOM = ['fetch', 'Request', 'Response', 'MessagePort'];

export function windowOptionsOf(run: FileRun, name: string): Record<string, unknown> {
  const { jsdom, happyDOM } = environmentOf(run).options;
  if (name !== 'jsdom') return happyDOM;
  // Every window has a jar for cookies, and writes to the console.
  const { console: _, cookieJar: __, userAgent: ___, ...options } = jsdom;
  return options;
}

function expose(window: Untyped, names: string[]): void {
  for (const name of names.filter((name) => name in window)) {
    const value = name === 'fetch' ? window.fetch.bind(window) : window[name];
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}

export function adaptWindow(run: FileRun, window: Untyped): void {
  const { name, options } = environmentOf(run);
  const { version } = optionsOf(run);
  expose(window, ALWAYS);
  if (name !== 'jsdom') {
    expose(window, [...FOR_REQUESTS, ...OF_HAPPY_DOM]);
    return;
  }
  const { userAgent: value } = options.jsdom;
  if (value) Object.defineProperty(window.navigator, 'userAgent', { value, configurable: true });
  // What a FileReader reads is then an instance of the global class.
  Object.assign(window, { ArrayBuffer, Uint8Array });
  if (version >= 4) acceptWindowBodies(window);
  else expose(window, FOR_REQUESTS);
}
