// Tells whether a file has left anything behind that the next one could see. Such a worker is replaced:
// undoing a change could break a dependency that made it and is loaded only once.

import Module from 'node:module';
import { stringify } from '../../platform/originals.js';
import type { Activity } from '../engine/activity.js';
import { hasChanges, hiddenPrototypes, lookUpGetter, watch, watchNamespace } from './properties.js';
import { hasUnreferenced, trackUnreferenced } from './unreferenced.js';

const { chdir, cwd, umask } = process;
/**
 * From Node 22 these look like plain values, but a mere look at one loads its code, which takes up to 50 ms.
 * They are watched from when code is loaded that could touch them.
 */
const COSTLY_GLOBALS =
  /\b(\w*Stream\w*|\w+QueuingStrategy|File|FormData|Headers|Request|Response|(Message|Close|Error)Event|WebSocket|EventSource|Performance\w*|\w*Crypto\w*|Navigator|Storage)\b/;
let watchCostlyGlobals: (() => void) | undefined;

let initialState = '';
let initialListeners: unknown[] = [];

function processState(): string {
  return stringify([
    cwd(),
    umask(),
    process.env,
    process.execArgv,
    process.argv.with(1, ''),
    process.getMaxListeners(),
  ]);
}

function processListeners(): unknown[] {
  return process.eventNames().flatMap((name) => (process as NodeJS.EventEmitter).rawListeners(name));
}

/** Watches a built-in module from the moment that it is first handed out. */
export function watchBuiltin(exports: object): void {
  watchNamespace(exports, (key, value) => {
    if (typeof key === 'string' && (key === 'promises' || (/^[A-Z]/.test(key) && typeof value === 'function')))
      watch(value);
  });
}

/** Call before code is run: a project's with its text, a dependency's without. */
export function anticipate(code?: string): void {
  if (watchCostlyGlobals && (code === undefined || COSTLY_GLOBALS.test(code))) watchCostlyGlobals();
}

function watchGlobal(key: PropertyKey, value: unknown): void {
  watch(value);
  // Their methods are on their prototypes.
  if (key === 'performance' || key === 'crypto') watch(Object.getPrototypeOf(value));
  if (key === 'crypto') watch((value as typeof crypto).subtle);
}

/** Takes the state that every file is to begin with. */
export function rememberCleanState(activity: Activity): void {
  trackUnreferenced(activity);
  watchBuiltin(Module);
  watch((Module as unknown as { _extensions: object })._extensions);
  // Counts and functions that Node itself changes. Listeners and the directory are compared in their own right.
  const watchPart = (key: PropertyKey, value: unknown): unknown =>
    /^(hrtime|memoryUsage|versions|stdin)$/.test(String(key)) && watch(value);
  watchNamespace(process, watchPart, (key) => key === '_eventsCount' || key === 'chdir');
  const costly: string[] = [];
  const isCostly = (key: PropertyKey): boolean =>
    typeof key === 'string' && COSTLY_GLOBALS.test(key) && !lookUpGetter.call(globalThis, key) && costly.push(key) > 0;
  const globals = watchNamespace(globalThis, watchGlobal, isCostly);
  if (costly.length > 0) {
    watchCostlyGlobals = () => {
      watchCostlyGlobals = undefined;
      for (const value of globals?.include(costly) ?? []) watch(value);
    };
  }
  // Read now, so that they are watched even if a file reaches them by import.
  void [process, Buffer];
  for (const prototype of hiddenPrototypes()) watch(prototype);
  initialState = processState();
  initialListeners = processListeners();
}

export function isDirty(): boolean {
  if (hasChanges() || hasUnreferenced()) return true;
  // Node wraps it when worker threads are first loaded.
  if (process.chdir !== chdir && !String(process.chdir).includes('cwdCounter')) return true;
  try {
    const listeners = processListeners();
    const hasOtherListeners =
      listeners.length !== initialListeners.length || listeners.some((item, index) => item !== initialListeners[index]);
    return hasOtherListeners || processState() !== initialState || process.hasUncaughtExceptionCaptureCallback();
  } catch {
    // The working directory has been removed.
    return true;
  }
}
