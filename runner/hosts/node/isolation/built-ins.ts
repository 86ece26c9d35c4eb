// Which of the language's and Node's objects are watched, and from when.

import { getterOf, type ObjectBaseline } from './object-baseline.js';
import type { Subscriptions } from './subscriptions.js';
import { isClass, type WatchedObjects } from './watched-objects.js';

const { getPrototypeOf } = Object;

/**
 * From Node 22 these look like plain values, but a mere look at one loads its code, which takes up to 50 ms.
 * They are watched from when code is loaded that could touch them.
 */
const COSTLY_GLOBALS =
  /\b(\w*Stream\w*|\w+QueuingStrategy|File|FormData|Headers|Request|Response|(Message|Close|Error)Event|WebSocket|EventSource|Performance\w*|\w*Crypto\w*|Navigator|Storage)\b/;

/** What Node itself changes. The listeners are among the settings, and the loader has its own cache. */
const OWN_BUSINESS = /^(_events(Count)?|exitCode|mainModule|totalSocketCount|_cache|_pathCache|1)$/;

function isOwnBusiness(key: PropertyKey): boolean {
  return typeof key === 'string' && OWN_BUSINESS.test(key);
}

/** The prototypes that no global leads to. */
function hiddenPrototypes(): object[] {
  const iterators = [[], '', new Map(), new Set()].map((iterable) => getPrototypeOf(iterable[Symbol.iterator]()));
  return [...iterators, getPrototypeOf(iterators[0])];
}

export class BuiltIns {
  private readonly globals: ObjectBaseline;
  private readonly process: ObjectBaseline;
  private costly = new Set<PropertyKey>();
  private readonly modules = new WeakSet<object>();

  constructor(
    private readonly objects: WatchedObjects,
    private readonly subscriptions: Subscriptions,
  ) {
    const watchPart = (key: PropertyKey, value: unknown): unknown =>
      /^(env|argv|execArgv|hrtime|memoryUsage|versions|stdin)$/.test(String(key)) &&
      objects.watch(`process.${String(key)}`, value, key === 'argv' || key === 'stdin' ? isOwnBusiness : undefined);
    this.process = objects.watchNamespace('process', process, watchPart, isOwnBusiness);
    this.modules.add(process);
    for (const key of Object.getOwnPropertyNames(globalThis)) {
      if (COSTLY_GLOBALS.test(key) && !getterOf(globalThis, key)) this.costly.add(key);
    }
    const visit = (key: PropertyKey, value: unknown): void => this.watchGlobal(String(key), value);
    this.globals = objects.watchNamespace('globalThis', globalThis, visit, (key) => this.costly.has(key));
    // Read now, so that they are watched even if a file reaches them by import.
    void [process, Buffer];
    for (const prototype of hiddenPrototypes()) objects.watch('the prototype of an iterator', prototype);
  }

  private watchGlobal(name: string, value: unknown): void {
    // Packages keep their own objects under symbols.
    if (name.startsWith('Symbol(')) return;
    this.subscriptions.follow(name, value);
    this.objects.watch(name, value);
    // Their methods are on their prototypes.
    if (name === 'performance' || name === 'crypto') this.objects.watch(name, getPrototypeOf(value));
    if (name === 'crypto') this.objects.watch('crypto.subtle', (value as typeof crypto).subtle);
  }

  /** Call before code is run, with its text if that is known. */
  anticipate(code?: string): void {
    if (this.costly.size === 0 || (code !== undefined && !COSTLY_GLOBALS.test(code))) return;
    const keys = this.costly;
    this.costly = new Set();
    for (const key of keys) {
      const property = this.globals.capture(key, true);
      this.globals.keep(key, property);
      this.watchGlobal(String(key), property?.value);
    }
  }

  /** Watches a module that is loaded only once, from the moment that it is first handed out. Returns whether that is now. */
  watchModule(name: string, exports: object): boolean {
    if (this.modules.has(exports)) return false;
    this.modules.add(exports);
    this.subscriptions.follow(name, exports);
    // Node wraps this when it loads them, to tell threads of a new directory.
    if (name === 'node:worker_threads' && String(process.chdir).includes('cwdCounter')) {
      this.process.keep('chdir', this.process.capture('chdir'));
    }
    this.objects.watchNamespace(
      name,
      exports,
      (key, value) => this.watchExport(name, String(key), value),
      isOwnBusiness,
    );
    return true;
  }

  private watchExport(module: string, key: string, value: unknown): void {
    const name = `${module}.${key}`;
    // biome-ignore lint/suspicious/noExplicitAny: each is known by its key
    const fields = value as any;
    const isTable = !!value && typeof value === 'object' && [null, Object.prototype].includes(getPrototypeOf(value));
    if (key === 'inspect') {
      for (const part of ['defaultOptions', 'styles']) this.objects.watch(`${name}.${part}`, fields[part]);
    }
    if (key === 'globalAgent') this.objects.watch(`${name}.options`, fields.options);
    if (key === 'PerformanceObserver' || key === 'performance') this.watchGlobal(key, value);
    if (
      isClass(key, value) ||
      (isTable && key !== 'constants') ||
      /^(globalAgent|globalPaths|wrapper|strict)$/.test(key)
    ) {
      this.objects.watch(name, value, key === 'globalAgent' ? isOwnBusiness : undefined);
    }
  }
}
