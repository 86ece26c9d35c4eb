// The functions of Node whose effect outlasts a file, and how each is undone.

import { isDeepStrictEqual } from 'node:util';
import { keepForWorker } from './keep-for-worker.js';
import type { TrackedCall, Undo, Untyped } from './tracked-calls.js';

const { getPrototypeOf, keys } = Object;
const { getBuiltinModule } = process;

/** By their names, these exports of Node's modules change the whole process, also those that Node has yet to add. */
const SETTER = /^(set[A-Z]|set(e?[ug]id|groups)$|initgroups$|addUncaught|(start|stop|enable)[A-Z]|register)/;
/** These only look like such. What `setMaxListeners` sets is a property, and the compile cache changes no result. */
const HARMLESS = /^(set(Timeout|Interval|Immediate|MaxListeners|(U?[iI]nt|Float)\d+)|enableCompileCache)$/;

/** A setter is undone with the value of its getter, which takes the same arguments but the last. */
function setterCall(owner: Untyped, method: string): TrackedCall {
  const getter = method.replace(/^set/, 'get');
  if (getter === method || typeof owner[getter] !== 'function') return { owner, method };
  // Node binds those of `dns` anew when the servers are set, so they are looked up each time.
  const before = (_: unknown, given: unknown[]): Undo => {
    const leading = given.slice(0, -1);
    const read = (): unknown => {
      try {
        return owner[getter](...leading);
      } catch {
        // The arguments are wrong, and the setter is about to say so.
        return undefined;
      }
    };
    const old = read();
    return () => {
      if (!isDeepStrictEqual(read(), old)) owner[method](...leading, old);
      return isDeepStrictEqual(read(), old);
    };
  };
  return { owner, method, before };
}

/** A `let`, `const` or `class` at the top of a classic script stays for good, and only the inspector can list them. */
function countGlobalDeclarations(): number | undefined {
  let count: number | undefined;
  if (!process.features.inspector) return undefined;
  const session = new (getBuiltinModule('node:inspector').Session)();
  keepForWorker(() => session.connect());
  session.post('Runtime.globalLexicalScopeNames', {}, (_, answer) => {
    count = answer?.names.length;
  });
  session.disconnect();
  return count;
}

function beforeClassicScript(): Undo {
  const count = countGlobalDeclarations();
  return () => count !== undefined && countGlobalDeclarations() === count;
}

function diagnosticsCalls({ channel }: Untyped): TrackedCall[] {
  // A channel has another prototype while it has subscribers.
  const sample = channel(Symbol());
  keepForWorker(() => sample.subscribe(() => undefined));
  const owner = getPrototypeOf(sample);
  return [
    { owner, method: 'subscribe', before: (active, given) => () => void active.unsubscribe(given[0]) },
    { owner, method: 'bindStore', before: (active, given) => () => void active.unbindStore(given[0]) },
  ];
}

function performanceCalls(performance: Untyped): TrackedCall[] {
  const owner = getPrototypeOf(performance);
  const clearedBy = (method: string, clear: string): TrackedCall => ({
    owner,
    method,
    oncePer: 'file',
    before: () => () => performance[clear](),
  });
  return [
    clearedBy('mark', 'clearMarks'),
    clearedBy('measure', 'clearMeasures'),
    clearedBy('markResourceTiming', 'clearResourceTimings'),
    { owner, method: 'setResourceTimingBufferSize' },
  ];
}

function processCalls(owner: Untyped): TrackedCall[] {
  const setBack = (method: string, read: () => unknown): TrackedCall => ({
    owner,
    method,
    oncePer: 'file',
    before() {
      const old = read();
      return () => owner[method](old);
    },
  });
  return [
    setBack('setSourceMapsEnabled', () => owner.sourceMapsEnabled),
    setBack('setUncaughtExceptionCaptureCallback', () => null),
  ];
}

/** A call on an object that one of its own methods undoes. */
function endedBy(owner: unknown, method: string, end: string): TrackedCall {
  return { owner, method, oncePer: 'receiver', before: (receiver) => () => void receiver[end]() };
}

const lasting = (owner: unknown, methods: string[]): TrackedCall[] => methods.map((method) => ({ owner, method }));
const factories = (owner: unknown, methods: string[]): TrackedCall[] =>
  methods.map((method) => ({ owner, method, revealsClass: true }));

/** Node ends the process when a file handle that is still open is collected, whichever file is running then. */
const fileHandleCalls = (owner: Untyped): TrackedCall[] => [
  { owner, method: 'open', revealsClass: true, before: () => (handle) => handle?.close().catch(() => undefined) },
];

/** By the name of a module, or of the property that leads to an object. */
const CALLS = new Map<string, (value: Untyped) => TrackedCall[]>(
  Object.entries<(value: Untyped) => TrackedCall[]>({
    'node:async_hooks': ({ AsyncLocalStorage, createHook }) => [
      endedBy(getPrototypeOf(createHook({})), 'enable', 'disable'),
      endedBy(AsyncLocalStorage.prototype, '_enable', 'disable'),
    ],
    'node:crypto': (crypto) => factories(crypto, ['createSecretKey', 'createPublicKey', 'createPrivateKey']),
    'node:diagnostics_channel': diagnosticsCalls,
    'node:fs': (fs) => factories(fs, ['watch', 'watchFile']),
    'node:fs/promises': fileHandleCalls,
    'node:http2': (http2) => factories(http2, ['connect', 'createServer', 'createSecureServer']),
    'node:inspector': (inspector) => lasting(inspector, ['open']),
    'node:inspector/promises': (inspector) => lasting(inspector, ['open']),
    'node:module': (owner) => [
      { owner, method: 'registerHooks', before: () => (hooks) => hooks?.deregister() },
      // It reads NODE_PATH, which has been put back by then.
      { owner, method: '_initPaths', oncePer: 'file', before: () => () => owner._initPaths() },
    ],
    'node:perf_hooks': (hooks) => factories(hooks, ['createHistogram', 'monitorEventLoopDelay']),
    'node:process': processCalls,
    'node:trace_events': (tracing) => lasting(tracing, ['createTracing']),
    'node:vm': ({ Script }) => [
      { owner: Script.prototype, method: 'runInThisContext', oncePer: 'file', before: beforeClassicScript },
    ],
    finalization: (finalization) => lasting(finalization, ['register', 'registerBeforeExit']),
    locks: (locks) => lasting(getPrototypeOf(locks), ['request']),
    navigator: ({ locks }) => (locks ? lasting(getPrototypeOf(locks), ['request']) : []),
    performance: performanceCalls,
    PerformanceObserver: ({ prototype }) => [endedBy(prototype, 'observe', 'disconnect')],
    // Stopping one of these while a promise is running can abort Node 20.
    promiseHooks: (hooks) => lasting(hooks, keys(hooks)),
    promises: (promises) => ('opendir' in promises ? fileHandleCalls(promises) : setterCalls(promises)),
    Session: ({ prototype }) =>
      ['connect', 'connectToMainThread'].map((name) => endedBy(prototype, name, 'disconnect')),
  }),
);

function setterCalls(exports: object): TrackedCall[] {
  return keys(exports)
    .filter((key) => SETTER.test(key) && !HARMLESS.test(key))
    .map((method) => setterCall(exports, method));
}

const NONE: TrackedCall[] = [];

/** The calls to track of a module, or of the value of a property. A method that is named twice goes by the first. */
export function callsToTrack(name: string, value: object): TrackedCall[] {
  const known = CALLS.get(name)?.(value) ?? NONE;
  return name.startsWith('node:') ? [...known, ...setterCalls(value)] : known;
}
