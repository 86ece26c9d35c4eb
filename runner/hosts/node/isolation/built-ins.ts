// Which of the language's and Node's objects are watched, and from when.

import { isChdirForThreads, sampleTimer } from '../../../platform/node-internals.js';
import { setImmediate } from '../../../platform/originals.js';
import { COUNTS_GLOBAL } from '../../../protocol/coverage-counts.js';
import { callsToTrack } from './lasting-calls.js';
import { getterOf, type ObjectBaseline } from './object-baseline.js';
import { type TrackedCall, TrackedCalls } from './tracked-calls.js';
import { WatchedObjects } from './watched-objects.js';

const { argv } = process;

/**
 * From Node 22 these look like plain values, but a mere look at one loads its code, which takes up to 50 ms.
 * They are watched from when code is loaded that could touch them.
 */
const COSTLY_GLOBALS =
  /\b(\w*Stream\w*|\w+QueuingStrategy|File|FormData|Headers|Request|Response|(Message|Close|Error)Event|WebSocket|EventSource|Performance\w*|\w*Crypto\w*|Navigator|Storage)\b/;

/** What Node or the runner keeps up to date. */
const MANAGED_KEYS = new Set<PropertyKey>([
  'exitCode',
  'mainModule',
  'moduleLoadList',
  'totalSocketCount',
  '_cache',
  '_pathCache',
]);

/** An instance of each class that no global leads to. */
function samplesOfHiddenClasses(): object[] {
  const iterators = [[], '', new Map(), new Set()].map((iterable) => iterable[Symbol.iterator]());
  const helpers: { map?(change: unknown): object } = [].values() as object;
  const immediate = setImmediate(() => undefined);
  clearImmediate(immediate);
  return [
    ...iterators,
    ''.matchAll(/./g),
    helpers.map?.(String) ?? {},
    async () => undefined,
    (function* () {})(),
    (async function* () {})(),
    sampleTimer(),
    immediate,
  ];
}

export class BuiltIns {
  readonly objects: WatchedObjects = new WatchedObjects({
    ignores: (object, key) => this.ignores(object, key),
    prepare: (key, value) => this.prepare(key, value),
  });
  readonly calls = new TrackedCalls(this.objects);
  private costly = new Set<PropertyKey>();
  private readonly modules = new WeakSet<object>();

  /** Records the globals as they are now. Every test file is to start from this state. */
  watchGlobals(): void {
    for (const key of Object.getOwnPropertyNames(globalThis)) {
      if (COSTLY_GLOBALS.test(key) && !getterOf(globalThis, key)) this.costly.add(key);
    }
    this.watchModule('node:process', process);
    this.objects.watch('globalThis', globalThis);
    // Read now, so that they are watched even if a file reaches them by import.
    void [globalThis.process, Buffer];
    for (const sample of samplesOfHiddenClasses()) this.objects.watchClassOf('a built-in prototype', sample);
  }

  private ignores(object: object, key: PropertyKey): boolean {
    if (object === globalThis) return key === COUNTS_GLOBAL || this.costly.has(key);
    // The listeners of `process` are among the settings, since adding one may open a handle.
    if (object === process && (key === '_events' || key === '_eventsCount')) return true;
    return object === argv ? key === '1' : MANAGED_KEYS.has(key);
  }

  private prepare(key: string, value: object): void {
    const calls = callsToTrack(key, value);
    for (let index = 0; index < calls.length; index++) {
      const call = calls[index] as TrackedCall;
      this.calls.track(key, call);
      if (call.owner !== value) this.objects.watchPrototype(`a prototype of ${key}`, call.owner);
    }
    // A getter of the prototype leads to it.
    if (key === 'crypto' || key === 'webcrypto') this.objects.watch('crypto.subtle', Reflect.get(value, 'subtle'));
  }

  /** Call before code runs. Starts to watch `COSTLY_GLOBALS` if the code names one, or if its text is not known. */
  watchCostlyGlobals(code?: string): void {
    if (this.costly.size === 0 || (code !== undefined && !COSTLY_GLOBALS.test(code))) return;
    const globals = this.objects.baselineOf(globalThis) as ObjectBaseline;
    const keys = this.costly;
    this.costly = new Set();
    for (const key of keys) {
      const property = globals.capture(key, true);
      globals.keep(key, property);
      this.objects.watch(String(key), property?.value);
    }
  }

  /** Watches a module that is loaded only once, from when a file first imports it. */
  watchModule(name: string, exports: object): void {
    if (this.modules.has(exports)) return;
    this.modules.add(exports);
    if (name === 'node:worker_threads' && isChdirForThreads(process.chdir))
      this.objects.install(process, 'chdir', process.chdir);
    // It may be watched already under another name, as `stream` is as the base of a class.
    this.prepare(name, exports);
    this.objects.watch(name === 'node:process' ? 'process' : name, exports);
  }
}
