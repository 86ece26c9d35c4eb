// What reaches the window rather than a step: uncaught errors, dialogs and navigation.
import { currentScope } from '../../../engine/current.js';
import { recordThrown } from '../../../engine/record.js';
import { takeUncaught } from '../../../engine/uncaught-errors.js';
import { SafeSet } from '../../../engine/unpatched.js';
import type { PageActivity } from './activity.js';
import { callIn } from './context.js';
import { addEventListener, NativePromise, nextTurn, now, setTimeout } from './originals.js';
import { bridge } from './server.js';

/** A navigation that has begun may come to nothing, as a download does. */
const NAVIGATION_MS = 2000;

let leavingUntil = 0;

/** Says whether the tests have a listener of their own for an event. */
function watchListeners(): (type: string) => boolean {
  const listeners: Record<string, Set<unknown> | undefined> = {
    error: new SafeSet(),
    unhandledrejection: new SafeSet(),
  };
  const watch = (name: 'addEventListener' | 'removeEventListener', change: 'add' | 'delete'): void => {
    const apply = (original: () => void, self: unknown, given: unknown[]): void => {
      listeners[given[0] as string]?.[change]?.(given[1]);
      Reflect.apply(original, self, given);
    };
    window[name] = new Proxy(window[name], { apply } as never);
  };
  watch('addEventListener', 'add');
  watch('removeEventListener', 'delete');
  return (type) => !!listeners[type]?.size;
}

export function listenForUncaught(activity: PageActivity): void {
  addEventListener('error', ({ error }) => {
    const scope = activity.throwingScope;
    activity.throwingScope = undefined;
    // Without an error it is a notice, such as that of a ResizeObserver which needs another frame.
    if (error === null || error === undefined) return;
    callIn(scope, () => takeUncaught({ error, isRejection: false, promise: undefined, isHeard: isHeard('error') }));
  });
  addEventListener('unhandledrejection', ({ reason: error, promise }) =>
    takeUncaught({ error, isRejection: true, promise, isHeard: isHeard('unhandledrejection') }),
  );
  const isHeard = watchListeners();
}

/** A dialog would wait for a person. `onDialog` is given the call as text. */
export function replaceDialogs(onDialog: (call: string, name: string) => void): void {
  for (const [name, answer] of Object.entries({ alert: undefined, confirm: false, prompt: null })) {
    Reflect.set(window, name, (text: unknown = ''): unknown => {
      onDialog(`${name}(${JSON.stringify(String(text))})`, name);
      return answer;
    });
  }
}

/** It is recorded, since the code under test could catch what is thrown. */
export function failForDialog(call: string, name: string): void {
  const advice = `Replace it first, as in mock.method(window, '${name}', () => true).`;
  recordThrown(currentScope(), new Error(`${call} would wait for a person. ${advice}`));
}

/** Returns the function that ends the watch. */
export function watchNavigation(): () => void {
  let isWatching = true;
  addEventListener('beforeunload', ({ isTrusted }) => {
    if (isTrusted) leavingUntil = now() + NAVIGATION_MS;
  });
  addEventListener('pagehide', ({ isTrusted }) => {
    if (isTrusted && isWatching) bridge.lose("navigated away from the test's document");
  });
  return () => {
    isWatching = false;
  };
}

/**
 * The engine's turn between tests. A test that has begun to navigate is held until the document is gone, so that it gets
 * the blame and not the next. The second turn is for rejections, which a browser reports in a task of their own.
 */
export async function settle(): Promise<void> {
  await nextTurn();
  await nextTurn();
  while (now() < leavingUntil || bridge.isBackedUp) await new NativePromise((resolve) => setTimeout(resolve, 5));
}
