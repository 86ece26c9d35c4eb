// Knows whether a file has work pending, and waits for it only then.
import { createHook } from 'node:async_hooks';
import { clearTimeout, NativePromise, nextTurn, setImmediate, setTimeout } from '../../platform/originals.js';

const { getActiveResourcesInfo } = process;

/** How many timers have ever been set. */
export let timersSet = 0;
/** Whether anything was started that may outlast a turn of the event loop without being listed as active. */
let mayBeBusy = true;
let usesWebAssembly = false;
let onIdle: (() => void) | undefined;

let observer: ((type: string, resource: object) => void) | undefined;

/** Tells `observe` of each timer, handle and request as it is made. */
export function observeResources(observe: NonNullable<typeof observer>): void {
  observer = observe;
}

export function countTimers(): number {
  let count = 0;
  const types = getActiveResourcesInfo();
  for (let index = 0; index < types.length; index++) if (types[index] === 'Timeout') count++;
  return count;
}

/** `rescue` is asked first when the event loop has nothing left, and returns whether it made new work. */
export function watchActivity(rescue: () => boolean): void {
  const init = (_: number, type: string, __: number, resource: object): void => {
    if (type === 'PROMISE' || type === 'Immediate' || type === 'TickObject') return;
    observer?.(type, resource);
    if (type === 'Timeout') timersSet++;
    else mayBeBusy = true;
  };
  // Newer versions of Node can leave promises out, which spares them the cost of the hook.
  createHook({ init, trackPromises: false } as never).enable();
  // V8 compiles it on other threads, which no hook sees.
  let webAssembly: unknown = Reflect.get(globalThis, 'WebAssembly');
  Object.defineProperty(globalThis, 'WebAssembly', {
    configurable: true,
    get() {
      usesWebAssembly = true;
      return webAssembly;
    },
    set(value) {
      webAssembly = value;
    },
  });
  process.on('beforeExit', () => {
    // Scheduling something keeps the process alive for what follows.
    if (rescue()) setImmediate(() => undefined);
    else if (onIdle) setImmediate(onIdle);
    onIdle = undefined;
  });
}

/** Says that nothing is pending, as in a worker that has run no code of the user's. */
export function assumeIdle(): void {
  mayBeBusy = false;
}

/** Waits until the event loop has nothing left to do, and says whether that came within `ms`. */
export async function waitForIdle(ms: number): Promise<boolean> {
  await nextTurn();
  // Node's own verdict takes milliseconds, since it first waits for V8's background threads.
  const needsNode = mayBeBusy || usesWebAssembly || process.listenerCount('beforeExit') > 1;
  if (!needsNode && getActiveResourcesInfo().length === 0) return true;
  return new NativePromise((resolve) => {
    const timer = setTimeout(() => {
      onIdle = undefined;
      resolve(false);
    }, ms).unref();
    onIdle = () => {
      clearTimeout(timer);
      mayBeBusy = false;
      resolve(true);
    };
  });
}
