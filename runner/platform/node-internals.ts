// What the runner knows of Node beyond its documentation. Isolation between files rests on the parts that have a
// probe; where one fails, each file gets a process of its own. The parts without a probe fail safely, as each says.
import { join } from 'node:path';
import { OWN_FOLDER } from '../../compiler/installation.js';
import { commonJsLoader } from '../../compiler/project/commonjs-hooks.js';
import { clearTimeout, setTimeout } from './originals.js';

/** Node's timer (lib/internal/timers.js). */
export interface Timer extends NodeJS.Timeout {
  _destroyed: boolean;
  /** The period of an interval, or else null. */
  _repeat: number | null;
  /** When it was set, on a clock that only timers use. */
  _idleStart: number;
  _idleTimeout: number;
  _timerArgs: unknown[] | undefined;
}

/** A socket, server, watcher, port, thread or process, as an async hook sees it (src/handle_wrap.cc). */
export interface Handle {
  ref(): unknown;
  hasRef(): boolean | undefined;
  close?(): unknown;
}

/** A timer that has been cleared. */
export function sampleTimer(): Timer {
  const timer = setTimeout(() => undefined) as Timer;
  clearTimeout(timer);
  return timer;
}

function hasTimerFields(): boolean {
  const timer = setTimeout((_: string) => undefined, 7, 'argument') as Timer;
  const { _destroyed, _repeat, _idleStart, _idleTimeout, _timerArgs } = timer;
  clearTimeout(timer);
  const isSet = !_destroyed && _repeat === null && _idleStart >= 0 && _idleTimeout === 7;
  return isSet && _timerArgs?.[0] === 'argument' && timer._destroyed;
}

/** Whether `require` uses the cache that it is given. Call it before `require` is hooked. */
function hasReplaceableCache(): boolean {
  const { _cache: own } = commonJsLoader;
  const file = join(OWN_FOLDER, 'bin', 'build.json');
  const exports = {};
  try {
    commonJsLoader._cache = { [file]: { exports, loaded: true } as NodeJS.Module };
    return commonJsLoader._load(file, undefined) === exports;
  } finally {
    Reflect.set(commonJsLoader, '_cache', own);
  }
}

const PROBES: Record<string, () => boolean> = {
  'the fields of a timer': hasTimerFields,
  'Module._cache': hasReplaceableCache,
};

function passes(probe: () => boolean): boolean {
  try {
    return probe();
  } catch {
    return false;
  }
}

/** The first part that does not work here as the runner expects, if there is one. */
export const UNEXPECTED_INTERNAL: string | undefined = Object.entries(PROBES).find(([, probe]) => !passes(probe))?.[0];

function symbolNamed(object: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
}

/**
 * The socket of a handle, if an `http` agent or `fetch` is keeping it for a later request.
 * A socket that is not recognised stays open, which has its worker replaced.
 */
export function pooledSocketOf(handle: Handle): { destroy(): unknown } | undefined {
  const socket = Reflect.get(handle, symbolNamed(handle, 'owner_symbol') ?? '');
  return socket && (socket.listenerCount?.('agentRemove') > 0 || symbolNamed(socket, 'no ref')) ? socket : undefined;
}

/** Whether this is the `process.chdir` that Node installs with its threads, to tell them of a new directory. */
export function isChdirForThreads(chdir: unknown): boolean {
  return String(chdir).includes('cwdCounter');
}

/** `process`, with the members that have no types. Where `binding` is gone, no test can use it either. */
export const processInternals = process as NodeJS.Process & {
  binding?(name: string): object;
  /** Ends the process without the 'exit' event. */
  reallyExit(code: number): never;
};
